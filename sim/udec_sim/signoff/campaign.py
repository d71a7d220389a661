"""Makes the jobs of the gate and of the regression, and runs them to a verdict."""

import time
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

from udec.builds import build_names, load_build
from udec_sim.backend import harness
from udec_sim.jobs import report
from udec_sim.jobs.job import Job, Preparation, Verdict
from udec_sim.jobs.process import TargetJob
from udec_sim.jobs.record import Record
from udec_sim.jobs.workers import Workers, say
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.coverage.summary import check_page, summarise
from udec_sim.signoff.coverage.testplan import PYTEST_RESULTS
from udec_sim.signoff.formal.proofs import PROOFS
from udec_sim.signoff.job_list import Line
from udec_sim.simulate.request import Request
from udec_sim.simulate.runner import Simulation
from udec_sim.simulate.selection import select
from udec_sim.simulate.spelling import make_command
from udec_sim.support.command import split_list
from udec_sim.support.folders import PROJECT_ROOT, shown
from udec_sim.toolchain.tools import cpp_compiler, require
from udec_sim.verilated.model import Model

# The harness waits out the core's own cycle limit, which for faulty RTL takes minutes a frame.
_HARNESS_SECONDS = 300


class Campaign:
    """Jobs on one RTL, each with its own folder under `folder`.

    Attributes:
        coverage: What Verilator counts on `default`, where a line does not say.
    """

    def __init__(self, folder: Path, rtl: Path = RTL_FOLDER, coverage: str = "lines") -> None:
        self.folder = folder
        self.rtl = rtl
        self.coverage = coverage
        self._rtl_variable = {"RTL": str(rtl)} if rtl != RTL_FOLDER else {}

    def distinct_jobs(self, lines: Iterable[tuple[Line, int]]) -> list[tuple[Line, Job]]:
        """Return the jobs of some lines with their seeds, each with the first line that has it.

        A test that has counted toggles has counted all the rest too.
        """
        found: dict[tuple[str, str], tuple[Line, Job]] = {}
        for line, seed in lines:
            for job in self.jobs(line, seed):
                found.setdefault((job.group.removesuffix("-toggles"), job.name), (line, job))
        return list(found.values())

    def jobs(self, line: Line, seed: int) -> Iterator[Job]:
        """Yield a job for each test, proof or file of tests in a line, on each of its builds."""
        given = line.variables
        if line.target == "lint":
            yield self._target("checks", "lint", "lint", **given)
        elif line.target == "formal":
            for name in (proof.name for proof in PROOFS):
                yield self._target("checks", f"proof {name}", "formal", PROOF=name, JOBS="1")
        elif line.target == "pytest":
            yield from map(self._pytest, sorted(PROJECT_ROOT.glob("[!.]*/tests/**/test_*.py")))
        else:
            named = given.pop("BUILD", "default")
            for build in build_names() if named == "all" else split_list(named):
                yield from self._on_build(line.target, build, seed, given)

    def _on_build(self, target: str, build: str, seed: int, given: dict[str, str]) -> Iterator[Job]:
        if target == "baseline":
            yield self._on_harness("baseline", build, CHECK="1")
        elif target == "soak":
            yield self._on_harness("soak", build, SEED=str(seed), **given)
        else:
            simulator, more = given.get("SIM", "verilator"), dict(given)
            if (simulator, build) == ("verilator", "default"):
                more.setdefault("COVERAGE", self.coverage)
            yield from self.simulations(simulator, build, seed, more.pop("TEST", ""), **more)

    def simulations(
        self, simulator: str, build: str, seed: int, tests: str = "", **more: str
    ) -> Iterator[Job]:
        """Yield the tests that `make sim` would run with these variables."""
        given = {"SIM": simulator, "BUILD": build, "SEED": str(seed), **more, **self._rtl_variable}
        request = Request.from_variables(given)
        group = f"{simulator}-{Path(build).stem}-seed-{seed}"
        group += "-toggles" * (request.model.coverage == "toggles") + "-flat" * request.model.flat
        for entry in select(tests, request.settings):
            yield Simulation(request, entry, group, self.folder / group / entry.name)

    def run(
        self,
        target: str,
        title: str,
        jobs: Sequence[Job],
        workers: Workers,
        *,
        keep_going: bool = True,
    ) -> bool:
        """Run the jobs, print the failures and the tables, and write the page."""
        require("verilator", "verilator_coverage", cpp_compiler(), "iverilog", "vvp")
        started, page_folder = time.monotonic(), self.folder / "coverage"
        check_page(page_folder)
        record = Record.begin(self.folder, target, title, jobs, self.rtl)
        say(f"make {target}: {title}; {len(jobs)} jobs, {workers}")
        results = record.run(jobs, workers, keep_going=keep_going)

        print(report.failures(results))
        print(f"{title}\nlogs and junit.xml: {shown(self.folder)}\n")
        if passed := keep_going or report.overall(results) is not Verdict.FAILED:
            print(report.closing_table(results), end="\n\n")
            for result in results:
                if result.outcome.remark:
                    print(f"{result.name} ({result.group}): {result.outcome.remark}")
            passed = summarise(record, page_folder)
        elif left := sum(result.verdict is Verdict.INTERRUPTED for result in results):
            print(f"{left} of {len(jobs)} jobs were left out; KEEP_GOING=1 runs them all")
        minutes, seconds = divmod(round(time.monotonic() - started), 60)
        print(f"make {target}: {'passed' if passed else 'FAILED'}, in {minutes} min {seconds} s")
        return passed

    def _pytest(self, file: Path) -> Job:
        """Run a file's tests, the long ones too, and keep the verdict of each for the testplan."""
        path = file.relative_to(PROJECT_ROOT)
        name = ".".join(part for part in path.with_suffix("").parts if part != "tests")
        folder = self.folder / "pytest" / name
        arguments = ["pytest", "-q", "-m", "", f"--junitxml={folder / PYTEST_RESULTS}", str(path)]
        job = TargetJob("pytest", name, folder, arguments, f".venv/bin/pytest -m '' {path}")
        job.files += (PYTEST_RESULTS,)
        return job

    def _on_harness(self, target: str, build: str, **variables: str) -> Job:
        job = self._target(f"harness-{build}", target, target, BUILD=build, **variables)
        job.longest_seconds = _HARNESS_SECONDS + int(variables.get("FRAMES", "0")) // 5
        model = Model(load_build(build), self.rtl)
        job.preparation = Preparation(model, partial(harness.link, model))
        return job

    def _target(self, group: str, name: str, target: str, **given: str) -> TargetJob:
        given |= self._rtl_variable
        words = [f"{key}={value}" for key, value in given.items()]
        folder, replay = self.folder / group / name, make_command(target, given)
        return TargetJob(group, name, folder, ["udec_sim", target, *words], replay)
