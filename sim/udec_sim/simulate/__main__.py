"""`python -m udec_sim.simulate [VARIABLE=VALUE ...]`, which `make sim` calls."""

import sys
from pathlib import Path

from udec_sim.jobs import report
from udec_sim.jobs.job import Job, Verdict
from udec_sim.jobs.pool import say
from udec_sim.jobs.record import Record
from udec_sim.simulate.request import VARIABLES, Request
from udec_sim.simulate.runner import Simulation, Skipped
from udec_sim.simulate.selection import Entry, describe, project_tests, select
from udec_sim.tools import require, work_folder
from udec_sim.variables import Variables, run_target


def simulate(variables: Variables) -> bool:
    """Run the tests that the variables choose, and report on them."""
    request = Request.from_variables(variables)
    settings = request.settings
    entries = select(variables.get("TEST", ""), settings)
    require(*request.simulator.programs)
    folder = Path(variables.get("OUT") or work_folder("sim", request.label)).resolve()
    jobs = [_job(request, entry, folder / entry.name) for entry in entries]

    title = f"{request.simulator.name}, build {settings.build.name}, seed {settings.seed}"
    record = Record.begin(folder, "sim", title, jobs, request.rtl)
    say(title)
    results = record.run(jobs, request.jobs)

    print(report.failures(results))
    for result in results:
        if result.outcome.remark:
            print(f"{result.name}: {result.outcome.remark}")
    print(title)
    print(f"logs{', waveforms' * request.waves} and junit.xml: {report.shown(folder)}\n")
    print(report.table(results))
    return report.overall(results) is Verdict.PASSED


def _job(request: Request, entry: Entry, folder: Path) -> Job:
    # Asking now spares a compile, and turns a code that the build cannot hold into one line.
    if reason := entry.test.why_not(request.settings):
        return Skipped(request.label, entry.name, folder, reason)
    return Simulation(request, entry, request.label, folder)


if __name__ == "__main__":
    status = run_target("sim", VARIABLES, simulate)
    if sys.argv[1:] == ["--help"]:
        print(f"\n{describe(project_tests())}")
    sys.exit(status)
