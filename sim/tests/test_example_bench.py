"""examples/bench, run as its Makefile says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from udec.cli import main
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.toolchain.tools import tool_environment

BENCH = PROJECT_ROOT / "examples" / "bench"
VECTORS = BENCH / "vectors"
PATIENCE = 2000


def run(*command, cwd=BENCH):
    environment = tool_environment()
    environment["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), environment["PATH"]])
    done = subprocess.run(
        command, cwd=cwd, env=environment, capture_output=True, text=True, check=False
    )
    return done.returncode, done.stdout + done.stderr


def texts(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


@pytest.fixture(scope="module")
def icarus():
    """Return a function that runs `make icarus` on a folder of vectors."""
    out = work_folder("example-bench")
    return lambda vectors: run(
        "make", "icarus", f"OUT={out}", f"VECTORS={vectors}", f"PATIENCE={PATIENCE}"
    )


def test_the_vectors_are_current(tmp_path):
    status, output = run("make", "vectors", f"VECTORS={tmp_path}")
    assert status == 0, output
    assert texts(tmp_path) == texts(VECTORS), "run `make -C examples/bench vectors`"


@pytest.mark.long
def test_it_passes_under_icarus(icarus):
    status, output = icarus(VECTORS)
    assert (status, "PASS" in output) == (0, True), output


@pytest.mark.long
def test_the_first_releases_vectors_still_pass(icarus):
    """They have LLRs beyond the channel word, a DVB frame from state 0, and a matrix's table."""
    status, output = icarus(Path(__file__).with_name("vectors_v1"))
    assert (status, "PASS" in output) == (0, True), output


@pytest.mark.long
def test_it_loads_a_program_and_fails_at_the_one_spoiled_status(icarus, tmp_path):
    """The soft values before that status are right only if the program has loaded."""
    program = PROJECT_ROOT / "examples" / "programs" / "half_iteration.asm"
    line = "vectors lte-turbo-40 --frames 2 --iterations 1 --soft --program"
    assert main([*line.split(), str(program), "-o", str(tmp_path)]) == 0
    file = tmp_path / "status.hex"
    file.write_text(file.read_text().replace("0_01000002", "0_01000003"))
    status, output = icarus(tmp_path)
    assert (status, "status: word 4 " in output, "PASS" in output) == (2, True, False), output


@pytest.mark.long
def test_it_fails_on_a_spoiled_bit(icarus, tmp_path):
    file = shutil.copytree(VECTORS, tmp_path / "vectors") / "bits.hex"
    title, frame, beat, rest = file.read_text().split("\n", 3)
    file.write_text("\n".join([title, frame, f"{beat[:-1]}{int(beat[-1], 16) ^ 1:x}", rest]))
    status, output = icarus(file.parent)
    assert (status, "decisions: beat 0 " in output, "PASS" in output) == (2, True, False), output


@pytest.mark.long
def test_verilator_accepts_it():
    status, output = run("make", "lint")
    assert status == 0, output
