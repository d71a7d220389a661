"""Line, branch, assertion and toggle coverage, as Verilator counts it."""

from collections import Counter
from collections.abc import Mapping, Sequence
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from udec.errors import UdecError
from udec.support.writing import Drafts
from udec_sim.rtl.assertions import find_assertions
from udec_sim.toolchain.tools import require, run_captured


class Metric(StrEnum):
    """What a point is of."""

    LINE = "line"
    BRANCH = "branch"
    ASSERTION = "assertion"
    TOGGLE = "toggle"


class CodePoint(NamedTuple):
    """A place in the source. All the instances of a module share their points.

    Attributes:
        file: Its path within the RTL's folder.
        name: The arm of a branch, such as `else`; a bit and a direction, such as `a[3]:0->1`; or
            an assertion's message.
    """

    metric: Metric
    file: str
    line: int
    column: int
    name: str


def merge(parts: Sequence[Path], total: Path, *, keep: bool) -> None:
    """Move Verilator's files into `total`, or with `keep` make it their sum."""
    if not parts:
        return
    require("verilator_coverage")
    with Drafts() as drafts:
        files = [drafts.draft(total), *parts, *[total] * (total.exists() and not keep)]
        run = run_captured(["verilator_coverage", "--write", *files])
        if run.returncode:
            reason = run.stdout.partition("\n")[0]
            raise UdecError(f"cannot merge the coverage into {total}: {reason or run.returncode}")
        for part in () if keep else parts:
            drafts.remove(part)


def read_counts(path: Path, sources: Mapping[str, str]) -> Counter[CodePoint]:
    """Return how often each point of these RTL files was hit.

    The assertions come from the text, so one that the build leaves out shows as never checked.
    """
    by_name = {Path(file).name: file for file in sources}
    assertions = {
        (file, line): CodePoint(Metric.ASSERTION, file, line, 0, message)
        for file, line, message in find_assertions(sources)
    }
    counts = Counter(dict.fromkeys(assertions.values(), 0))
    with path.open(errors="replace") as lines:
        for line in lines:
            if line.startswith("C '"):
                keys, _, hits = line[4:].rpartition("' ")
                fields = dict(pair.split("\2") for pair in keys.split("\1"))
                if file := by_name.get(fields["f"].rpartition("/")[2]):
                    place = file, int(fields["l"]), int(fields["n"])
                    point = CodePoint(Metric(fields["t"]), *place, fields["o"])
                    if (point.metric, point.name) == (Metric.LINE, "if"):  # see `as_branches`
                        point = assertions.get((file, point.line), point)
                    counts[point] += int(hits)
    return counts
