"""Reads files of whole numbers, as text or as an array: alists, matrices and permutations."""

import re
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path

import numpy as np

from udec.captures.cells import shown
from udec.captures.formats import stored_array
from udec.captures.source import Source, opened
from udec.captures.stored import StoredArray
from udec.captures.table import Row, Table
from udec.codes.turbo import MOST_STEPS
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


def read_permutation(path: Path) -> list[tuple[int, int]]:
    """Read an interleaver: its values in order, or a table of each step and its value.

    Return the line and the value of each step. The caller checks that they are a permutation.
    """
    every = ((line, value) for line, values in number_lines(path) for value in values)
    listed = list(islice(every, 2 * MOST_STEPS + 2))
    if _has_step_numbers(listed, column=0):
        listed = listed[1::2]
    elif _has_step_numbers(listed, column=1):  # or it is the inverse, in the usual order
        raise UdecError(f"{path}:{listed[0][0]}: the second column counts the steps; put it first")
    if len(listed) > MOST_STEPS:
        line = listed[MOST_STEPS][0]
        raise UdecError(f"{path}:{line}: a permutation has at most {MOST_STEPS} values")
    return listed


def _has_step_numbers(listed: list[tuple[int, int]], column: int) -> bool:
    """Whether each line is a count and a value, which read as one list would repeat a number."""
    steps, values = listed[column::2], listed[1 - column :: 2]
    return (
        len({value for _, value in listed}) < len(listed)
        and [line for line, _ in steps] == sorted({line for line, _ in values})
        and [step for _, step in steps] in ([*range(len(steps))], [*range(1, len(steps) + 1)])
    )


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
