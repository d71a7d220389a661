"""`make formal` passes what is right, and fails in each of the ways that a proof can be empty."""

import re
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from udec.builds import load_build
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.formal import runner, solver
from udec_sim.signoff.formal.kinds import Proof
from udec_sim.signoff.formal.proofs import CHOICES, PROOFS
from udec_sim.support.folders import work_folder

BY_NAME = {proof.name: proof for proof in PROOFS}
FIFO = replace(BY_NAME["fifo"], cases=lambda _: [{"Depth": 3, "Width": 2}])
ARBITER = BY_NAME["arbiter"]


def make_formal(*words):
    command = [sys.executable, "-m", "udec_sim", "formal", *words]
    return subprocess.run(command, capture_output=True, text=True, check=False)


def edited(original, copy, name, old, new):
    shutil.rmtree(copy, ignore_errors=True)
    shutil.copytree(original, copy)
    text, count = re.subn(old, new, (copy / name).read_text())
    assert count, f"{name} has changed: give this test another edit"
    (copy / name).write_text(text)
    return copy


@pytest.fixture
def failure(tmp_path):
    """Run a proof that must fail, with one edit to its harnesses or its RTL, and say why it did."""

    def run(proof, harness_edit=None, rtl_edit=None):
        harnesses, rtl = runner.HARNESS_FOLDER, RTL_FOLDER
        if harness_edit:
            harnesses = edited(harnesses, tmp_path / "harnesses", *harness_edit)
        if rtl_edit:
            rtl = edited(rtl, tmp_path / "rtl", *rtl_edit)
        result = runner.run(proof, load_build("default"), rtl, tmp_path / "work", harnesses)
        assert not result.passed
        return result.reason

    return run


def test_every_harness_is_run():
    harnesses = {path.stem for path in runner.HARNESS_FOLDER.glob("udec_proof_*.sv")}
    assert harnesses == {proof.harness for proof in PROOFS if isinstance(proof, Proof)}


def test_control_chooses_the_control_plane():
    names = [proof.name for proof in CHOICES["control"]]
    assert names == ["scheduler", "credits", "banks", "program", "barrier", "paths"]


def test_a_proof_passes():
    run = make_formal("PROOF=arbiter", "BUILD=small")
    assert run.returncode == 0, run.stdout + run.stderr
    _, _, row = run.stdout.splitlines()
    name, *_, properties, covers, variants, _, verdict = row.split()
    assert (name, verdict) == ("arbiter", "passed")
    assert min(int(properties), int(covers)) > 0
    assert int(variants) == len(ARBITER.variants)


def test_faulty_rtl_names_the_property_and_leaves_its_waveform():
    # Each RTL folder gets its own work folder, so a fresh path each time would pile them up.
    copy = work_folder("formal", "faulty rtl")
    rtl = edited(RTL_FOLDER, copy, "common/udec_fifo.sv", r"<= data_i;", "<= data_i | 8'h80;")
    run = make_formal("PROOF=fifo", f"RTL={rtl}")
    assert run.returncode == 1
    assert "FAILED fifo\n  shows_the_oldest_word fails in cycle 2\n" in run.stdout

    waveform = Path(re.search(r"waveform: (.*)", run.stdout)[1]).read_text()

    def last_value(name):
        code = re.search(rf"\$var \w+ 8 (\S+) {name}\b", waveform)[1]
        return int(re.findall(rf"^b([01]+) {re.escape(code)}$", waveform, re.MULTILINE)[-1], 2)

    assert last_value("data") == last_value("followed") + 0x80


def test_pdr_names_the_property_too(failure):
    edit = ("io/udec_axil_slave.sv", "{wdata_i, ", "{~wdata_i, ")
    assert failure(BY_NAME["axil"], rtl_edit=edit).startswith("passes_the_data_on fails in cycle")


def test_a_waveform_shows_what_abstracted_blocks_did(failure, tmp_path):
    edit = ("io/udec_registers.sv", r" && !mid_frame_i;", ";")
    reason = failure(BY_NAME["program"], rtl_edit=edit)
    assert reason.startswith("steady_for_a_whole_frame fails in cycle")

    waveform = (tmp_path / "work" / "proof" / "counterexample.vcd").read_text()
    code = re.search(r"\$var \w+ 1 (\S+) loaded\b", waveform)[1]
    assert set(re.findall(rf"^b?(.) ?{re.escape(code)}$", waveform, re.MULTILINE)) == {"0", "1"}


