"""Adds up the databases that cocotb-coverage wrote for each test."""

import xml.etree.ElementTree as ET
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path


@dataclass
class Filled:
    """A coverage point, with the hits in each of its bins."""

    hits: Counter[str] = field(default_factory=Counter)

    @property
    def holes(self) -> list[str]:
        """The bins with no hit."""
        return [name for name, count in self.hits.items() if not count]


def merge_databases(paths: Iterable[Path]) -> dict[str, Filled]:
    """Return the points of one build, by name."""
    points: dict[str, Filled] = {}
    for path in paths:
        for point in ET.parse(path).iterfind("udec/*"):
            filled = points.setdefault(point.tag, Filled())
            for each in point:
                filled.hits[each.attrib["bin"]] += int(each.attrib["hits"])
    return points
