"""Each checker of the kernel's and the check nodes' benches can fail."""

import re

import pytest

ON_TREE_WAY = {"SIM": "icarus", "BUILD": "examples/builds/tree-way.toml"}
LIES = {
    "LostMessage": "wrong number of messages",
    "MisplacedMessage": "wrong edges",
    "WrongPosterior": "wrong posterior",
    "UnaskedTreeWay": "wrong number of Tree-Way checks",
    "WrongShift": "wrong Tree-Way shifts",
}


@pytest.mark.long
def test_monitors_that_lie(make_sim):
    tests = ",".join(f"tb/tests/kernel_runs.py:{name}" for name in LIES)
    run = make_sim(**ON_TREE_WAY, TEST=tests)
    assert run.status != 0
    assert dict(re.findall(r"\nFAILED (\w+)\n +(.*)", run.out)) == LIES


@pytest.mark.parametrize(
    ("file", "old", "new", "summary", "check"),
    [
        pytest.param(
            "any_matrix/udec_backward_pass.sv",
            "~next_forward_i, ",
            "",
            "wrong message",
            "forward_backward",
            id="no_forward_least",
        ),
        pytest.param(
            "any_matrix/udec_tree_way.sv",
            "(int'(degree_q) + 1) / 2",
            "(int'(degree_q) + 1) / 2 + int'(degree_q == 25)",
            "wrong Tree-Way cycles",
            "tree_way, degree 25",
            id="a_pair_too_many",
        ),
    ],
)
@pytest.mark.long
def test_a_faulty_check_node(make_sim, edited_rtl, file, old, new, summary, check):
    facts = make_sim(**ON_TREE_WAY, RTL=edited_rtl(file, old, new), TEST="CheckNodes").failure()
    assert facts["summary"] == summary
    assert check in facts["check"]


def test_a_tree_way_that_hides_its_overflow(make_sim, edited_rtl):
    rtl = edited_rtl("any_matrix/udec_check_node.sv", "(fault_o || overflow)", "fault_o")
    assert make_sim(**ON_TREE_WAY, RTL=rtl, TEST="CheckNodes").failure()["summary"] == "wrong fault"


def test_a_kernel_that_compares_as_if_metrics_never_wrapped(make_sim, edited_rtl):
    rtl = edited_rtl("kernel/udec_dacs.sv", "lead[MetricW-1] && !forced_i[1]", "low_o < high_o")
    assert make_sim(SIM="icarus", RTL=rtl, TEST="Kernel").failure()["summary"] == "wrong metrics"
