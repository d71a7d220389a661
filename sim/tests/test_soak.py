from dataclasses import replace

import pytest

from udec_sim.backend.harness import run_frames
from udec_sim.signoff import soak
from udec_tb.base.settings import RunSettings


@pytest.fixture
def main(capsys):
    def run(*arguments):
        return soak.soak.main(arguments), capsys.readouterr()

    return run


@pytest.mark.long
def test_a_short_soak_passes_with_every_family_and_bad_frames(main):
    status, printed = main("FRAMES=100")
    counts = dict(line.rsplit(maxsplit=1) for line in printed.out.splitlines()[:-1])
    assert (status, counts["frames"]) == (0, "100")
    assert {"lte-turbo", "wimax-ctc", "dvb-rcs", "wimax-ldpc", "wifi-ldpc", "refused"} < set(counts)


def flipped_decision(replies):
    first, *rest = replies[2].decisions
    return [*replies[:2], replace(replies[2], decisions=bytes([first ^ 1, *rest])), *replies[3:]]


def repeated_frame(replies):
    return [*replies[:2], replies[1], *replies[3:]]


@pytest.mark.parametrize(
    ("spoil", "message"), [(flipped_decision, "differs in byte 0"), (repeated_frame, "expected")]
)
def test_a_wrong_reply_fails(monkeypatch, spoil, message):
    monkeypatch.setattr(soak, "run_frames", lambda *args, **more: spoil(run_frames(*args, **more)))
    tally, fault = soak.run_batch(RunSettings(), total=4, batch=0)
    assert tally["frames"] == 2
    assert fault.startswith("frame 2 ")
    assert message in fault


@pytest.mark.parametrize("arguments", [["FRAMES=0"], ["SEED=-1"], ["BUILD=nothing"], ["BATCH=40"]])
def test_bad_input_gets_one_line(main, arguments):
    status, printed = main(*arguments)
    assert (status, printed.out, printed.err.count("\n")) == (2, "", 1)
