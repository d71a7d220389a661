"""A simulator process that serves one test after another.

Loading a design and the testbench takes longer than a short test does. So a server does that once,
and forks at time zero for each test. A test thus starts from power-up, as it would alone, and its
crash takes nothing with it.
"""

import atexit
import gc
import os
import signal
import subprocess
import sys
from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager, suppress
from itertools import count
from multiprocessing.connection import Connection, Pipe, wait
from pathlib import Path
from threading import Lock

from udec.decoders import fixed
from udec_sim.simulate.selection import project_tests
from udec_sim.toolchain.tools import Argv
from udec_tb.base.settings import RunSettings
from udec_tb.coverage.model import coverage_points
from udec_tb.tests.decoding import Standards

TEST_FOLDER = "UDEC_TEST_FOLDER"
"""The variable that names where a user's own test is to be imported from."""

_CONNECTION = "UDEC_CONNECTION"
_ENTRY_POINTS = (
    f"{__name__}:serve",
    # What cocotb does by default.
    "cocotb.logging:_configure",
    "cocotb._init:init_package_from_simulation",
    "cocotb.regression:_run_regression",
)
_MOST_IDLE = 6
_OBJECTS_BETWEEN_COLLECTIONS = 50_000
_POLL_SECONDS = 0.25


class Server:
    """The runner's end. What the simulator says before its first test goes into `log`."""

    def __init__(self, command: Argv, environment: Mapping[str, str], log: Path) -> None:
        self._connection, theirs = Pipe()
        added = {_CONNECTION: str(theirs.fileno()), "PYGPI_USERS": ",".join(_ENTRY_POINTS)}
        with theirs, log.open("a") as output:
            self._process = subprocess.Popen(
                command,
                cwd=log.parent,
                env={**environment, **added},
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=output,
                pass_fds=[theirs.fileno()],
                process_group=0,  # so that Ctrl-C cannot look like a crash
            )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def run(
        self, log: Path, environment: Mapping[str, str], give_up: Callable[[], bool]
    ) -> int | None:
        """Run a test in the log's folder. Return its exit code, or None if it had to be killed."""
        try:
            self._connection.send((log, environment))
            while not self._connection.poll(_POLL_SECONDS):
                if give_up():
                    self.close()
                    return None
            return int(self._connection.recv())
        except (EOFError, ConnectionError):
            return self._process.wait()

    def close(self) -> None:
        """End it, with any test that it is running."""
        self._connection.close()
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(_POLL_SECONDS)
        if self.is_alive:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()


_idle: list[tuple[Hashable, Server]] = []
_idle_lock = Lock()


@atexit.register
def _close_idle() -> None:
    for _, server in _idle:
        server.close()


@contextmanager
def server_for(key: Hashable | None, start: Callable[[], Server]) -> Iterator[Server]:
    """Lend an idle server that was started for this key, or a new one. With None it is not kept."""
    with _idle_lock:
        found = next((each for each in _idle if each[0] == key and each[1].is_alive), None)
        if found:
            _idle.remove(found)
    server = found[1] if found else start()
    yield server
    surplus = [(key, server)]
    if key is not None and server.is_alive:
        with _idle_lock:
            _idle.append((key, server))
            surplus, _idle[:] = _idle[:-_MOST_IDLE], _idle[-_MOST_IDLE:]
    for _, each in surplus:
        each.close()


def serve() -> None:
    """The simulator's end, which cocotb calls first. It returns only in a fork, to run a test."""
    runner = Connection(int(os.environ.pop(_CONNECTION)))
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    project_tests()
    for served in count():
        try:
            log, environment = runner.recv()
        except (EOFError, ConnectionError):
            os._exit(0)
        if served == 1:
            _fill_caches(RunSettings.from_environment().build_source)
        gc.freeze()  # or the collector would copy every page, in every fork
        ended, running = os.pipe()
        if not (test := os.fork()):
            runner.close()
            _become_a_test(log, environment)
            return
        os.close(running)
        if ended not in wait([ended, runner]):  # The runner has given up, or is gone.
            os.kill(test, signal.SIGKILL)
        os.close(ended)
        status = os.waitstatus_to_exitcode(os.waitpid(test, 0)[1])
        with suppress(ConnectionError):
            runner.send(status)


def _fill_caches(build: str) -> None:
    """Do what most tests would each repeat: list the codes, and load the model's compiled parts."""
    settings = RunSettings(build, quick=True)
    list(coverage_points(settings))
    for scenario in Standards.scenarios(settings):
        for frame in scenario.frames:
            fixed.trace_frame(frame.code, frame.llrs, frame.options, settings.build)


def _become_a_test(log: Path, environment: Mapping[str, str]) -> None:
    os.chdir(log.parent)
    os.environ.update(environment)
    sys.path[:0] = filter(None, [environment[TEST_FOLDER]])
    with log.open("a") as output:
        for descriptor in (1, 2):
            os.dup2(output.fileno(), descriptor)
