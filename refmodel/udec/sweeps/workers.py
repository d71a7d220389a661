"""A task, which is a run of frames of one point, and where it runs: here, or on every core."""

import io
import os
import pickle
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor
from contextlib import contextmanager
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from udec.error_rate import BATCH_SIZE, Outcomes
from udec.errors import MismatchError, UdecError
from udec.links import Chain, Link, Receiver

TASKS_PER_WORKER = 2  # one running, and one on its way
# Starting the workers takes about as long, so a shorter sweep is faster without them.
SECONDS_ALONE = 3.0
_SECONDS_BETWEEN_LOOKS_AT_THE_PARENT = 0.5
# A batch's LLRs: enough to spread Python's share thin, and no more than the caches like.
_USUAL_LLRS, _MOST_LLRS, _MOST_FRAMES = 1 << 20, 1 << 23, 4096
_LARGEST_KEPT_BYTES = 31 << 20


@dataclass(frozen=True)
class Task:
    """Frames `numbers` of a point. The outcome is the same wherever and however often it runs.

    curve: from `pickled`, so that a worker needs none of the user's files, and can tell that it has
        already worked out this code's tables.
    """

    curve: bytes
    ebn0: float
    seed: int
    numbers: range

    def run(self) -> Outcomes:
        """Make the frames and decode them."""
        chain, numbers = _chain(self.curve), self.numbers
        size = batch_sizes(chain)[1]
        # Once glibc has freed a block this large, it keeps smaller ones for reuse. Without that,
        # fresh pages for each batch take a third of the time.
        np.empty(_LARGEST_KEPT_BYTES, np.uint8)
        try:
            batches = [
                chain.outcomes(self.ebn0, self.seed, numbers[at : at + size])
                for at in range(0, len(numbers), size)
            ]
        except MismatchError as error:
            raise MismatchError(f"{error} ({chain.name} at {self.ebn0:g} dB)") from None
        return Outcomes(*map(np.concatenate, zip(*batches, strict=True)))


def batch_sizes(chain: Chain) -> tuple[int, int]:
    """Return the fewest frames that are worth decoding together, and the most.

    Frames past a point's last error are wasted, which is dear on the RTL.
    """
    backend = chain.decoder.backend
    fewest = (
        min(BATCH_SIZE // 4 if backend == "rtl" else BATCH_SIZE, _MOST_LLRS // chain.width) or 1
    )
    most = min(_USUAL_LLRS // chain.width, _MOST_FRAMES) if backend == "model" else 0
    return fewest, max(1, most // fewest) * fewest


def pickled(curve: Receiver, link: Link) -> bytes:
    """Return a curve and its link without the code's cached tables, which can take megabytes."""
    stream = io.BytesIO()
    _FieldsOnly(stream).dump((curve, link))
    return stream.getvalue()


@lru_cache(maxsize=4)
def _chain(data: bytes) -> Chain:
    return Chain(*pickle.loads(data))


class _FieldsOnly(pickle.Pickler):
    def reducer_override(self, value: object) -> Any:
        if isinstance(value, type) or not is_dataclass(value):
            return NotImplemented
        state = {field.name: getattr(value, field.name) for field in fields(value)}
        return object.__new__, (type(value),), state


class Future(NamedTuple):
    """A submitted task: wait for its outcomes, or say that they are not wanted."""

    result: Callable[[], Outcomes]
    cancel: Callable[[], object] = lambda: None


class LocalWorkers:
    """`count` processes; 1 is this process. None is one a core, once the sweep has proved long."""

    def __init__(self, count: int | None) -> None:
        self._count = count
        self._pool: Any = None
        self._warm_at: float | None = None

    def slots(self) -> int:
        """Return how many tasks should be under way at once."""
        if self._count is None and self._has_proved_long():
            import loky  # noqa: PLC0415

            self._count = loky.cpu_count()  # which heeds a container's quota
        return 1 if self._count is None or self._count == 1 else TASKS_PER_WORKER * self._count

    def submit(self, task: Task) -> Future:
        if self._count in (None, 1):
            return Future(lambda: self._run_here(task))
        if self._pool is None:
            import loky  # noqa: PLC0415

            self._pool = loky.ProcessPoolExecutor(
                self._count, initializer=_start_worker, initargs=(os.getpid(),)
            )
        with _deaths_explained(), _deaf_to_ctrl_c():
            future = self._pool.submit(task.run)

        return Future(_deaths_explained()(future.result))

    def close(self) -> None:
        """Drop the tasks that are left, and free all that was taken."""
        if self._pool is not None:
            self._pool.shutdown(kill_workers=True)

    def _has_proved_long(self) -> bool:
        return self._warm_at is not None and time.monotonic() - self._warm_at >= SECONDS_ALONE

    def _run_here(self, task: Task) -> Outcomes:
        outcomes = task.run()
        # The first task loads or compiles the decoder, which says nothing of the sweep's length.
        self._warm_at = self._warm_at or time.monotonic()
        return outcomes


@contextmanager
def _deaths_explained() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor:
        raise UdecError(
            "a worker process died, perhaps for lack of memory; try fewer workers"
        ) from None


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    """A worker started in here inherits the mask, so it prints no traceback even while it loads."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive a parent that is killed."""

    def follow_the_parent() -> None:
        while os.getppid() == parent:
            time.sleep(_SECONDS_BETWEEN_LOOKS_AT_THE_PARENT)
        os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if os.name == "posix":
        threading.Thread(target=follow_the_parent, daemon=True).start()
