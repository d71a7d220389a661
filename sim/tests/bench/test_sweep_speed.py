"""The benchmark of the sweeps. No test depends on how long anything takes."""

import pytest

from udec.errors import UdecError
from udec_sim.bench import sweeps


def test_each_ratio_is_of_the_right_runs(monkeypatch, tmp_path):
    def cost(library, frames, words):
        speed = 100 if library == tmp_path else 600 if "64qam" in words else 800
        return sweeps.Cost(speed, 200 + frames / 100)

    monkeypatch.setattr(sweeps, "cost", cost)
    cells = list(sweeps.row(sweeps.Case("a", 1, 2, 100), tmp_path, 2).values())
    assert cells == ["a", "800", "8.0 (8.0 to 8.0)", "0.75 (0.75 to 0.75)", "201", "210"]
    monkeypatch.setattr(sweeps, "FIRST_RELEASE", "no-such-revision")
    assert "There is no ratio" in sweeps.beside_the_first_release(1)


@pytest.mark.long
def test_the_first_release_is_what_runs_beside_todays(tmp_path):
    if not (earlier := sweeps.exported(sweeps.FIRST_RELEASE, tmp_path)):
        pytest.skip("the history lacks the first release")
    assert sweeps.cost(earlier, 9, ["cc-gsm-8", "--ebn0", 1]).megabytes > 10
    with pytest.raises(UdecError, match="unrecognized arguments: --modulation"):
        sweeps.cost(earlier, 9, ["cc-gsm-8", "--ebn0", 1, "--modulation", "qpsk"])
