"""Runs one test in a simulator process of its own, and judges it."""

import os
import sys
import time
import xml.etree.ElementTree as ET
from functools import cache, partial
from pathlib import Path
from threading import Event

from cocotb_tools import config
from find_libpython import find_libpython

from udec.errors import UdecError
from udec_sim.folders import work_folder
from udec_sim.jobs.job import Job, Preparation, Result, Verdict
from udec_sim.jobs.process import log_tail, supervise
from udec_sim.jobs.report import shown
from udec_sim.simulate.compiler import bench_folder, compile_bench
from udec_sim.simulate.request import VARIABLES, Request
from udec_sim.simulate.selection import Entry
from udec_sim.simulate.simulators import COVERAGE_FILE, WAVES_FILE
from udec_sim.tools import tool_environment
from udec_tb.base.outcome import FILE_NAME, Outcome
from udec_tb.coverage.collector import DATABASE_FILE

LOG_FILE = "sim.log"
STUCK_SECONDS = 180
_COCOTB_RESULTS = "cocotb.xml"
_LOG_LINES_SHOWN = 12
_FILES = (LOG_FILE, _COCOTB_RESULTS, WAVES_FILE, COVERAGE_FILE, DATABASE_FILE, FILE_NAME)


class Simulation(Job):
    """One test, on one simulator, build and seed."""

    files = _FILES

    def __init__(self, request: Request, entry: Entry, group: str, folder: Path) -> None:
        super().__init__(group, entry.name, folder)
        self._request = request
        self._entry = entry
        bench = entry.test.bench
        self._compiled = bench_folder(request, bench)
        self.preparation = Preparation(self._compiled, partial(compile_bench, request, bench))

    def progress(self) -> str:
        return f"{self.name} at frame {Outcome.load(self.folder).current_frame}"

    def run(self, stop: Event) -> Result:
        request, folder, started = self._request, self.folder, time.monotonic()

        def give_up() -> bool:
            # The watchdog replaces the outcome file as simulation time passes.
            return stop.is_set() or time.time() - folder.stat().st_mtime > STUCK_SECONDS

        command = request.simulator.run_command(self._compiled, waves=request.waves)
        environment = _environment(request, self._entry) | self.environment
        code = supervise(command, folder / LOG_FILE, environment, give_up)

        outcome = Outcome.load(folder)
        if code is None and stop.is_set():
            verdict, reason = Verdict.INTERRUPTED, ""
        elif code is None:
            verdict, reason = Verdict.FAILED, f"hang: no progress for {STUCK_SECONDS} s"
        elif outcome.skipped:
            verdict, reason = Verdict.SKIPPED, outcome.skipped
        else:
            reason = _why_it_failed(code, folder)
            verdict = Verdict.FAILED if reason else Verdict.PASSED
        facts = {
            "simulator": request.simulator.name,
            "build": request.settings.build.name,
            "seed": str(request.settings.seed),
        }
        seconds, pointers = time.monotonic() - started, self._pointers(outcome)
        return Result(self.group, self.name, verdict, reason, seconds, facts, pointers, outcome)

    def _pointers(self, outcome: Outcome) -> dict[str, str]:
        frame = 0 if self._entry.test.adaptive else outcome.current_frame
        return {
            "log": shown(self.folder / LOG_FILE),
            **({"waveforms": shown(self.folder / WAVES_FILE)} if self._request.waves else {}),
            "replay": self._request.replay_command(self._entry.address, frame),
        }


class Skipped(Job):
    """A test that is known beforehand to have nothing to run."""

    files = _FILES

    def __init__(self, group: str, name: str, folder: Path, reason: str) -> None:
        super().__init__(group, name, folder)
        self._reason = reason

    def run(self, stop: Event) -> Result:  # noqa: ARG002 (it takes no time)
        return Result(self.group, self.name, Verdict.SKIPPED, self._reason)


@cache
def libpython() -> str:
    """Return the library that cocotb loads into the simulator, or raise `UdecError`."""
    if found := find_libpython():
        return str(found)
    raise UdecError(
        f"Python at {sys.executable} has no shared libpython, which cocotb loads "
        "(Debian: libpython3-dev)"
    )


def _environment(request: Request, entry: Entry) -> dict[str, str]:
    # make exports its variables, and cocotb takes COVERAGE for an option of its own.
    inherited = {key: value for key, value in tool_environment().items() if key not in VARIABLES}
    search_path = [str(entry.file.parent.resolve())] if entry.file else []
    search_path += filter(None, [inherited.get("PYTHONPATH")])
    return {
        **inherited,
        **request.simulator.environment,
        **request.settings.to_environment(),
        "GPI_USERS": f"{libpython()};{config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(search_path),
        "PYTHONUNBUFFERED": "1",
        "PYTHONIOENCODING": "utf-8:backslashreplace",
        # Each test is a new process, which must not compile all its imports again.
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(work_folder("cache", "python")),
        "OPENBLAS_NUM_THREADS": "1",
        "COCOTB_TOPLEVEL": entry.test.bench,
        "COCOTB_TEST_MODULES": entry.test.__module__,
        "COCOTB_TEST_FILTER": rf"\.{entry.name}$",
        "COCOTB_RANDOM_SEED": str(request.settings.seed),
        "COCOTB_RESULTS_FILE": _COCOTB_RESULTS,
        # Every check raises for itself, and rewriting would slow each import down.
        "COCOTB_REWRITE_ASSERTION_FILES": "",
    }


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
    tail = log_tail(folder / LOG_FILE, _LOG_LINES_SHOWN)
    return f"the simulator ended (exit code {exit_code}) before the test did\n{tail}"
