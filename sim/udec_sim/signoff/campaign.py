"""Makes the jobs of the gate and of the regression, and runs them to a verdict."""

import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from udec.builds import load_build
from udec_sim.backend import harness
from udec_sim.coverage.plan import PYTEST_RESULTS
from udec_sim.coverage.summary import check_page, summarise
from udec_sim.jobs import report
from udec_sim.jobs.job import Job, Preparation
from udec_sim.jobs.pool import say
from udec_sim.jobs.process import TargetJob
from udec_sim.jobs.record import Record
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.simulate.request import Request
from udec_sim.simulate.runner import Simulation
from udec_sim.simulate.selection import select
from udec_sim.simulate.spelling import make_command
from udec_sim.tools import require

# The harness waits out the core's own cycle limit, which for faulty RTL takes minutes a frame.
_HARNESS_SECONDS = 600
# In one process and with its long tests, pytest takes longer than any other job may.
_PYTEST_SECONDS = 3 * 3600


class Campaign:
    """Jobs on one RTL, each with its own folder under `folder`."""

    def __init__(self, folder: Path, rtl: Path = RTL_FOLDER) -> None:
        self.folder = folder
        self.rtl = rtl
        self._rtl_variable = {"RTL": str(rtl)} if rtl != RTL_FOLDER else {}

    def simulations(
        self, simulator: str, build: str, seed: int, tests: str = "", **more: str
    ) -> Iterator[Job]:
        """Yield the tests that `make sim` would run with these variables."""
        given = {"SIM": simulator, "BUILD": build, "SEED": str(seed), **more, **self._rtl_variable}
        request = Request.from_variables(given)
        group = f"{simulator}-{Path(build).stem}-seed-{seed}"
        group += "-toggles" * (request.coverage == "toggles")
        for entry in select(tests, request.settings):
            yield Simulation(request, entry, group, self.folder / group / entry.name)

    def cycles(self, build: str) -> Job:
        """Compare a build's cycle counts with the baseline."""
        return self._on_harness("baseline", "signoff.baseline", build, CHECK="1")

    def soak(self, build: str, seed: int, frames: int) -> Job:
        """Send random frames through the fast harness, which starts from a random state."""
        return self._on_harness("soak", "soak", build, SEED=str(seed), FRAMES=str(frames))

    def lint(self) -> Job:
        """Run every linter."""
        return self._target("checks", "lint", "lint", "lint")

    def proof(self, name: str) -> Job:
        """Run one proof, with its covers and its broken variants."""
        return self._target("checks", f"proof {name}", "formal", "formal", PROOF=name, JOBS="1")

    def pytest(self) -> Job:
        """Run the Python tests, the long ones too, and keep the verdict of each for the plan."""
        folder = self.folder / "checks" / "pytest"
        arguments = ["pytest", "-q", "-m", "", f"--junitxml={folder / PYTEST_RESULTS}"]
        job = TargetJob("checks", "pytest", folder, arguments, ".venv/bin/pytest -m ''")
        job.longest_seconds = _PYTEST_SECONDS
        job.files += (PYTEST_RESULTS,)
        return job

    def run(self, target: str, title: str, jobs: Sequence[Job], workers: int) -> bool:
        """Run the jobs, print the failures and the tables, and write the page."""
        require("verilator", "verilator_coverage", "make", "g++", "iverilog", "vvp")
        started, page_folder = time.monotonic(), self.folder / "coverage"
        check_page(page_folder)
        record = Record.begin(self.folder, target, title, jobs, self.rtl)
        say(f"make {target}: {title}; {len(jobs)} jobs, {workers} at a time")
        results = record.run(jobs, workers)

        print(report.failures(results))
        print(f"{title}\nlogs and junit.xml: {report.shown(self.folder)}\n")
        print(report.table(results), end="\n\n")
        for result in results:
            if result.outcome.remark:
                print(f"{result.name} ({result.group}): {result.outcome.remark}")
        passed = summarise(record, page_folder)
        minutes, seconds = divmod(round(time.monotonic() - started), 60)
        print(f"make {target}: {'passed' if passed else 'FAILED'}, in {minutes} min {seconds} s")
        return passed

    def _on_harness(self, target: str, module: str, build: str, **variables: str) -> Job:
        job = self._target(f"harness-{build}", target, target, module, BUILD=build, **variables)
        job.longest_seconds = _HARNESS_SECONDS + int(variables.get("FRAMES", "0")) // 5
        compile_it = partial(harness.compiled, load_build(build), self.rtl)
        job.preparation = Preparation(("harness", build, self.rtl), compile_it)
        return job

    def _target(self, group: str, name: str, target: str, module: str, **given: str) -> TargetJob:
        given |= self._rtl_variable
        words = [f"{key}={value}" for key, value in given.items()]
        folder, replay = self.folder / group / name, make_command(target, given)
        return TargetJob(group, name, folder, [f"udec_sim.{module}", *words], replay)
