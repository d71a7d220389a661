"""Each check of the control plane can fail, and `HostStress` finds what plain traffic does not."""

import pytest

SUMMARIES = {
    "PendingFromNowhere": "a program is pending, though none should be",
    "NeverLoaded": "a frame was started, though none was loaded",
    "NeverTaken": "a loaded frame did not start, though a decision buffer was free",
    "OtherBank": "a frame was started with the other configuration bank",
    "CountedAsFailed": "wrong count of failures for a frame",
    "LoadedThrice": "a frame was loaded, though no channel buffer was free",
    "NeverBusy": "wrong count of busy cycles for a frame",
    "OtherTable": "wrong table for a frame",
    "OtherInstruction": "an instruction of another program",
    "OtherEntry": "an instruction of another program",
    "NoStart": "the ASIPs started too few times",
    "SecondStart": "the ASIPs started, but no good frame was waiting",
    "SecondTurn": "the scheduler took a frame, but none was waiting",
    "LateLlrs": "a frame was decoded before its LLRs had arrived",
    "RefusedWrite": "wrong register response",
    "LowLimit": "a frame outran the cycle limit",
    "IgnoredReset": "the soft reset did not happen",
    "UnaskedReset": "a soft reset that nobody asked for",
    "UnaskedIrq": "wrong level of irq",
    "ComponentLogsAnError": "an error was logged",
    "SequenceLogsAnError": "an error was logged",
}
QUICK = ("NeverLoaded", "OtherInstruction", "RefusedWrite", "UnaskedIrq", "SequenceLogsAnError")


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name in QUICK else pytest.mark.long) for name in SUMMARIES],
)
def test_a_monitor_that_lies(make_sim, name):
    facts = make_sim(TEST=f"tb/tests/sabotaged_control.py:{name}", CODE="lte-turbo-40").failure()
    assert facts["summary"] == SUMMARIES[name]
    assert " FRAME=1 " in facts["replay"]


@pytest.mark.long
def test_the_ports_alone_show_an_irq_without_a_cause(make_sim):
    run = make_sim(TEST="tb/tests/sabotaged_control.py:IrqWithoutCause", CODE="lte-turbo-40")
    assert run.failure()["summary"] == "wrong level of irq"


def test_a_shuffled_program_with_no_first_barrier_fails_on_a_slow_asip(make_sim):
    facts = make_sim(TEST="tb/tests/sabotaged_control.py:NoFirstBarrier").failure()
    assert facts["summary"] == "wrong extrinsic"
