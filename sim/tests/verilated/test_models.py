"""The split model is the flat RTL, and no count depends on the compiler."""

import shutil
from dataclasses import replace
from functools import partial

import pytest

from udec.errors import UdecError
from udec_sim.backend import harness
from udec_sim.jobs.job import Verdict
from udec_sim.jobs.record import Record
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.evidence import read_reach
from udec_sim.signoff.soak import make_batch
from udec_sim.support.folders import work_folder
from udec_sim.verilated.model import Model
from udec_sim.verilated.split import Split
from udec_tb.base.settings import RunSettings


def test_each_port_of_the_asip_is_in_one_list():
    source = """module udec_asip import a::*; (
      input logic clk_i, input logic rst_ni,  // input logic old_i,
      input  logic [N-1:0] valid_i, /* ); */
      input  packet_t      packets_i[N],
      output p::trace_t    trace_o,
      output logic         spoil_o
    ); endmodule"""
    assert Split(source).port_lists().splitlines() == [
        "#define INPUTS(EACH) EACH(valid_i) EACH(packets_i)",
        "#define COMBINATIONAL(EACH) EACH(spoil_o)",
        "#define REGISTERED(EACH) EACH(trace_o)",
    ]


def requests_of(settings, count):
    frames = make_batch(settings, 0, count)
    return [harness.Request(frame.packets, frame.llrs.tobytes(), frame.keep) for frame in frames]


@pytest.mark.long
@pytest.mark.parametrize(
    ("build", "other"),
    [
        ("default", {"flat": True}),
        ("slim", {"flat": True, "compiler": "g++"}),
        ("tiny", {"compiler": "g++"}),
    ],
    ids=str,
)
def test_every_reply_count_and_issued_instruction_is_the_same(build, other, monkeypatch):
    settings = RunSettings(build)
    run = partial(harness.run_frames, requests_of(settings, 60), settings.build, trace=True)
    usual = [run(stall_seed) for stall_seed in (0, 1)]
    assert any(reply.waited_cycles for reply in usual[0])
    assert all(reply.traced for reply in usual[0] if not reply.status.error)
    monkeypatch.setattr(harness, "Model", partial(Model, **other))
    assert [run(stall_seed) for stall_seed in (0, 1)] == usual


@pytest.mark.long
def test_both_models_compare_and_cover_the_same(tmp_path):
    def run(model):
        tests, given = "Standards,BadPrograms,Resets", {"MODEL": model, "COVERAGE": "lines"}
        jobs = list(Campaign(tmp_path / model).simulations("verilator", "slim", 1, tests, **given))
        record = Record.begin(tmp_path / model, "sim", "", jobs, RTL_FOLDER)
        results = record.run(jobs, Workers(1))
        assert {result.verdict for result in results} == {Verdict.PASSED}
        return [result.outcome for result in results], list(read_reach(record).values())

    assert run("flat") == run("split")


@pytest.mark.long
def test_an_output_that_follows_an_input_is_refused_and_not_delayed():
    shutil.rmtree(rtl := work_folder("edited rtl") / "split", ignore_errors=True)
    shutil.copytree(RTL_FOLDER, rtl)
    asip, old = rtl / "asip" / "udec_asip.sv", "ring_first_o = share.first"
    asip.write_text(asip.read_text().replace(old, f"{old} ^ command_i.start"))
    settings = RunSettings("small")
    requests = [replace(request, keep=()) for request in requests_of(settings, 5)]
    with pytest.raises(UdecError, match="ring_first_o follows an input within the cycle"):
        harness.run_frames(requests, settings.build, rtl=rtl)
