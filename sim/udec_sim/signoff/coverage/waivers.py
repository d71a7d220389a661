"""Points of the code coverage that no stimulus can reach, each with its reason."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path

from udec_sim.signoff.coverage.code import CodePoint, Metric
from udec_sim.support.command import choice
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT

WAIVERS_FILE = PROJECT_ROOT / "tb" / "waivers.toml"


@dataclass(frozen=True, eq=False)
class Waiver:
    """It names a line by its text, so that it survives an edit elsewhere but not one to that line.

    Attributes:
        source: A part of the line's text.
        points: Names of arms or bits, in which * stands for anything and [7:4] for each of those
            bits. With none, it takes all.
    """

    kind: str
    file: str
    source: str
    reason: str
    points: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        choice("kind", self.kind, list(Metric))

    def among(self, points: Iterable[CodePoint], sources: Mapping[str, str]) -> list[CodePoint]:
        """Return the points that the waiver matches."""
        lines = sources.get(self.file, "").splitlines()
        pattern = re.compile("|".join(map(_as_regex, self.points or "*")))
        return [
            point
            for point in points
            if (point.metric, point.file) == (self.kind, self.file)
            and self.source in lines[point.line - 1]
            and pattern.fullmatch(point.name)
        ]


def _as_regex(name: str) -> str:
    def bits(found: re.Match[str]) -> str:
        low, high = sorted(map(int, found.groups()))
        return rf"\[({'|'.join(map(str, range(low, high + 1)))})\]"

    return re.sub(r"\\\[(\d+):(\d+)\\\]", bits, ".*".join(map(re.escape, name.split("*"))))


def read_waivers(path: Path = WAIVERS_FILE) -> list[Waiver]:
    """Read a file of waivers."""
    return read_entries(path, "waiver", Waiver)
