"""`make mutate`: draws the faults, hunts them, and reports."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from pathlib import Path

from udec.support.writing import write_file
from udec_sim.jobs.cluster import SCHEDULER, chosen_workers
from udec_sim.jobs.workers import say
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff import gate
from udec_sim.signoff.job_list import GATE_LIST, read_list
from udec_sim.signoff.mutate import score
from udec_sim.signoff.mutate.draw import all_sites, draw, sites_by_build
from udec_sim.signoff.mutate.equivalents import excuse, read_equivalents
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.signoff.mutate.hunt import Hunt
from udec_sim.signoff.mutate.progress import PROGRESS_FILE, Progress, digest_of
from udec_sim.signoff.mutate.score import Account, Fate
from udec_sim.simulate.spelling import make_command
from udec_sim.support.command import JOBS, SEED, Option, command, positive
from udec_sim.support.folders import shown, work_folder
from udec_sim.toolchain.tools import cpp_compiler, require


@command(
    "make mutate",
    SEED=SEED,
    COUNT=Option("faults to draw", "100", positive),
    JOBS=JOBS,
    SCHEDULER=SCHEDULER,
)
def mutate(seed: int, count: int, jobs: int, scheduler: str) -> bool:
    """Draw the faults, hunt those that are still open, and report."""
    lines, equivalents = read_list(GATE_LIST), read_equivalents()
    require("verilator", cpp_compiler(), "iverilog", "vvp", "yosys", "yosys-abc")
    by_build = sites_by_build(RTL_FOLDER, gate.BUILDS)
    sites = all_sites(by_build)
    files = {build: {site[0].file for site in own} for build, own in by_build.items()}
    faults = draw(sites, seed, count)
    title = f"make mutate SEED={seed} COUNT={count}: drawn from {len(sites):,} sites"
    say(title)

    folder = work_folder("mutate", f"seed-{seed}")
    progress = _resumed(folder / PROGRESS_FILE)
    excuses = [excuse(fault, equivalents) for fault in faults]
    with closing(chosen_workers(jobs, scheduler)) as workers:
        hunt = Hunt(RTL_FOLDER, faults, folder, progress, lines, workers, files)
        hunt.run([at for at, reason in enumerate(excuses, start=1) if not reason])

    accounts = list(_accounts(hunt, faults, excuses, progress.gate_seed))
    passed, verdict = score.verdict(accounts)
    summary, report = [score.by_folder(accounts), verdict], folder / "report.txt"
    by_fate = (each for fate in reversed(Fate) for each in accounts if each.fate is fate)
    write_file(report, "\n\n".join([title, *summary, *map(str, by_fate)]) + "\n")
    survivors = (str(account) for account in accounts if account.fate is Fate.SURVIVED)
    print(*survivors, f"{title}\nevery fault: {shown(report)}", *summary, sep="\n\n")
    return passed


def _resumed(path: Path) -> Progress:
    digest = digest_of(RTL_FOLDER)
    progress = Progress.load(path, digest)
    if path.exists():
        say("resuming" if progress else "the RTL or the tests have changed: starting afresh")
    return progress or Progress(digest, gate.commit_seed())


def _accounts(
    hunt: Hunt, faults: Sequence[Fault], excuses: Sequence[str], gate_seed: int
) -> Iterator[Account]:
    for at, (fault, reason) in enumerate(zip(faults, excuses, strict=True), start=1):
        mutant = hunt.mutant(at)
        left = len(set(hunt.jobs(at)) - set(mutant.passed))
        passed = f"passed {len(mutant.passed)} of {len(mutant.passed) + left} jobs"
        if mutant.caught_by:
            yield Account(at, fault, Fate.CAUGHT, f"{mutant.caught_by}: {mutant.finding}")
        elif mutant.unchanged:
            yield Account(at, fault, Fate.PROVED, f"no change in {', '.join(mutant.unchanged)}")
        elif reason:
            yield Account(at, fault, Fate.ARGUED, f"{reason} (It {passed}.)")
        elif left:
            yield Account(at, fault, Fate.UNFINISHED, passed)
        else:
            replay = {"SEED": str(gate_seed), "RTL": shown(hunt.edited_rtl(at))}
            yield Account(at, fault, Fate.SURVIVED, f"replay: {make_command('gate', replay)}")
