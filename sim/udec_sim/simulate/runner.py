"""Runs one test in a simulator process of its own, and judges it."""

import os
import shutil
import subprocess
import sys
import time
import xml.etree.ElementTree as ET
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path
from threading import Event

from cocotb_tools import config
from find_libpython import find_libpython

from udec_sim.simulate.request import Request
from udec_sim.simulate.selection import Entry
from udec_sim.tools import tool_environment
from udec_tb.base.outcome import Outcome

LOG_FILE = "sim.log"
_COCOTB_RESULTS = "cocotb.xml"
_STUCK_SECONDS = 180
_LOG_LINES_SHOWN = 12


class Verdict(StrEnum):
    """How a test ended."""

    PASSED = "passed"
    FAILED = "FAILED"
    SKIPPED = "skipped"


@dataclass(frozen=True)
class Result:
    """A verdict with its reason, what was compared, and where the test's files are."""

    entry: Entry
    verdict: Verdict
    reason: str = ""
    outcome: Outcome = field(default_factory=Outcome)
    seconds: float = 0.0
    folder: Path | None = None


def run_test(request: Request, entry: Entry, compiled: Path, folder: Path, stop: Event) -> Result:
    """Run a test in `folder`. Setting `stop` ends it early, as a failure."""
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    started = time.monotonic()
    with (
        (folder / LOG_FILE).open("w") as log,
        subprocess.Popen(
            request.simulator.run_command(compiled, waves=request.waves),
            cwd=folder,
            env=_environment(request, entry),
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=subprocess.STDOUT,
        ) as process,
    ):
        reason = _supervise(process, folder, stop) or _why_it_failed(process.returncode, folder)
    verdict = Verdict.FAILED if reason else Verdict.PASSED
    return Result(entry, verdict, reason, Outcome.load(folder), time.monotonic() - started, folder)


def _environment(request: Request, entry: Entry) -> dict[str, str]:
    inherited = tool_environment()
    search_path = [str(entry.file.parent.resolve())] if entry.file else []
    search_path += filter(None, [inherited.get("PYTHONPATH")])
    return {
        **inherited,
        **request.simulator.environment,
        **request.settings.to_environment(),
        "GPI_USERS": f"{find_libpython()};{config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(search_path),
        "PYTHONUNBUFFERED": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "COCOTB_TOPLEVEL": entry.test.bench,
        "COCOTB_TEST_MODULES": entry.test.__module__,
        "COCOTB_TEST_FILTER": rf"\.{entry.name}$",
        "COCOTB_RANDOM_SEED": str(request.settings.seed),
        "COCOTB_RESULTS_FILE": _COCOTB_RESULTS,
        # Every check raises for itself, and rewriting would slow each import down.
        "COCOTB_REWRITE_ASSERTION_FILES": "",
    }


def _supervise(process: subprocess.Popen[bytes], folder: Path, stop: Event) -> str:
    """Wait for the simulator to end; if it has to be killed, say why."""
    while True:
        try:
            process.wait(timeout=0.5)
        except subprocess.TimeoutExpired:
            # The watchdog replaces the outcome file as simulation time passes.
            stuck = time.time() - folder.stat().st_mtime > _STUCK_SECONDS
            if stuck or stop.is_set():
                process.kill()
                return f"hang: no progress for {_STUCK_SECONDS} s" if stuck else "interrupted"
        else:
            return "interrupted" if stop.is_set() else ""


def _why_it_failed(exit_code: int, folder: Path) -> str:
    """Return "" only if the simulator, cocotb and the test itself all say that it passed."""
    log = (folder / LOG_FILE).read_text(errors="replace").splitlines()
    for line in log:
        if line.startswith("FATAL") or "%Fatal" in line or "%Error" in line:
            return f"an assertion in the RTL failed\n  {line.strip()}"
    results = folder / _COCOTB_RESULTS
    if results.exists():
        for failure in ET.parse(results).iter():
            if failure.tag in ("failure", "error"):
                kind, message = failure.get("type", ""), failure.get("message", "")
                return message if kind == "CheckError" else f"{kind}: {message}"
    if exit_code == 0 and results.exists() and Outcome.load(folder).passed:
        return ""
    tail = "\n  ".join(log[-_LOG_LINES_SHOWN:])
    return f"the simulator ended (exit code {exit_code}) before the test did\n  {tail}"
