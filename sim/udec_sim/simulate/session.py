"""One `make sim` or `udec sim`, from its options to its closing table."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from udec.errors import UdecError
from udec_sim.jobs import report
from udec_sim.jobs.job import Job, Verdict
from udec_sim.jobs.record import Record
from udec_sim.jobs.workers import Workers, say
from udec_sim.simulate.options import OPTIONS
from udec_sim.simulate.request import Request
from udec_sim.simulate.runner import Simulation, Skipped, libpython
from udec_sim.simulate.selection import Entry, describe, project_tests, select
from udec_sim.simulate.spelling import with_flags
from udec_sim.support.command import Command, Variables, command
from udec_sim.support.folders import shown, work_folder
from udec_sim.toolchain.tools import require


@command("make help")
def usage() -> bool:
    """List the options of `make sim`, and its tests."""
    lines = (f"  {name + '=':<10}{option}" for name, option in OPTIONS.items())
    print("The options of `make sim` are:", *lines, "", describe(project_tests()), sep="\n")
    return True


@partial(Command, "make sim", OPTIONS)
def simulate(variables: Variables) -> bool:
    """Run the tests that the variables choose, report on them, and tell whether they passed."""
    return _run(Request.from_variables(variables)) is Verdict.PASSED


def simulate_from_flags(variables: Variables) -> Verdict:
    """Do the same for `udec sim`, whose messages must name its flags."""
    try:
        return _run(replace(Request.from_variables(variables), from_flags=True))
    except UdecError as error:
        raise UdecError(with_flags(str(error), OPTIONS)) from None


def _run(request: Request) -> Verdict:
    settings = request.settings
    entries = select(request.variables.get("TEST", ""), settings)
    require(*request.simulator.programs())
    libpython()
    folder = _results_folder(request).resolve()
    jobs = [_job(request, entry, folder / entry.name) for entry in entries]

    title = f"{request.simulator.name}, build {settings.build.name}, seed {settings.seed}"
    record = Record.begin(folder, "sim", title, jobs, request.model.rtl)
    say(title)
    results = record.run(jobs, Workers(request.jobs))

    print(report.failures(results))
    for result in results:
        if result.outcome.remark:
            print(f"{result.name}: {result.outcome.remark}")
    print(title)
    print(f"logs{', waveforms' * request.model.waves} and junit.xml: {shown(folder)}\n")
    print(report.closing_table(results))
    return report.overall(results)


def _results_folder(request: Request) -> Path:
    if "OUT" in request.variables:
        return Path(request.variables["OUT"])
    if request.from_flags:
        return Path("build", "sim", request.label)
    return work_folder("sim", request.label)


def _job(request: Request, entry: Entry, folder: Path) -> Job:
    # Asking now spares a compile, and turns a code that the build cannot hold into one line.
    if reason := entry.test.why_not(request.settings):
        reason = with_flags(reason, OPTIONS) if request.from_flags else reason
        return Skipped(request.label, entry.name, folder, reason)
    return Simulation(request, entry, request.label, folder)
