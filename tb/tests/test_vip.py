"""The VIP predicts from the ports alone, and works in another design and other flows."""

import numpy as np
import pytest

from udec.decoders.fixed import trace_frame
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.maker import SHORT, FrameMaker
from udec_tb.stimulus.matrices import MATRIX_TRAITS, random_sparse_code
from udec_tb.vip.reader import PortReader


def frames_of_every_kind(build):
    maker = FrameMaker("", RunSettings(build))
    maker.begin(SHORT, first=False)
    for codes in maker.standards:
        for rand in maker.take(3):
            code = rand.code(codes.__contains__)
            yield rand.frame(code, rand.random_options(code))
    for trait in MATRIX_TRAITS if "any-matrix-ldpc" in maker.build.modes else ():
        rand = maker.next()
        yield rand.frame(random_sparse_code(rand, trait))


@pytest.mark.parametrize(
    "build",
    ["default", *(pytest.param(name, marks=pytest.mark.long) for name in ("slim", "kautz22"))],
)
def test_the_code_that_is_read_from_the_packets_decodes_as_the_one_that_made_them(build):
    settings = RunSettings(build)
    reader = PortReader(settings.build)
    for frame in frames_of_every_kind(build):
        (reading,) = filter(None, map(reader.take, frame.packets.in_order()))
        reader.finish(reading, len(frame.llrs), (), padded=False)
        code, options, _ = reading.request.decompile(reading.entries)
        read = trace_frame(code, frame.llrs, options, settings.build)
        meant = trace_frame(frame.code, frame.llrs, frame.options, settings.build)
        for name in ("bits", "soft", "iterations", "passed", "clipped"):
            assert np.array_equal(getattr(read, name), getattr(meant, name)), (name, str(frame))


@pytest.mark.parametrize("depth", ["quick", pytest.param("full", marks=pytest.mark.long)])
def test_a_passive_vip_agrees_with_the_bench_on_good_and_bad_frames(make_sim, depth):
    names = "" if depth == "full" else ":BadInput"
    make_sim(TEST=f"tb/tests/watched.py{names}", DEPTH=depth).passed()


@pytest.fixture
def example(shell, tmp_path):
    return lambda words="": shell(f"make -C examples/vip OUT='{tmp_path}/vip' {words}")


@pytest.mark.long
def test_the_example_passes_and_compares_both_cores(example):
    run = example()
    assert run.status == 0, run.out + run.err
    assert "core_a]: compared 3 frames, 112 decisions, 0 extrinsics" in run.out
    assert "core_b]: compared 3 frames, 112 decisions, 352 extrinsics" in run.out
    assert "TESTS=2 PASS=2" in run.out


@pytest.mark.parametrize(
    ("fault", "summary"),
    [
        ("decision", "wrong decision"),
        ("frame", "for frame 2 to come out"),
        ("handshake", "valid fell before its transfer"),
    ],
)
@pytest.mark.long
def test_the_example_catches_a_fault_and_names_the_core(example, fault, summary):
    run = example(f"FAULT={fault} COCOTB_TEST_FILTER=Watched")
    assert run.status != 0
    assert run.out.split(summary)[-1].split("core ")[1].split()[0] == "core_a"


@pytest.mark.long
@pytest.mark.parametrize("words", ["runner", "SIM=verilator", "runner SIM=verilator"])
def test_the_example_in_the_other_flows(example, words):
    run = example(words)
    assert (run.status, "TESTS=2 PASS=2" in run.out) == (0, True), run.out + run.err
