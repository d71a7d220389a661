"""`make gate`: the check on every change. The same commit always gets the same verdict."""

import hashlib
import shutil
import subprocess
from collections.abc import Sequence
from pathlib import Path

from udec_sim.jobs.job import Job
from udec_sim.jobs.workers import Workers
from udec_sim.rtl.copies import RTL, rtl_of_every_build
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import FIXED_SEED, GATE_LIST, Line, read_list, seeded
from udec_sim.support.command import JOBS, SEED, Option, command, switch
from udec_sim.support.folders import PROJECT_ROOT, work_folder

BUILDS = ("default", "small", "slim")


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
    """Return each job with its line."""
    return campaign.distinct_jobs(seeded(lines, [own_seed]))


@command(
    "make gate",
    SEED=Option("in place of the one that is derived from the commit", read=SEED.read),
    KEEP_GOING=Option("1 runs every job, even after a failure", "0", switch),
    JOBS=JOBS,
    RTL=RTL,
    OUT=Option("a folder for the results (the default is build/gate)"),
)
def gate(seed: int | None, keep_going: bool, jobs: int, rtl: str, out: str) -> bool:
    """Run the gate."""
    own_seed = commit_seed() if seed is None else seed
    campaign = Campaign(Path(out or work_folder("gate")).resolve(), rtl_of_every_build(rtl))
    work = [job for _, job in gate_jobs(campaign, own_seed, read_list(GATE_LIST))]
    title = f"seeds {FIXED_SEED} and {own_seed}"
    return campaign.run("gate", title, work, Workers(jobs), keep_going=keep_going)
