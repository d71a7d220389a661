"""`make regress`: all that the testplan names, on every build, with several seeds."""

import shlex
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from udec_sim.jobs.cluster import SCHEDULER, chosen_workers
from udec_sim.jobs.job import Job
from udec_sim.rtl.copies import RTL, rtl_of_every_build
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import REGRESSION_LIST, Line, read_list, seeded
from udec_sim.support.command import JOBS, SEED, Option, command, positive
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.tools import require


def regression(campaign: Campaign, seeds: Sequence[int], vectors: str) -> list[Job]:
    """Return the jobs."""
    lines = read_list(REGRESSION_LIST)
    if vectors:
        builds = "BUILD=large,nr,satellite"
        outside = ["sim", builds, "TEST=OutsideCodewords", f"VECTORS={vectors}"]
        lines.insert(0, Line(shlex.join(outside), seed="own"))
    return [job for _, job in campaign.distinct_jobs(seeded(lines, seeds))]


@command(
    "make regress",
    SEED=SEED._replace(meaning="the first seed, or `random`"),
    SEEDS=Option("how many seeds", "6", positive),
    JOBS=JOBS,
    SCHEDULER=SCHEDULER,
    RTL=RTL,
    VECTORS=Option("a folder of other encoders' codewords, to run OutsideCodewords too"),
    OUT=Option("a folder for the results (the default is build/regress)"),
)
def regress(
    seed: int, seeds: int, jobs: int, scheduler: str, rtl: str, vectors: str, out: str
) -> bool:
    """Run the regression."""
    campaign = Campaign(Path(out or work_folder("regress")).resolve(), rtl_of_every_build(rtl))
    work = regression(campaign, range(seed, seed + seeds), vectors)
    title = f"seeds {seed} to {seed + seeds - 1}" if seeds > 1 else f"seed {seed}"
    require("yosys", "yosys-abc")
    with closing(chosen_workers(jobs, scheduler)) as workers:
        return campaign.run("regress", title, work, workers)
