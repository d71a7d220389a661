"""Where jobs run, and the loop that keeps those places busy."""

import os
import signal
import sys
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from threading import Event
from typing import Protocol, TypeVar

_QUIET_SECONDS = 15
_MOST_AT_ONCE = 4096
Value = TypeVar("Value")


class Stop(Protocol):
    """Tells work that it is wanted no longer."""

    def is_set(self) -> bool: ...


class Workers:
    """The cores of this machine: so many, or with 0 all."""

    def __init__(self, cores: int) -> None:
        self._cores = cores or len(os.sched_getaffinity(0))

    def __str__(self) -> str:
        return f"{self.count()} at a time"

    def count(self) -> int:
        """Return how many tasks can run at once, just now."""
        return self._cores

    def run(self, task: Callable[[Stop], Value], stop: Event) -> Value:
        """Run a task to its end. It must be one that can be pickled, and can be run twice."""
        return task(stop)

    def close(self) -> None:
        """Give them back."""


def keep_busy(
    workers: Workers,
    stop: Event,
    next_step: Callable[[], Callable[[], object] | None],
    progress: Callable[[], str],
) -> None:
    """Run steps in threads, until none runs and none is offered. Ctrl-C or SIGTERM sets `stop`.

    While no step ends, it says now and then what is going on.
    """
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    running = set[Future[object]]()
    with ThreadPoolExecutor(_MOST_AT_ONCE) as threads:
        try:
            while True:
                while not stop.is_set() and len(running) < workers.count():
                    if not (step := next_step()):
                        break
                    running.add(threads.submit(step))
                if not running:
                    return
                done, running = wait(running, _QUIET_SECONDS, FIRST_COMPLETED)
                for each in done:
                    each.result()
                if not done:
                    say(f"        {progress()}")
        except KeyboardInterrupt:
            say("interrupted: what has finished is kept")
            stop.set()
        except BaseException:
            stop.set()
            raise
        finally:
            signal.signal(signal.SIGTERM, previous)


def say(line: str) -> None:
    """Show progress."""
    sys.stderr.write(f"{line}\n")  # in one piece, as several threads speak
    sys.stderr.flush()
