"""Runs jobs on a Dask cluster, whose machines share this checkout. A lost worker's run again."""

import secrets
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from threading import Event

from udec.errors import UdecError
from udec.sweeps.cluster import Scheduler
from udec_sim.jobs.workers import Stop, Value, Workers, say
from udec_sim.support.command import Option
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.toolchain.compiling import digest

SCHEDULER = Option("the address of a Dask scheduler, whose workers then run the jobs")

_POLL_SECONDS = 0.25


def chosen_workers(jobs: int, scheduler: str) -> Workers:
    """Return those of `SCHEDULER`, or else `JOBS` cores of this machine."""
    if jobs and scheduler:
        raise UdecError("give JOBS or SCHEDULER: on a cluster, each worker's thread runs a job")
    return Cluster(scheduler) if scheduler else Workers(jobs)


@dataclass(frozen=True)
class _Lease:
    """A file that exists while the run wants work done."""

    file: Path

    def is_set(self) -> bool:
        return not self.file.exists()


class Cluster(Workers):
    """The workers of a scheduler, which may come and go."""

    def __init__(self, address: str) -> None:
        self._address, self._scheduler = address, Scheduler(address, say)
        self._folder = work_folder("cluster", secrets.token_hex(8))
        self._lease = _Lease(self._folder / "wanted")
        self._lease.file.touch()

    def __str__(self) -> str:
        return f"on the workers of {self._address}"

    def count(self) -> int:
        return max(1, self._scheduler.threads())

    def run(self, task: Callable[[Stop], Value], stop: Event) -> Value:
        with self._scheduler.failures_explained():
            submit = self._scheduler.client.submit
            future = submit(_run_checked, task, self._lease, _code(), pure=False)
            while True:
                with suppress(TimeoutError):
                    value: Value = future.result(timeout=_POLL_SECONDS)
                    return value
                if stop.is_set():
                    self._lease.file.unlink(missing_ok=True)
                    if not self._scheduler.threads():
                        return task(stop)  # which ends at once

    def close(self) -> None:
        self._lease.file.unlink(missing_ok=True)
        self._folder.rmdir()
        self._scheduler.client.close()


def _run_checked(task: Callable[[Stop], Value], lease: _Lease, code: str) -> Value:
    if not lease.file.parent.exists() or _code() != code:
        raise UdecError(
            "a Dask worker does not have this checkout as it is now: every machine needs it at "
            "the same path, and its workers must start from its .venv, after the last edit"
        )
    return task(lease)


@cache
def _code() -> str:
    """Sum up the Python that this process has imported, or would."""
    packages = ("refmodel/udec", "sim/udec_sim", "tb/udec_tb")
    return digest(path for each in packages for path in sorted((PROJECT_ROOT / each).rglob("*.py")))
