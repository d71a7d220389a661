"""Runs a sweep. Frames are counted in their order, so no count depends on the workers."""

import os
import shlex
import sys
import time
import warnings
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path

import numpy as np

from udec.channel import EBN0_LIMIT_DB, checked_ebn0
from udec.error_rate import ErrorCount
from udec.errors import UdecError, checked_integer
from udec.links import Chain, Link, Receiver
from udec.sweeps.cluster import DaskWorkers
from udec.sweeps.curve import Description, Point, describe
from udec.sweeps.journal import Journal, as_begun
from udec.sweeps.results import Results, Run
from udec.sweeps.revision import model_digest, revision
from udec.sweeps.workers import Future, LocalWorkers, Task, batch_sizes, pickled

MOST_WORKERS = 1024
SECONDS_BETWEEN_SAVES = 10.0
# The tasks under way hold this share of the frames that a point still seems to need.
_SHARE_AHEAD = 1 / 4


@dataclass(frozen=True)
class Limits:
    """When to stop.

    errors, max_frames: a point ends with the very frame that reaches either.
    until_fer: once a point's FER is at or below this, its curve skips every higher Eb/N0.
    """

    errors: int = 100
    max_frames: int = 100_000
    until_fer: float | None = None

    def __post_init__(self) -> None:
        for name in ("errors", "max_frames"):
            object.__setattr__(self, name, _at_least(name, getattr(self, name), 1))
        if self.until_fer is not None and not 0 <= self.until_fer < 1:
            raise UdecError(f"until_fer must be at least 0 and below 1, not {self.until_fer}")

    def reached(self, count: ErrorCount) -> bool:
        """Return whether a point with this count is finished."""
        return count.frame_errors >= self.errors or count.frames >= self.max_frames


def sweep(
    curves: Iterable[Receiver],
    ebn0s: Iterable[float],
    limits: Limits | None = None,
    *,
    link: Link | None = None,
    esn0: bool = False,
    seed: int = 1,
    workers: int | None = None,
    scheduler: str | None = None,
    results: str | os.PathLike[str] | None = None,
    progress: Callable[[Point], None] = lambda _: None,
    warn: Callable[[str], None] = warnings.warn,
    command: str | None = None,
) -> Generator[Point, None, None]:
    """Yield each curve's finished points, in the order of `ebn0s`, which are in dB.

    link: what every curve's frames go through; by default BPSK in white noise.
    esn0: whether `ebn0s` are Es/N0.
    workers: processes on this machine; 1 is this process alone, and None is one a core.
    scheduler: the address of a Dask scheduler, whose workers are used instead.
    results: a file that gets the counts as they come. If it exists, the sweep goes on from it.
    progress: called with the count so far, after each run of frames.
    warn: called with a line about something that is legal, but may not be meant.
    command: what the file records as the command; by default this process's arguments.
    """
    limits, link = limits or Limits(), link or Link()
    if results is not None:
        curves, link = as_begun(list(curves), link, Path(results), warn)
    jobs = [(curve, describe(curve, link)) for curve in curves]
    decibels = [checked_ebn0(each, "Es/N0" if esn0 else "Eb/N0") for each in ebn0s]
    # Their bits seed the noise, so -0.0 must not pass for 0.0 in a file.
    ebn0s_of = [
        [(_as_ebn0(each, curve) if esn0 else each) + 0.0 for each in decibels] for _, curve in jobs
    ]
    seed = _at_least("seed", seed, 0)
    fresh = Results(seed, [description for _, description in jobs])
    for index, curve in enumerate(fresh.curves):
        if curve in fresh.curves[:index]:
            raise UdecError(f"{curve.code_and_rate} is there twice with the same decoder")
    if workers is not None:
        workers = checked_integer("workers", workers, 1, MOST_WORKERS)
        if scheduler is not None:
            raise UdecError("give workers or a scheduler, not both: a cluster has its own workers")

    def points() -> Generator[Point, None, None]:
        with ExitStack() as stack:
            pool = LocalWorkers(workers) if scheduler is None else DaskWorkers(scheduler, warn)
            counter = _Counter(stack.enter_context(closing(pool)), limits, link, seed, progress)
            if results is not None:
                line = shlex.join(sys.argv) if command is None else command
                versions = (revision(), model_digest(), np.__version__)
                run = Run(line, *versions, limits.errors, limits.max_frames)
                journal = stack.enter_context(closing(Journal(Path(results), fresh, run, warn)))
                counter.save, counter.known = journal.save, journal.saved.points
            for job, own in zip(jobs, ebn0s_of, strict=True):
                yield from counter.curve(*job, own)

    return points()


