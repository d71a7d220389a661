"""examples/soc: firmware on a CPU drives the core, and a corrupted decision fails the test."""

import re

import pytest

pytestmark = pytest.mark.long


@pytest.fixture(scope="module")
def example(shell, tmp_path_factory):
    folder = tmp_path_factory.mktemp("soc")
    return lambda words="": shell(f"make -C examples/soc OUT={folder} {words}")


def test_it_receives_a_retransmitted_lte_block_and_a_wifi_frame(example):
    run = example()
    assert run.status == 0, run.out + run.err
    said = re.findall(r"^firmware: (.*)", run.out, re.MULTILINE)
    assert said == ["LTE block, NACK", "LTE block, ACK", "Wi-Fi frame, ACK"]
    assert re.search(r"3 frames, 1,380 decisions, [1-9][\d,]* extrinsics, [1-9]", run.out)


@pytest.mark.parametrize(
    ("fault", "summary"),
    [("decision", "CheckError: wrong decision"), ("memory", "AssertionError: wrong payload")],
)
def test_a_corrupted_decision_fails(example, fault, summary):
    run = example(f"FAULT={fault}")
    assert (run.status != 0, summary in run.out) == (True, True), run.out + run.err
