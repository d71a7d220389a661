"""Other people's curves: the published ones that UDec carries, and a user's own in CSV."""

import csv
import os
import re
import tomllib
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from udec.channel import EBN0_LIMIT_DB
from udec.errors import UdecError, located
from udec.support.text import file_lines
from udec.sweeps.curve import Description

# Headings, with all but their letters and digits removed.
_COLUMNS = {
    "ebn0": re.compile(r"ebn[0o](db)?"),
    "fer": re.compile(r"fer|bler|per|frameerrorrate"),
    "ber": re.compile(r"ber|biterrorrate"),
}


class ReferencePoint(NamedTuple):
    """Eb/N0 in dB, and the rates that are known there."""

    ebn0: float
    fer: float | None
    ber: float | None


@dataclass(frozen=True)
class Reference:
    """A curve that was measured elsewhere, its points by rising Eb/N0.

    With `code`, it is drawn in that code's colour, and only around that code's own points.
    """

    label: str
    points: tuple[ReferencePoint, ...]
    code: str | None = None


def published_references(curves: Iterable[Description], *, every: bool = False) -> list[Reference]:
    """Return for each curve the published one of its code with the most similar decoder, if any.

    With `every`, return all that are published for those codes.
    """
    found: list[Reference] = []
    for curve in curves:
        entries = [
            entry
            for entry in _published()
            if (entry["code"], entry["n"]) == (curve.code, curve.n) and not curve.digest
        ]
        entries.sort(key=lambda entry: _distance(entry, curve))
        for entry in entries if every else entries[:1]:
            points = tuple(ReferencePoint(*point[:3]) for point in entry["points"])
            found.append(Reference(entry["label"], points, curve.code_and_rate))
    return list(dict.fromkeys(found))


def read_reference(path: str | os.PathLike[str]) -> Reference:
    """Read a table whose heading names Eb/N0, and FER or BER or both. Its label is its name."""
    lines = enumerate(file_lines(Path(path)), 1)
    for number, line in lines:  # A title may stand above the heading.
        separator = next((each for each in "\t;,|" if each in line.strip()), " ")
        headings = _cells(line.replace(" (", "(").replace(" [", "["), separator)
        columns = _columns(headings, f"{path}:{number}")
        if "ebn0" in columns and len(columns) > 1:
            break
    else:
        raise UdecError(f"{path}: expected a heading with ebn0, and fer or ber, as in ebn0,fer,ber")
    points: list[ReferencePoint] = []
    for number, line in lines:
        cells = _cells(line, separator)
        is_units = not points and not re.search(r"\d", line)
        if any(cells) and not is_units and not line.lstrip().startswith(("# ", "```")):
            with located(f"{path}:{number}"):
                points.append(_point(cells, columns, len(headings)))
    if not points:
        raise UdecError(f"{path} holds no points")
    return Reference(Path(path).stem, tuple(sorted(points, key=lambda point: point.ebn0)))


@cache
def _published() -> list[dict[str, Any]]:
    text = Path(__file__).with_name("published.toml").read_text(encoding="utf-8")
    return list(tomllib.loads(text)["curve"])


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
        if found["ebn0"] and len(places) > 1:
            raise UdecError(f"{place}: there are {len(places)} {name} columns; a file is one curve")
    return {name: places[0] for name, places in found.items() if places}


def _point(cells: list[str], columns: dict[str, int], width: int) -> ReferencePoint:
    if len(cells) <= max(columns.values()) or any(cells[width:]):
        raise UdecError(f"expected {width} values, as in the heading, not {len(cells)}")
    values: dict[str, float] = {}
    for name, at in columns.items():
        low, high = (-EBN0_LIMIT_DB, EBN0_LIMIT_DB) if name == "ebn0" else (0, 1)
        if name == "ebn0" or cells[at].lower() not in ("", "nan"):  # a rate that is not known
            try:
                value = float(cells[at].replace(",", ".").replace("\N{MINUS SIGN}", "-"))
            except ValueError:
                value = float("nan")
            if not low <= value <= high:
                raise UdecError(f"{name} must be from {low} to {high}, not {cells[at][:20]!r}")
            values[name] = value
    return ReferencePoint(values["ebn0"], values.get("fer"), values.get("ber"))
