"""The speed of `udec ber` on one core, beside the first release if the history has it.

Each tree runs in a process of its own. They take turns, so that a busy machine slows them alike.
"""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from typing import NamedTuple

from tabulate import tabulate

import udec
from udec.errors import UdecError
from udec.support.shipped import ROOT

FIRST_RELEASE = "2bfcb12"
_WARM_UP_FRAMES = 128
# A short run first loads the kernels. The memory is the process's peak, in kilobytes.
_TIMER = f"""
import contextlib, io, resource, sys, time
from udec.cli import main
for frames in ({_WARM_UP_FRAMES}, sys.argv[1]):
    start = time.process_time()
    with contextlib.redirect_stdout(io.StringIO()):
        status = main([*sys.argv[2:], *f"--max-frames {{frames}} --errors {{frames}}".split()])
    if status:
        sys.exit(status)
print(time.process_time() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


class Case(NamedTuple):
    """A code, and an Eb/N0 for BPSK and for 64-QAM at which it loses about one frame in 1,000.

    frames: for the first release. Today's tree gets ten times as many.
    """

    code: str
    bpsk_db: float
    qam_db: float
    frames: int


CASES = (
    Case("lte-turbo-6144", 0.9, 4.8, 640),
    Case("wimax-ldpc-2304-1/2", 2.1, 7.9, 6400),
    Case("cc-wifi-1000", 4.5, 10.0, 2560),
)


class Cost(NamedTuple):
    """Of one run."""

    frames_a_second: float
    megabytes: float


def cost(library: Path, frames: int, words: Sequence[object]) -> Cost:
    """Run `udec ber` from the folder that holds a tree's package."""
    command = [sys.executable, "-c", _TIMER, str(frames), "ber", "--workers=1", *map(str, words)]
    environment = os.environ | {"PYTHONPATH": str(library), "OPENBLAS_NUM_THREADS": "1"}
    run = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    if run.returncode:
        raise UdecError(f"udec ber failed in {library}: {run.stderr.strip().splitlines()[-1]}")
    seconds, kilobytes = map(float, run.stdout.split())
    return Cost(frames / seconds, kilobytes / 1000)


def exported(revision: str, folder: Path) -> Path | None:
    """Write out a revision's library, and return the folder of its package, if git can."""
    try:
        archive = ["git", "archive", revision, "refmodel/udec"]
        packed = subprocess.check_output(archive, cwd=ROOT, stderr=subprocess.DEVNULL)
        subprocess.run(["tar", "-x"], input=packed, cwd=folder, check=True)
    except (OSError, subprocess.CalledProcessError):
        return None
    return folder / "refmodel"


def row(case: Case, earlier: Path | None, rounds: int) -> dict[str, str]:
    """Give medians. Each ratio is taken within a round."""
    today, plain = Path(udec.__path__[0]).parent, (case.code, "--ebn0", case.bpsk_db)
    qam = (case.code, "--ebn0", case.qam_db, "--modulation", "64qam")
    speeds, gains, shares = [], [], []
    for _ in range(rounds):
        speeds.append((ours := cost(today, 10 * case.frames, plain)).frames_a_second)
        shares.append(cost(today, 10 * case.frames, qam).frames_a_second / speeds[-1])
        if earlier:
            gains.append(speeds[-1] / cost(earlier, case.frames, plain).frames_a_second)
    return {
        "code": case.code,
        "frames/s": f"{median(speeds):,.0f}",
        f"over {FIRST_RELEASE}": _with_range(gains, ".1f"),
        "64-QAM over BPSK": _with_range(shares, ".2f"),
        "MB": f"{cost(today, case.frames, plain).megabytes:.0f}",
        "MB, 10 times the frames": f"{ours.megabytes:.0f}",
    }


def beside_the_first_release(rounds: int) -> str:
    """Time every case."""
    with TemporaryDirectory() as folder:
        earlier = exported(FIRST_RELEASE, Path(folder))
        rows = [row(case, earlier, rounds) for case in CASES]
    missing = (
        "" if earlier else f"\nThere is no ratio, since git does not have {FIRST_RELEASE} here."
    )
    table = tabulate(rows, headers="keys", disable_numparse=True)
    return f"udec ber, in CPU time on one core\n{table}{missing}"


def _with_range(values: list[float], form: str) -> str:
    if not values:
        return "-"
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"
