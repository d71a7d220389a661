"""Runs a list of jobs side by side, and shows their progress."""

import traceback
from collections.abc import Callable, Sequence
from functools import partial
from threading import Event

from udec.errors import UdecError
from udec_sim.jobs.job import Job, Preparation, Result, Verdict
from udec_sim.jobs.workers import Stop, Workers, keep_busy, say


class Pool:
    """One run of some jobs, in their order. Each result is saved as soon as it is known."""

    def __init__(self, jobs: Sequence[Job], workers: Workers, *, keep_going: bool = True) -> None:
        self._jobs, self._workers, self._keep_going = jobs, workers, keep_going
        self._waiting = list(jobs)
        self._prepared: dict[Preparation, str | None] = {}  # what `prepare` gave, once it has
        self._running: dict[Job, None] = {}
        self._results: dict[Job, Result] = {}
        self._stop = Event()

    def run(self) -> list[Result]:
        """Return a result for every job, even after Ctrl-C."""
        keep_busy(self._workers, self._stop, self._next_step, self._progress)
        return [
            self._results.get(job) or Result(job.group, job.name, Verdict.INTERRUPTED)
            for job in self._jobs
        ]

    def _next_step(self) -> Callable[[], None] | None:
        for job in self._waiting:
            if job.preparation and job.preparation not in self._prepared:
                self._prepared[job.preparation] = None
                return partial(self._prepare, job.preparation)
            trouble = self._prepared[job.preparation] if job.preparation else ""
            if trouble is not None:
                self._waiting.remove(job)
                return partial(self._run, job, trouble)
        return None

    def _prepare(self, preparation: Preparation) -> None:
        self._prepared[preparation] = self._workers.run(partial(prepare, preparation), self._stop)

    def _run(self, job: Job, trouble: str) -> None:
        self._running[job] = None
        result = self._workers.run(partial(run_alone, job, trouble=trouble), self._stop)
        del self._running[job]
        self._results[job] = result
        if result.verdict is not Verdict.INTERRUPTED:
            self._show(result)
        if result.verdict is Verdict.FAILED and not self._keep_going:
            self._stop.set()

    def _show(self, result: Result) -> None:
        total, several_groups = str(len(self._jobs)), len({job.group for job in self._jobs}) > 1
        name = f"{result.group:<33} " * several_groups + f"{result.name:<19}"
        line = f"[{len(self._results):>{len(total)}}/{total}] {name} {result.verdict}"
        say(f"{line}: {result.reason.splitlines()[0]}" if result.reason else line)

    def _progress(self) -> str:
        return ", ".join(job.progress() for job in list(self._running)) or "compiling"


def prepare(preparation: Preparation, stop: Stop) -> str:
    """Do the work, and return why it failed, or ""."""
    try:
        if not stop.is_set():
            preparation.action()
    except Exception as error:  # noqa: BLE001 (it must not take the other jobs with it)
        return _reason(error)
    return ""


def run_alone(job: Job, stop: Stop, trouble: str = "") -> Result:
    """Run one job, with none of its earlier files. Whatever goes wrong becomes its verdict."""
    job.folder.mkdir(parents=True, exist_ok=True)
    for name in job.files:
        (job.folder / name).unlink(missing_ok=True)
    result = Result(job.group, job.name, Verdict.INTERRUPTED)
    try:
        if not (trouble or stop.is_set()):
            result = job.run(stop)
    except Exception as error:  # noqa: BLE001 (likewise)
        trouble = _reason(error)
    if trouble and not stop.is_set():
        result = Result(job.group, job.name, Verdict.FAILED, trouble)
    result.save(job.folder)
    return result


def _reason(error: Exception) -> str:
    return str(error) if isinstance(error, UdecError) else f"{error!r}\n{traceback.format_exc()}"
