"""Runs one test on a simulator, and judges it."""

import secrets
import sys
import time
import xml.etree.ElementTree as ET
from functools import cache, partial
from pathlib import Path

from cocotb_tools import config
from find_libpython import find_libpython

from udec.errors import UdecError
from udec_sim.jobs.job import Job, Preparation, Result, Verdict
from udec_sim.jobs.process import log_tail
from udec_sim.jobs.workers import Stop
from udec_sim.simulate.options import OPTIONS
from udec_sim.simulate.request import Request
from udec_sim.simulate.selection import Entry
from udec_sim.simulate.server import TEST_FOLDER, Server, server_for
from udec_sim.simulate.signal_lists import GTKWAVE_FILE, SURFER_FILE, write_signal_lists
from udec_sim.simulate.simulators import CORE_BENCH, COVERAGE_FILE, WAVES_FILE
from udec_sim.support.folders import shown
from udec_sim.toolchain.tools import tool_environment
from udec_tb.base.outcome import FILE_NAME, Outcome
from udec_tb.checking.log import LOG_FILE as TRANSACTIONS_FILE
from udec_tb.coverage.collector import DATABASE_FILE

LOG_FILE = "sim.log"
STUCK_SECONDS = 180
_COCOTB_RESULTS = "cocotb.xml"
_LOG_LINES_SHOWN = 12
# A worker on a cluster outlives a run, and must not serve the next with what it had imported.
_SESSION = secrets.token_hex(8)
_DEBUG_KIT = (TRANSACTIONS_FILE, "expected.csv", "seen.csv", GTKWAVE_FILE, SURFER_FILE)
_FILES = (
    LOG_FILE,
    _COCOTB_RESULTS,
    WAVES_FILE,
    COVERAGE_FILE,
    DATABASE_FILE,
    FILE_NAME,
    *_DEBUG_KIT,
)


class Simulation(Job):
    """One test, on one simulator, build and seed."""

    files = _FILES

    def __init__(self, request: Request, entry: Entry, group: str, folder: Path) -> None:
        super().__init__(group, entry.name, folder)
        self._request = request
        self._entry = entry
        self._session = _SESSION
        simulator, bench = request.simulator, (request.model, entry.test.bench)
        self._compiled = simulator.compiled(*bench)
        self.preparation = Preparation(self._compiled, partial(simulator.compile, *bench))

    def progress(self) -> str:
        return f"{self.name} at frame {Outcome.load(self.folder).current_frame}"

    def run(self, stop: Stop) -> Result:
        request, folder, started = self._request, self.folder, time.monotonic()

        def give_up() -> bool:
            # The watchdog replaces the outcome file as simulation time passes.
            return stop.is_set() or time.time() - folder.stat().st_mtime > STUCK_SECONDS

        log, waves = folder / LOG_FILE, request.model.waves
        log.touch()
        command = request.simulator.run_command(self._compiled, waves=waves)
        start = partial(Server, command, _of_the_simulator(request), log)
        # Verilator opens its waveform file before the fork.
        key = None if waves else (self._session, self._compiled, self._compiled.stat().st_mtime_ns)
        with server_for(key, start) as server:
            code = server.run(log, _of_the_test(request, self._entry) | self.environment, give_up)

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
        if waves and verdict is Verdict.FAILED and self._entry.test.bench == CORE_BENCH:
            write_signal_lists(folder, reason)
        facts = {
            "simulator": request.simulator.name,
            "build": request.settings.build.name,
            "seed": str(request.settings.seed),
        }
        seconds, pointers = time.monotonic() - started, self._pointers(outcome)
        return Result(self.group, self.name, verdict, reason, seconds, facts, pointers, outcome)

    def _pointers(self, outcome: Outcome) -> dict[str, str]:
        frame = 0 if self._entry.test.adaptive else outcome.current_frame
        kit = [name for name in _DEBUG_KIT if (self.folder / name).exists()]
        return {
            "log": shown(self.folder / LOG_FILE),
            **({"waveforms": shown(self.folder / WAVES_FILE)} if self._request.model.waves else {}),
            **({"beside it": ", ".join(kit)} if kit else {}),
            "replay": self._request.replay_command(self._entry.address, frame),
        }


class Skipped(Job):
    """A test that is known beforehand to have nothing to run."""

    files = _FILES

    def __init__(self, group: str, name: str, folder: Path, reason: str) -> None:
        super().__init__(group, name, folder)
        self._reason = reason

    def run(self, stop: Stop) -> Result:  # noqa: ARG002 (it takes no time)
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


def _of_the_simulator(request: Request) -> dict[str, str]:
    # make exports its variables, and cocotb takes COVERAGE for an option of its own.
    inherited = {key: value for key, value in tool_environment().items() if key not in OPTIONS}
    return {
        **inherited,
        **request.simulator.environment,
        **request.settings.to_environment(),
        "GPI_USERS": f"{libpython()};{config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONUNBUFFERED": "1",
        "PYTHONIOENCODING": "utf-8:backslashreplace",
        "OPENBLAS_NUM_THREADS": "1",
    }


def _of_the_test(request: Request, entry: Entry) -> dict[str, str]:
    return {
        **request.settings.to_environment(),
        TEST_FOLDER: str(entry.file.parent.resolve()) if entry.file else "",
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