@dataclass
class _Counter:
    """Finishes one point after another, with all the workers on each."""

    workers: LocalWorkers | DaskWorkers
    limits: Limits
    link: Link
    seed: int
    progress: Callable[[Point], None]
    save: Callable[[Point], None] = lambda _: None
    known: list[Point] = field(default_factory=list)

    def curve(
        self, curve: Receiver, description: Description, ebn0s: list[float]
    ) -> Generator[Point, None, None]:
        counts = {point.ebn0: point.count for point in self.known if point.curve == description}
        highest = float(EBN0_LIMIT_DB)
        for ebn0 in ebn0s:
            if ebn0 > highest:
                continue
            count = counts.get(ebn0, ErrorCount())
            point = Point(description, ebn0, count, self.limits.reached(count))
            if not point.done:
                point = self._finish(point, curve)
            counts[ebn0] = point.count
            if self.limits.until_fer is not None and point.count.fer <= self.limits.until_fer:
                highest = ebn0
            yield point

    def _finish(self, point: Point, curve: Receiver) -> Point:
        ahead: deque[Future] = deque()
        data, first, last = pickled(curve, self.link), point.count.frames, self.limits.max_frames
        sizes = batch_sizes(Chain(curve, self.link))
        saved, saved_at = point, time.monotonic()
        self.progress(point)
        try:
            while not point.done:
                slots = self.workers.slots()
                while len(ahead) < slots and first < last:
                    size = _task_size(*sizes, point.count, self.limits.errors, slots)
                    numbers = range(first, min(last, first + size))
                    ahead.append(self.workers.submit(Task(data, point.ebn0, self.seed, numbers)))
                    first = numbers.stop
                count = point.count.plus(
                    ahead.popleft().result(), point.curve.k, self.limits.errors
                )
                point = Point(point.curve, point.ebn0, count, self.limits.reached(count))
                if time.monotonic() - saved_at >= SECONDS_BETWEEN_SAVES:
                    self.save(point)
                    saved, saved_at = point, time.monotonic()
                self.progress(point)
        finally:
            if point is not saved:
                self.save(point)
            for future in ahead:
                future.cancel()
        return point


def _task_size(fewest: int, batch: int, count: ErrorCount, errors: int, slots: int) -> int:
    """Small tasks waste little past a point's last frame, and large ones spare the scheduler."""
    needed = count.frames * (errors - count.frame_errors) / (count.frame_errors + 1)
    size = min(int(_SHARE_AHEAD * needed / slots), batch)
    if slots > 1:  # A slow decoder has small batches, and its tasks stay short.
        size = max(
            size, min(int(_SHARE_AHEAD * min(needed, count.frames) / slots), batch * fewest // 8)
        )
    return max(1, size // fewest) * fewest


def _as_ebn0(esn0: float, curve: Description) -> float:
    """Rounded, so that a last digit of the logarithm cannot give another machine other noise."""
    ebn0 = round(esn0 - curve.esn0_less_ebn0, 11)
    return checked_ebn0(ebn0, f"at an Es/N0 of {esn0:g} dB, the Eb/N0 of {curve.code}")


def _at_least(name: str, value: object, least: int) -> int:
    if not isinstance(value, Integral) or int(value) < least:
        raise UdecError(f"{name} must be a whole number of at least {least}, not {value!r}")
    return int(value)
