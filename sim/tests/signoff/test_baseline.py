from dataclasses import replace

import pytest

from udec.errors import UdecError
from udec_sim.signoff.baseline import baseline, read_baseline

OTHER = '[[case]]\nbuild = "large"\nframes = "nr-ldpc-bg2-15"\ncycles = 7.5\n'
NEW = f'version = 1\n{OTHER}[[case]]\nbuild = "default"\nframes = "lte-turbo-40"\n'
CHECK = {"BUILD": "default", "CHECK": "1"}


@pytest.fixture
def recorded(tmp_path, monkeypatch):
    path = tmp_path / "baseline.toml"
    path.write_text(NEW)
    monkeypatch.setattr("udec_sim.signoff.baseline.BASELINE_FILE", path)
    assert not baseline.run(CHECK)
    assert baseline.run({"BUILD": "default"})
    return path


def test_recording_fills_in_the_chosen_builds_and_keeps_the_rest(recorded):
    other, case = read_baseline(recorded)
    assert other.cycles == 7.5
    assert case in read_baseline()
    assert baseline.run(CHECK)


@pytest.mark.parametrize("count", ["cycles", "switch", "latency"])
@pytest.mark.parametrize(("by", "said"), [(-1, "FAILED: slower: "), (1, "faster: ")])
def test_one_cycle_more_fails_and_one_less_is_pointed_out(recorded, capsys, count, by, said):
    case = read_baseline(recorded)[1]
    now = getattr(case, count)
    text = recorded.read_text().replace(f"{count} = {now}\n", f"{count} = {now + by}\n")
    recorded.write_text(text)
    capsys.readouterr()

    assert baseline.run(CHECK) is (by > 0)
    line = f"{said}lte-turbo-40 on default: {count} {now + by:,} -> {now:,}"
    assert capsys.readouterr().out.splitlines()[0] == line
    assert read_baseline(recorded)[1] == replace(case, **{count: now + by})


@pytest.mark.usefixtures("recorded")
def test_a_build_with_no_case_is_no_pass():
    with pytest.raises(UdecError, match="no case for small"):
        baseline.run({"BUILD": "small", "CHECK": "1"})