def test_a_failure_names_each_property_that_fails_as_soon(failure):
    edit = ("io/udec_write_guard.sv", r"!program_pending_i && commit", "commit")
    reason = failure(BY_NAME["program"], rtl_edit=edit)
    assert "accepts_nothing_while_pending" in reason
    assert "a_later_frame_gets_the_commit" in reason


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        (
            r"\{5\{aresetn\}\}",
            "{aresetn, aresetn && s_axil_wvalid, {3{aresetn}}}",
            "s_axil_wready depends on s_axil_wvalid in the same cycle",
        ),
        (
            r"\{5\{aresetn\}\}",
            "{1'b1, {4{aresetn}}}",
            "aresetn does not reach s_axil_awready in the same cycle",
        ),
    ],
)
def test_a_path_is_traced_bit_by_bit(failure, old, new, reason):
    assert failure(BY_NAME["paths"], rtl_edit=("udec_top.sv", old, new)) == reason


def test_a_register_with_no_reset_is_found(failure):
    edit = ("common/udec_fifo.sv", r"level_o +<= '0;", "")
    assert "level_is_exact fails in cycle 1" in failure(FIFO, rtl_edit=edit)


def test_rtl_that_does_not_compile(failure):
    edit = ("noc/udec_arbiter.sv", "endmodule", "assign;\nendmodule")
    assert "yosys failed" in failure(ARBITER, rtl_edit=edit)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (r"if \(full\) no_push_while_full", "no_push_at_all"),
        (r"was_full_q && empty", "1'b0"),
    ],
)
def test_an_unreachable_cover(failure, old, new):
    reason = failure(FIFO, ("udec_proof_fifo.sv", old, new))
    assert reason.startswith("the cover full_then_empty was not reached")


@pytest.mark.parametrize(("kind", "reason"), [("assert", "no assertion"), ("cover", "no cover")])
def test_a_harness_that_lacks_a_kind_of_property(failure, kind, reason):
    assert reason in failure(ARBITER, ("udec_proof_arbiter.sv", rf".*: {kind} .*", ""))


def test_induction_over_several_cycles_checks_each_of_the_first(failure):
    # The step of the induction holds for this, so only its base can see it fail.
    late = "logic [1:0] n_q = 0; always_ff @(posedge clk_i) n_q <= n_q + 2'(n_q != 3);"
    edit = (
        "udec_proof_fifo.sv",
        "endmodule",
        f"{late} always_comb once: assert (n_q != 1);\nendmodule",
    )
    assert failure(replace(FIFO, depth=3), edit).startswith("once fails in cycle 1")


def test_true_assertions_that_are_not_inductive_are_undecided(failure, monkeypatch):
    monkeypatch.setattr(solver, "SEARCH_DEPTH", 8)
    edit = ("udec_formal_queue.sv", r".*lemma_word_is_stored.*", "")
    assert failure(FIFO, edit).startswith("undecided")


@pytest.mark.parametrize("name", ["arbiter", "axil"], ids=["induction", "pdr"])
def test_a_solver_that_runs_out_of_time_is_undecided(failure, monkeypatch, name):
    monkeypatch.setattr(solver, "TIME_LIMIT", 0)
    assert failure(BY_NAME[name]).startswith("undecided")


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        ({"old": "no such text"}, "no longer matches"),
        ({"new": "i > rival}"}, "was not refuted"),
        ({"refuted_by": "no_such_assertion"}, "was not refuted"),
    ],
)
def test_a_broken_variant_that_shows_nothing(failure, change, reason):
    variant = replace(ARBITER.variants[0], **change)
    assert reason in failure(replace(ARBITER, variants=[variant]))


def test_a_proof_needs_a_broken_variant(failure):
    assert "no broken variant" in failure(replace(ARBITER, variants=[]))


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("PROOF=fifos", "unknown PROOF=fifos"),
        ("PROOF=,", "PROOF names no proof"),
        ("PROOFS=fifo", "unknown variable PROOFS"),
        ("RTL=docs", "has no udec_top.sv"),
    ],
)
def test_a_bad_variable(word, message):
    run = make_formal(word)
    assert run.returncode == 2
    assert message in run.stderr
