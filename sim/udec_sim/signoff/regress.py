"""`make regress`: all that the plan names, on every build, with several seeds."""

import sys
from collections.abc import Iterator, Sequence
from pathlib import Path

from udec.builds import build_names
from udec_sim.folders import work_folder
from udec_sim.formal import PROOFS
from udec_sim.jobs.job import Job
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.gate import FIXED_SEED
from udec_sim.simulate.request import rtl_of_every_build
from udec_sim.tools import require
from udec_sim.variables import Variables, jobs, number, run_target, seed

VARIABLES = {
    "SEED": "the first seed (the default is 1), or `random`",
    "SEEDS": "how many seeds (the default is 6)",
    "JOBS": "jobs to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "VECTORS": "a folder of other encoders' codewords, to run OutsideCodewords too",
    "OUT": "a folder for the results (the default is build/regress)",
}

_SOAK_FRAMES = 500
# Counting toggles is several times slower, so it is done for the tests that reach furthest.
# They keep the fixed seed, so that the floors of the code coverage do not depend on luck.
_WITH_TOGGLES = (
    "Closure,Limits,LongestFrames,MatrixShapes,BadInput,BadPrograms,ProgramFlow,Registers,"
    "RandomMatrices,TableLoading,BlockCorners,Streaming,LongStreams,Trellises,CheckNodeFrames"
)
_ON_ICARUS = "Standards,RandomOptions,MatrixShapes,BadInput,Resets"
_IN_FULL = {
    "default": "AllSizes",
    "small": "ResetInEveryCycle",
    "large": "AllLdpcCodes,LargeMatrices",
}
"""The builds that run every test, each with its long ones."""
# The other builds take minutes each to compile, and differ mainly in their networks. So their
# testbench runs under Icarus, and Verilator has them in the harness.
_ON_OTHERS = "RandomOptions,Network"
_ON_KAUTZ22 = "RandomMatrices,TableLoading,BadInput,Resets"
_ON_35_NODES = "lte-turbo-6144,wifi-ldpc-1944-1/2"


def regression(campaign: Campaign, seeds: Sequence[int], vectors: str) -> Iterator[Job]:
    """Yield the jobs, the longest first so that no core is left idle at the end.

    Each of `_IN_FULL` runs every test with one seed, and `Closure` with another. They take the
    seeds in turn, so more seeds mean more of both. `large` is the slowest to simulate, so on its
    first turn each test has only its first round.
    """
    first, builds = seeds[0], list(_IN_FULL)

    def on_verilator(build: str, seed: int, tests: str = "", **more: str) -> Iterator[Job]:
        coverage = "lines" if build == "default" else "none"
        return campaign.simulations("verilator", build, seed, tests, COVERAGE=coverage, **more)

    yield campaign.pytest()
    yield from campaign.simulations(
        "verilator", "default", FIXED_SEED, _WITH_TOGGLES, COVERAGE="toggles"
    )
    for build, tests in _IN_FULL.items():
        yield from on_verilator(build, first, tests)
    if vectors:
        yield from on_verilator("large", first, "OutsideCodewords", VECTORS=vectors)

    for turn in range(max(len(seeds), 2 * len(builds))):
        build, tests = builds[turn // 2 % len(builds)], "Closure" * (turn % 2)
        own_seed, is_brief = seeds[turn % len(seeds)], turn == 2 * builds.index("large")
        done = _WITH_TOGGLES.split(",") if (build, own_seed) == ("default", FIXED_SEED) else []
        turn_jobs = on_verilator(build, own_seed, tests, DEPTH="quick" if is_brief else "full")
        yield from (job for job in turn_jobs if job.name not in done)
    yield from campaign.simulations("icarus", "kautz22", first, _ON_KAUTZ22)
    yield from campaign.simulations(
        "icarus", "examples/builds/kautz35.toml", first, CODE=_ON_35_NODES
    )
    for turn, build in enumerate(build_names()):
        own_seed = seeds[-1 - turn % len(seeds)]
        tests = _ON_ICARUS * (build != "default") if build in builds else _ON_OTHERS
        yield from campaign.simulations("icarus", build, own_seed, tests)
        yield campaign.soak(build, own_seed, _SOAK_FRAMES)
        yield campaign.cycles(build)
    yield from (campaign.proof(proof.name) for proof in PROOFS)
    yield campaign.lint()


def regress(variables: Variables) -> bool:
    """Run the regression."""
    first, count = seed(variables), number("SEEDS", variables.get("SEEDS", "6"), least=1)
    folder = Path(variables.get("OUT") or work_folder("regress")).resolve()
    campaign = Campaign(folder, rtl_of_every_build(variables))
    work = list(regression(campaign, range(first, first + count), variables.get("VECTORS", "")))
    title = f"seeds {first} to {first + count - 1}" if count > 1 else f"seed {first}"
    require("yosys", "yosys-abc")
    return campaign.run("regress", title, work, jobs(variables))


if __name__ == "__main__":
    sys.exit(run_target("regress", VARIABLES, regress))
