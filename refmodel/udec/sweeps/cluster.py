"""Runs tasks on a Dask cluster. Dask runs a lost worker's tasks again elsewhere."""

import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager

from udec.error_rate import Outcomes
from udec.errors import MismatchError, UdecError
from udec.support.extras import require
from udec.sweeps.revision import model_digest
from udec.sweeps.workers import TASKS_PER_WORKER, Future, Task

_SECONDS_BETWEEN_HEAD_COUNTS = 2


class Scheduler:
    """A connection to the scheduler at `address`, whose workers may come and go."""

    def __init__(self, address: str, warn: Callable[[str], None]) -> None:
        require("distributed", "dask")
        from distributed import Client  # noqa: PLC0415

        self._address, self._warn = address, warn
        if not address.strip():
            raise UdecError("a scheduler's address is such as tcp://HOST:8786, not empty")
        try:
            self.client = Client(address, set_as_default=False)
        except (OSError, ValueError, TypeError, RuntimeError) as error:
            raise UdecError(
                f"cannot reach a Dask scheduler at {address}: {_first_line(error)}"
            ) from None
        self._threads: int | None = None
        self._counted_at = 0.0

    def threads(self) -> int:
        """Return how many threads its workers have, as lately counted."""
        if not self._threads or time.monotonic() - self._counted_at > _SECONDS_BETWEEN_HEAD_COUNTS:
            with self.failures_explained():
                threads = sum(self.client.nthreads().values())
            if not threads and self._threads != 0:
                self._warn(f"the scheduler at {self._address} has no workers; waiting for one")
            self._threads, self._counted_at = threads, time.monotonic()
        return self._threads

    @contextmanager
    def failures_explained(self) -> Iterator[None]:
        """Turn whatever Dask raises into a `UdecError`."""
        try:
            yield
        except (UdecError, MismatchError):
            raise
        except (CancelledError, OSError) as error:
            raise UdecError(
                f"lost the Dask scheduler at {self._address}: {_first_line(error)}"
            ) from None
        except Exception as error:
            # Dask raises a bare Exception for a closed client, and passes on whatever a worker met.
            raise UdecError(
                f"the Dask cluster at {self._address} failed: {_first_line(error)}; "
                "the scheduler and every worker need this UDec installed"
            ) from error


class DaskWorkers(Scheduler):
    """The workers of a sweep, on a cluster. It has the methods of `LocalWorkers`."""

    def slots(self) -> int:
        return TASKS_PER_WORKER * max(1, self.threads())

    def submit(self, task: Task) -> Future:
        with self.failures_explained():
            # Counts are taken in the order of the frames, so the earliest are wanted first.
            future = self.client.submit(
                _run_checked, task, model_digest(), pure=False, priority=-task.numbers.start
            )

        return Future(self.failures_explained()(future.result), future.release)

    def close(self) -> None:
        self.client.close()


def _run_checked(task: Task, digest: str) -> Outcomes:
    if model_digest() != digest:
        raise UdecError(
            f"a Dask worker has another UDec (model {model_digest()}, not {digest}); "
            "install the same on every machine"
        )
    return task.run()


def _first_line(error: BaseException) -> str:
    return str(error).partition("\n")[0] or type(error).__name__
