"""Reads files of whole numbers, as text or as an array: alists, matrices and permutations."""

import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from udec.captures.cells import shown
from udec.captures.formats import stored_array
from udec.captures.source import Source, opened
from udec.captures.stored import StoredArray
from udec.captures.table import Row, Table
from udec.errors import UdecError
from udec.support.text import check_size, limited, numbered_lines

MOST_VALUES_IN_AN_ARRAY = 1 << 20

# Numerical programs save whole numbers as 3.0 or 3.000e+00.
_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)


def whole_number(cell: str) -> int | None:
    """Return the whole number that a cell spells, if it does."""
    if not _NUMBER.fullmatch(cell):
        return None
    value = float(cell.replace(",", "."))
    return int(value) if value.is_integer() else None


def cell_rows(path: Path, check: Callable[[Table], None] = lambda _: None) -> Iterator[Row]:
    """Yield the number and the cells of each row of a text file, or of an array.

    check: sees a text file's table before its rows are read, to refuse a doubtful heading.
    """
    with opened(path) as source:
        check_size(source.name, source.size or 0)
        if array := stored_array(source, "auto", None, None):
            yield from _array_rows(source, array)
            return
        lines = numbered_lines(limited(source.chunks(), source.name), source.name)
        table = Table(lines, source.name)
        if table.lines(1):
            table.drop_numbered_heading()
            table.drop_headed_index()
            check(table)
        elif table.titles:
            raise table.only_words()
        yield from table.rows()


def number_lines(path: Path) -> Iterator[tuple[int, list[int]]]:
    """Yield the line number and the numbers of each row."""
    for number, cells in cell_rows(path):
        yield number, [_checked(cell, path, number) for cell in cells]


def _array_rows(source: Source, array: StoredArray) -> Iterator[Row]:
    shape = array.shape or (1,)
    if len(shape) > 2 or not 0 < array.size <= MOST_VALUES_IN_AN_ARRAY:
        raise source.error(
            f"expected a matrix of 1 to {MOST_VALUES_IN_AN_ARRAY} values, not {array.dimensions}"
        )
    values = np.concatenate([*array.values(source.name)])
    matrix = np.atleast_2d(values.reshape(shape, order="F" if array.by_column else "C"))
    for number, row in enumerate(matrix.tolist(), 1):
        yield number, list(map(str, row))


def _checked(cell: str, path: Path, line: int) -> int:
    if len(cell) < 10 and cell.isascii() and cell.isdigit():  # An alist has a million of these.
        return int(cell)
    if (value := whole_number(cell)) is None:
        what = shown(cell) if cell else "an empty field"
        raise UdecError(
            f"{path}:{line}: {what} is not a whole number; a comment line starts with #"
        )
    if abs(value) >> 32:
        raise UdecError(f"{path}:{line}: {cell[:20]} is far too large")
    return value
