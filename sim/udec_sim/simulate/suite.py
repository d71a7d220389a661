"""Runs a list of tests side by side, and shows their progress."""

import os
import sys
from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from pathlib import Path
from threading import Event

from udec_sim.simulate.compiler import CompileError, compile_bench
from udec_sim.simulate.request import Request
from udec_sim.simulate.runner import Result, Verdict, run_test
from udec_sim.simulate.selection import Entry
from udec_tb.base.outcome import Outcome

_QUIET_SECONDS = 15


class Suite:
    """One run of some tests, each of which gets its own folder under `folder`."""

    def __init__(self, request: Request, entries: Sequence[Entry], folder: Path) -> None:
        self._request = request
        self._entries = entries
        self._folder = folder
        self._skipped = {
            entry: reason for entry in entries if (reason := entry.test.why_not(request.settings))
        }
        self._benches: dict[str, Future[Path]] = {}
        self._simulating: set[str] = set()
        self._stop = Event()

    def run(self) -> list[Result]:
        """Return a result for every test, even after Ctrl-C."""
        with ThreadPoolExecutor(self._request.jobs or len(os.sched_getaffinity(0))) as pool:
            for entry in self._entries:
                if entry not in self._skipped and entry.test.bench not in self._benches:
                    bench = entry.test.bench
                    self._benches[bench] = pool.submit(compile_bench, self._request, bench)
            _say(
                f"{self._request.simulator.name}: compiling {', '.join(self._benches) or 'nothing'}"
            )
            runs = [pool.submit(self._run_one, entry) for entry in self._entries]
            try:
                self._show_progress(runs)
            except KeyboardInterrupt:
                _say("interrupted")
            finally:
                self._stop.set()
        return [run.result() for run in runs]

    def _run_one(self, entry: Entry) -> Result:
        if reason := self._skipped.get(entry):
            return Result(entry, Verdict.SKIPPED, reason)
        try:
            compiled = self._benches[entry.test.bench].result()
        except CompileError as error:
            return Result(entry, Verdict.FAILED, str(error))
        if self._stop.is_set():
            return Result(entry, Verdict.FAILED, "interrupted before it started")
        self._simulating.add(entry.name)
        try:
            return run_test(self._request, entry, compiled, self._folder / entry.name, self._stop)
        finally:
            self._simulating.discard(entry.name)

    def _show_progress(self, runs: Sequence[Future[Result]]) -> None:
        waiting, finished = set(runs), 0
        while waiting:
            done, waiting = wait(waiting, _QUIET_SECONDS, FIRST_COMPLETED)
            for result in (run.result() for run in done):
                finished += 1
                reason = result.reason.partition("\n")[0]
                line = f"[{finished:>2}/{len(runs)}] {result.entry.name:<20}{result.verdict}"
                _say(f"{line}: {reason}" if reason else line)
            if not done:
                counts = [
                    f"{name} at frame {Outcome.load(self._folder / name).current_frame}"
                    for name in sorted(self._simulating)
                ]
                _say(f"        {', '.join(counts) or 'still compiling'}")


def _say(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
