"""The job that runs one of the project's own commands."""

import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from udec_sim.jobs.job import Job, Result, Verdict
from udec_sim.jobs.workers import Stop
from udec_sim.support.folders import PROJECT_ROOT, shown
from udec_sim.toolchain.tools import tool_environment

_LOG_FILE = "log.txt"
_LOG_LINES_SHOWN = 25
_LONGEST_SECONDS = 1800


def _supervise(
    command: Sequence[str | Path],
    log: Path,
    environment: Mapping[str, str],
    give_up: Callable[[], bool],
) -> int | None:
    """Return the exit code, or None if the program and its children had to be killed."""
    with (
        log.open("w") as output,
        subprocess.Popen(
            command,
            cwd=PROJECT_ROOT,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=output,
            stderr=subprocess.STDOUT,
            process_group=0,  # so that Ctrl-C cannot look like a crash of the program
        ) as process,
    ):
        while True:
            try:
                return process.wait(timeout=0.25)
            except subprocess.TimeoutExpired:
                if give_up():
                    os.killpg(process.pid, signal.SIGKILL)
                    return None


def log_tail(log: Path, lines: int = _LOG_LINES_SHOWN) -> str:
    """Return the end of a log, indented."""
    return "\n".join(f"  {line}" for line in log.read_text(errors="replace").splitlines()[-lines:])


class TargetJob(Job):
    """Does what a make target does, by running its module, and passes if that exits with 0."""

    files: tuple[str, ...] = (_LOG_FILE,)

    def __init__(
        self, group: str, name: str, folder: Path, arguments: Sequence[str], replay: str
    ) -> None:
        super().__init__(group, name, folder)
        self.longest_seconds = _LONGEST_SECONDS
        self._command = [sys.executable, "-m", *arguments]
        self._replay = replay

    def run(self, stop: Stop) -> Result:
        log, started = self.folder / _LOG_FILE, time.monotonic()

        def give_up() -> bool:
            return stop.is_set() or time.monotonic() - started > self.longest_seconds

        environment = tool_environment() | self.environment
        code = _supervise(self._command, log, environment, give_up)
        verdict, reason = Verdict.PASSED, ""
        if code is None and stop.is_set():
            verdict = Verdict.INTERRUPTED
        elif code is None:
            verdict, reason = Verdict.FAILED, f"hang: no end in {self.longest_seconds} s"
        elif code:
            verdict, reason = Verdict.FAILED, f"{_summary(log, code)}\n{log_tail(log)}"
        pointers = {"log": shown(log), "replay": self._replay}
        seconds = time.monotonic() - started
        return Result(self.group, self.name, verdict, reason, seconds, pointers=pointers)


def _summary(log: Path, code: int) -> str:
    lines = log.read_text(errors="replace").splitlines()
    said = (line.removeprefix("FAILED").lstrip(": ") for line in lines if line.startswith("FAILED"))
    return next(said, f"exit code {code}")
