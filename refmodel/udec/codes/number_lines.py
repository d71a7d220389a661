"""Reads text files of whole numbers, for alists and permutations."""

import re
from collections.abc import Iterator
from pathlib import Path

from udec.errors import UdecError
from udec.text import content_lines, file_lines, split_fields

MOST_BYTES = 64 << 20

# Numerical programs save whole numbers as 3.0 or 3.000e+00.
_NUMBER = re.compile(r"[+-]?\d+(\.\d*)?(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_PLAIN_LINE = re.compile(r"\d{1,9}(?:[ \t]+\d{1,9})*", re.ASCII)


def whole_number(field: str) -> int | None:
    """Return the whole number that a field spells, if it does."""
    return int(float(field)) if _NUMBER.fullmatch(field) and float(field).is_integer() else None


def number_lines(path: Path) -> Iterator[tuple[int, list[int]]]:
    """Yield the line number and the numbers of each line that is neither blank nor a comment."""
    if path.is_file() and path.stat().st_size > MOST_BYTES:
        raise UdecError(f"{path}: the file is over the limit of {MOST_BYTES >> 20} MiB")
    for number, line in content_lines(file_lines(path)):
        if _PLAIN_LINE.fullmatch(line):
            yield number, list(map(int, line.split()))
        elif bare := line.strip("[] \t"):  # a list's brackets may be lines apart
            yield number, [_checked(field, f"{path}:{number}") for field in split_fields(bare)]


def _checked(field: str, place: str) -> int:
    if (value := whole_number(field)) is None:
        shown = repr(field[:20]) if field else "an empty field"
        raise UdecError(f"{place}: {shown} is not a whole number; a comment line starts with #")
    if abs(value) >> 32:
        raise UdecError(f"{place}: {field[:20]} is far too large")
    return value
