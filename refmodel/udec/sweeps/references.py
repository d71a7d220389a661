"""Other people's curves: the published ones that UDec carries, and a user's own in CSV."""

import csv
import os
import re
import tomllib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from math import log10
from pathlib import Path
from typing import Any, NamedTuple

from udec.channel import BITS_PER_SYMBOL, EBN0_LIMIT_DB
from udec.errors import UdecError, located
from udec.links.link import Stated
from udec.support.text import file_lines
from udec.sweeps.curve import Description

_AXES = ("ebn0", "esn0")
# Headings, with all but their letters and digits removed.
_COLUMNS = {
    "ebn0": re.compile(r"ebn[0o](db)?"),
    "esn0": re.compile(r"esn[0o](db)?"),
    "fer": re.compile(r"fer|bler|per|frameerrorrate"),
    "ber": re.compile(r"ber|biterrorrate"),
}


class ReferencePoint(NamedTuple):
    """Eb/N0 in dB, or Es/N0 if its curve says so, and the rates that are known there."""

    ebn0: float
    fer: float | None
    ber: float | None


@dataclass(frozen=True)
class Reference:
    """A curve that was measured elsewhere, its points by rising Eb/N0.

    With `code`, it is drawn in that code's colour, and only around that code's own points.
    A single point with no rates is a threshold, which is drawn as an upright line.
    """

    label: str
    points: tuple[ReferencePoint, ...]
    code: str | None = None
    esn0: bool = False

    @property
    def is_threshold(self) -> bool:
        """Whether it has a place on the axis, and nothing more."""
        return [point[1:] for point in self.points] == [(None, None)]


def published_references(curves: Iterable[Description], *, every: bool = False) -> list[Reference]:
    """Return for each curve the published one of its link with the most similar decoder, if any.

    With `every`, return all that are published for those links. A standard's threshold comes too.
    """
    found: list[Reference] = []
    for curve in curves:
        entries = [
            entry
            for entry in _published()
            if (entry["code"], entry["n"]) == (curve.code, curve.n) and not curve.digest
            if _essence(entry.get("link", {})) == _essence(curve.link)
        ]
        entries.sort(key=lambda entry: _distance(entry, curve))
        for entry in entries if every else entries[:1]:
            points = tuple(ReferencePoint(*point[:3]) for point in entry["points"])
            found.append(Reference(entry["label"], points, curve.name, entry.get("esn0", False)))
        found += _thresholds(curve)
    return list(dict.fromkeys(found))


def read_reference(path: str | os.PathLike[str]) -> Reference:
    """Read a table whose heading has Eb/N0 or Es/N0, and FER, BER or both. Its name labels it."""
    lines = enumerate(file_lines(Path(path)), 1)
    for number, line in lines:  # A title may stand above the heading.
        separator = next((each for each in "\t;,|" if each in line.strip()), " ")
        headings = _cells(line.replace(" (", "(").replace(" [", "["), separator)
        columns = _columns(headings, f"{path}:{number}")
        axis = "ebn0" if "ebn0" in columns else "esn0"
        if axis in columns and columns.keys() & {"fer", "ber"}:
            break
    else:
        raise UdecError(
            f"{path}: expected a heading with ebn0 or esn0, and fer or ber, as in ebn0,fer"
        )
    columns = {name: at for name, at in columns.items() if name in (axis, "fer", "ber")}
    points: list[ReferencePoint] = []
    for number, line in lines:
        cells = _cells(line, separator)
        is_units = not points and not re.search(r"\d", line)
        if any(cells) and not is_units and not line.lstrip().startswith(("# ", "```")):
            with located(f"{path}:{number}"):
                points.append(_point(cells, columns, len(headings)))
    if not points:
        raise UdecError(f"{path} holds no points")
    return Reference(
        Path(path).stem, tuple(sorted(points, key=lambda point: point.ebn0)), esn0=axis == "esn0"
    )


@cache
def _published(kind: str = "curve") -> list[dict[str, Any]]:
    text = Path(__file__).with_name("published.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)[kind])


def _thresholds(curve: Description) -> Iterator[Reference]:
    """They go by Eb/N0, which BPSK shares with QPSK."""
    for entry in _published("thresholds"):
        if _essence(entry["link"]) == _essence(curve.link) and curve.code in entry["esn0"]:
            efficiency = BITS_PER_SYMBOL[entry["link"]["modulation"]] * curve.k / curve.n
            ebn0 = entry["esn0"][curve.code] - 10 * log10(efficiency)
            yield Reference(entry["label"], (ReferencePoint(ebn0, None, None),), curve.name)


def _essence(link: Stated) -> Stated:
    """Leave out what changes no error rate. In white noise, QPSK is BPSK twice over."""
    kept = {key: value for key, value in link.items() if key != "noise"}
    if kept.get("modulation", "bpsk") in ("bpsk", "qpsk"):
        kept.pop("demapper", None)
        if kept.keys() <= {"modulation"}:
            return {}
    return kept


def _distance(entry: dict[str, Any], curve: Description) -> tuple[bool, int, bool]:
    iterations = curve.settings.get("iterations", 1)
    return (
        entry["algorithm"] != curve.algorithm,
        abs(entry["iterations"] - iterations) if isinstance(iterations, int) else 0,
        entry["floating"] != (curve.backend == "float"),
    )


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return [cell.strip('"') for cell in line.lstrip("# ").split()]
    try:
        row = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        row = [line]
    return [cell.strip() for cell in row]


def _columns(headings: list[str], place: str) -> dict[str, int]:
    words = [re.sub("[^a-z0-9]", "", heading.lower()) for heading in headings]
    found = {
        name: [at for at, word in enumerate(words) if pattern.fullmatch(word)]
        for name, pattern in _COLUMNS.items()
    }
    for name, places in found.items():
        if (found["ebn0"] or found["esn0"]) and len(places) > 1:
            raise UdecError(f"{place}: there are {len(places)} {name} columns; a file is one curve")
    return {name: places[0] for name, places in found.items() if places}


def _point(cells: list[str], columns: dict[str, int], width: int) -> ReferencePoint:
    if len(cells) <= max(columns.values()) or any(cells[width:]):
        raise UdecError(f"expected {width} values, as in the heading, not {len(cells)}")
    values: dict[str, float] = {}
    for name, at in columns.items():
        low, high = (-EBN0_LIMIT_DB, EBN0_LIMIT_DB) if name in _AXES else (0, 1)
        if name in _AXES or cells[at].lower() not in ("", "nan"):  # a rate that is not known
            try:
                value = float(cells[at].replace(",", ".").replace("\N{MINUS SIGN}", "-"))
            except ValueError:
                value = float("nan")
            if not low <= value <= high:
                raise UdecError(f"{name} must be from {low} to {high}, not {cells[at][:20]!r}")
            values[name] = value
    return ReferencePoint(
        values.get("ebn0", values.get("esn0", 0)), values.get("fer"), values.get("ber")
    )
