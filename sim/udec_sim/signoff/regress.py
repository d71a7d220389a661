"""`make regress`: all that the plan names, on every build, with several seeds."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import cycle, islice
from pathlib import Path

from udec_sim.jobs.cluster import SCHEDULER, chosen_workers
from udec_sim.jobs.job import Job
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import FIXED_SEED, REGRESSION_LIST, Line, read_list
from udec_sim.simulate.request import rtl_of_every_build
from udec_sim.support.folders import work_folder
from udec_sim.support.variables import Variables, number, run_target, seed
from udec_sim.toolchain.tools import require

VARIABLES = {
    "SEED": "the first seed (the default is 1), or `random`",
    "SEEDS": "how many seeds (the default is 6)",
    "JOBS": "jobs to run at once (the default is one for each core)",
    "SCHEDULER": SCHEDULER,
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "VECTORS": "a folder of other encoders' codewords, to run OutsideCodewords too",
    "OUT": "a folder for the results (the default is build/regress)",
}


def regression(campaign: Campaign, seeds: Sequence[int], vectors: str) -> list[Job]:
    """Return the jobs, none of them twice."""
    found: dict[Path, Job] = {}
    for line, own_seed in _seeded(read_list(REGRESSION_LIST), seeds):
        for job in campaign.jobs(line, own_seed):
            found.setdefault(job.folder, job)
    outside = campaign.simulations(
        "verilator", "large", seeds[0], "OutsideCodewords", VECTORS=vectors
    )
    return [*(outside if vectors else ()), *found.values()]


def _seeded(lines: Sequence[Line], seeds: Sequence[int]) -> Iterator[tuple[Line, int]]:
    """The lines that take turns go round again until every seed has been used."""
    turns, next_seed = [line for line in lines if line.seed == "turn"], cycle(seeds)
    for line in (*lines, *islice(cycle(turns), max(len(seeds) - len(turns), 0))):
        if line.seed == "turn":
            yield line, next(next_seed)
        else:
            yield line, FIXED_SEED if line.seed == "fixed" else seeds[0]


def regress(variables: Variables) -> bool:
    """Run the regression."""
    first, count = seed(variables), number("SEEDS", variables.get("SEEDS", "6"), least=1)
    folder = Path(variables.get("OUT") or work_folder("regress")).resolve()
    campaign = Campaign(folder, rtl_of_every_build(variables))
    work = regression(campaign, range(first, first + count), variables.get("VECTORS", ""))
    title = f"seeds {first} to {first + count - 1}" if count > 1 else f"seed {first}"
    require("yosys", "yosys-abc")
    with closing(chosen_workers(variables)) as workers:
        return campaign.run("regress", title, work, workers)


if __name__ == "__main__":
    sys.exit(run_target("regress", VARIABLES, regress))
