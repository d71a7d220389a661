"""`make gate`: the check on every change. The same commit always gets the same verdict."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

from udec_sim.folders import PROJECT_ROOT, work_folder
from udec_sim.jobs.job import Job
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.campaign import Campaign
from udec_sim.simulate.request import rtl_of_every_build
from udec_sim.variables import Variables, jobs, run_target, seed

VARIABLES = {
    "SEED": "in place of the one that is derived from the commit",
    "JOBS": "jobs to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "OUT": "a folder for the results (the default is build/gate)",
}
BUILDS = ("default", "small")
FIXED_SEED = 1

_SOAK_FRAMES = 250
_RANDOM = "RandomOptions,MatrixShapes,RandomPermutations,RandomMatrices,Resets"
# What `small` does differently: several rounds in a layer, other widths, and a mode left out.
_ON_SMALL = (
    "Standards,LongestFrames,MatrixShapes,ParityStop,LoadedProgram,BadInput,IllegalBits,"
    "BadPrograms,ViterbiForms,Streaming,Isolation"
)
# Icarus is here for its X, so these are the tests that reach each mode, fault and reset.
_ON_ICARUS = (
    "Standards,MatrixShapes,RandomPermutations,RandomMatrices,TableLoading,StopRules,Registers,"
    "BadInput,BadPrograms,Resets,ViterbiForms,Streaming,Trellises,CheckNodeFrames,"
    "Kernel,CheckNodes,AddressGenerator,Network"
)


def commit_seed(root: Path = PROJECT_ROOT) -> int:
    """Derive a seed from the commit, or outside a git checkout from the text of the RTL."""
    identity = b""
    if (root / ".git").exists() and shutil.which("git"):
        command = ["git", "rev-parse", "--quiet", "--verify", "HEAD"]
        identity = subprocess.run(command, cwd=root, capture_output=True, check=False).stdout
    sources = sorted((root / RTL_FOLDER.name).rglob("*.sv"))
    identity = identity or b"".join(path.read_bytes() for path in sources)
    return FIXED_SEED + 1 + int(hashlib.sha256(identity).hexdigest(), 16) % 10**8


def fast_simulations(campaign: Campaign, own_seed: int, coverage: str) -> Iterator[Job]:
    """Yield the gate's jobs on Verilator. The fixed seed alone reaches the coverage floors."""
    yield from campaign.simulations("verilator", "default", FIXED_SEED, COVERAGE=coverage)
    yield from campaign.simulations("verilator", "small", FIXED_SEED, _ON_SMALL)
    for build in BUILDS:
        yield campaign.cycles(build)
        yield campaign.soak(build, own_seed, _SOAK_FRAMES)
    yield from campaign.simulations(
        "verilator", "default", FIXED_SEED, "Closure", COVERAGE=coverage
    )
    if own_seed != FIXED_SEED:
        yield from campaign.simulations(
            "verilator", "default", own_seed, _RANDOM, COVERAGE=coverage
        )
    yield from campaign.simulations("verilator", "small", own_seed, "Closure")


def slow_simulations(campaign: Campaign, own_seed: int) -> Iterator[Job]:
    """Yield the gate's jobs on Icarus."""
    yield from campaign.simulations("icarus", "default", FIXED_SEED, _ON_ICARUS)
    yield from campaign.simulations("icarus", "small", FIXED_SEED, "Standards,MatrixShapes")
    for build in BUILDS if own_seed != FIXED_SEED else ():
        yield from campaign.simulations("icarus", build, own_seed, "RandomOptions")


def gate(variables: Variables) -> bool:
    """Run the gate."""
    own_seed = seed(variables, default=str(commit_seed()))
    folder = Path(variables.get("OUT") or work_folder("gate")).resolve()
    campaign = Campaign(folder, rtl_of_every_build(variables))
    work = [
        campaign.lint(),
        *fast_simulations(campaign, own_seed, "lines"),
        *slow_simulations(campaign, own_seed),
    ]
    return campaign.run("gate", f"seeds {FIXED_SEED} and {own_seed}", work, jobs(variables))


if __name__ == "__main__":
    sys.exit(run_target("gate", VARIABLES, gate))
