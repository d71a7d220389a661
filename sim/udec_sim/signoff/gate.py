"""`make gate`: the check on every change. The same commit always gets the same verdict."""

import hashlib
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from udec_sim.jobs.job import Job
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import FIXED_SEED, GATE_LIST, Line, read_list
from udec_sim.simulate.request import rtl_of_every_build
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.support.variables import Variables, choice, jobs, run_target, seed

VARIABLES = {
    "SEED": "in place of the one that is derived from the commit",
    "KEEP_GOING": "1 runs every job, even after a failure",
    "JOBS": "jobs to run at once (the default is one for each core)",
    "RTL": "a folder to take the RTL from, in place of rtl/",
    "OUT": "a folder for the results (the default is build/gate)",
}
BUILDS = ("default", "small")


def commit_seed(root: Path = PROJECT_ROOT) -> int:
    """Derive a seed from the commit, or outside a git checkout from the text of the RTL."""
    identity = b""
    if (root / ".git").exists() and shutil.which("git"):
        command = ["git", "rev-parse", "--quiet", "--verify", "HEAD"]
        identity = subprocess.run(command, cwd=root, capture_output=True, check=False).stdout
    sources = sorted((root / RTL_FOLDER.name).rglob("*.sv"))
    identity = identity or b"".join(path.read_bytes() for path in sources)
    return FIXED_SEED + 1 + int(hashlib.sha256(identity).hexdigest(), 16) % 10**8


def gate_jobs(campaign: Campaign, own_seed: int, lines: Sequence[Line]) -> list[tuple[Line, Job]]:
    """Return each job with its line. If the two seeds are one, no job comes twice."""
    found: dict[Path, tuple[Line, Job]] = {}
    for line in lines:
        for job in campaign.jobs(line, FIXED_SEED if line.seed == "fixed" else own_seed):
            found.setdefault(job.folder, (line, job))
    return list(found.values())


def gate(variables: Variables) -> bool:
    """Run the gate."""
    own_seed = seed(variables, default=str(commit_seed()))
    keep_going = choice("KEEP_GOING", variables.get("KEEP_GOING", "0"), ["0", "1"]) == "1"
    folder = Path(variables.get("OUT") or work_folder("gate")).resolve()
    campaign = Campaign(folder, rtl_of_every_build(variables))
    work = [job for _, job in gate_jobs(campaign, own_seed, read_list(GATE_LIST))]
    title, workers = f"seeds {FIXED_SEED} and {own_seed}", Workers(jobs(variables))
    return campaign.run("gate", title, work, workers, keep_going=keep_going)


if __name__ == "__main__":
    sys.exit(run_target("gate", VARIABLES, gate))
