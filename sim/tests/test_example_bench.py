"""examples/bench, run as its Makefile says."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from udec_sim.tools import PROJECT_ROOT, tool_environment, work_folder

BENCH = PROJECT_ROOT / "examples" / "bench"
STIMULUS = BENCH / "stimulus"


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
    """The exit status and output of `make icarus`, and the compiled bench."""
    folder = work_folder("example-bench")
    return *run("make", "icarus", f"OUT={folder}"), folder / "bench.vvp"


def test_the_stimulus_is_current(tmp_path):
    assert run("sh", "stimulus.sh", tmp_path) == (0, "")
    assert texts(tmp_path) == texts(STIMULUS), "run `make -C examples/bench stimulus`"


@pytest.mark.parametrize(("name", "stride"), [("lte", 3), ("wifi", 1)])
def test_each_frame_has_errors_that_decoding_corrects(name, stride):
    files = texts(STIMULUS)
    sent = files[f"{name}-sent.txt"].strip()
    systematic = files[f"{name}-llrs.txt"].split()[::stride][: len(sent)]
    assert "".join(str(int(float(llr) < 0)) for llr in systematic) != sent
    assert files[f"{name}-expected.txt"].split()[0] == sent


def test_it_passes_under_icarus(icarus):
    status, output, _ = icarus
    assert (status, "PASS" in output) == (0, True), output


def test_it_fails_on_a_spoiled_bit(icarus, tmp_path):
    expected = shutil.copytree(STIMULUS, tmp_path / "stimulus") / "lte-expected.txt"
    line = expected.read_text()
    expected.write_text(f"{line[:39]}{1 - int(line[39])}{line[40:]}")
    status, output = run("vvp", "-n", icarus[2], cwd=tmp_path)
    assert (status, "decisions: " in output, "PASS" in output) == (1, True, False), output


def test_verilator_accepts_it():
    status, output = run("make", "lint")
    assert status == 0, output
