"""Runs a list of jobs side by side, and shows their progress."""

import signal
import sys
import traceback
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from threading import Event
from typing import TypeVar

from udec.errors import UdecError
from udec_sim.jobs.job import Job, JobError, Preparation, Result, Verdict

_QUIET_SECONDS = 15
_Value = TypeVar("_Value")


class Pool:
    """One run of some jobs. Each result is saved in its job's folder as soon as it is known."""

    def __init__(self, jobs: Sequence[Job], workers: int) -> None:
        self._jobs = jobs
        self._workers = workers
        self._prepared: dict[Preparation, Future[None]] = {}
        self._running: dict[Job, None] = {}
        self._stop = Event()

    def run(self) -> list[Result]:
        """Return a result for every job, even after Ctrl-C."""
        with workers(self._workers, self._stop) as pool:
            for job in self._jobs:
                if job.preparation and job.preparation not in self._prepared:
                    self._prepared[job.preparation] = pool.submit(self._prepare, job.preparation)
            runs = [pool.submit(self._run_one, job) for job in self._jobs]
            several_groups = len({job.group for job in self._jobs}) > 1
            for count, result in enumerate(as_finished(runs, self._progress), start=1):
                name = f"{result.group:<34}" * several_groups + f"{result.name:<20}"
                line = f"[{count:>{len(str(len(runs)))}}/{len(runs)}] {name}{result.verdict}"
                say(f"{line}: {result.reason.splitlines()[0]}" if result.reason else line)
        return [run.result() for run in runs]

    def _prepare(self, preparation: Preparation) -> None:
        if not self._stop.is_set():
            preparation.action()

    def _run_one(self, job: Job) -> Result:
        def wait_until_prepared() -> None:
            if job.preparation:
                self._prepared[job.preparation].result()
            self._running[job] = None

        result = run_alone(job, self._stop, wait_until_prepared)
        self._running.pop(job, None)
        return result

    def _progress(self) -> str:
        return ", ".join(job.progress() for job in list(self._running)) or "compiling"


def run_alone(job: Job, stop: Event, prepare: Callable[[], object]) -> Result:
    """Run one job, with none of its earlier files. Whatever goes wrong becomes its verdict."""
    job.folder.mkdir(parents=True, exist_ok=True)
    for name in job.files:
        (job.folder / name).unlink(missing_ok=True)
    result = Result(job.group, job.name, Verdict.INTERRUPTED)
    try:
        prepare()
        if not stop.is_set():
            result = job.run(stop)
    except Exception as error:  # noqa: BLE001 (it must not take the other jobs with it)
        foreseen = isinstance(error, JobError | UdecError)
        reason = str(error) if foreseen else f"{error!r}\n{traceback.format_exc()}"
        if not stop.is_set():
            result = Result(job.group, job.name, Verdict.FAILED, reason)
    result.save(job.folder)
    return result


@contextmanager
def workers(count: int, stop: Event) -> Iterator[ThreadPoolExecutor]:
    """Give a pool of threads. Ctrl-C or SIGTERM sets `stop`, and ends the block quietly."""
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    with ThreadPoolExecutor(count) as pool:
        try:
            yield pool
        except KeyboardInterrupt:
            stop.set()
            say("interrupted: what has finished is kept")
        except BaseException:
            stop.set()
            raise
        finally:
            signal.signal(signal.SIGTERM, previous)


def as_finished(runs: Sequence[Future[_Value]], progress: Callable[[], str]) -> Iterator[_Value]:
    """Yield each value as it comes. While none does, say now and then what is going on."""
    waiting = set(runs)
    while waiting:
        done, waiting = wait(waiting, _QUIET_SECONDS, FIRST_COMPLETED)
        yield from (run.result() for run in done)
        if not done:
            say(f"        {progress()}")


def say(line: str) -> None:
    """Show progress."""
    print(line, file=sys.stderr, flush=True)
