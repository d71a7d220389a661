"""Turns rows of cells into LLRs or bits, and names the line of a fault."""

import re
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures.cells import shown
from udec.captures.framing import Block, Wanted, consecutive
from udec.captures.table import Row
from udec.errors import UdecError
from udec.support.arrays import Bits, Reals

_NUMBER = re.compile(
    r"[+-]?((\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII
)
_COMPLEX = re.compile(r"\(?[+-]?[\d.][\d.,e+-]*[ij]\)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?(\d{1,3}|[1-9]\d{0,2}[.,]\d{3})")
_BIT_AS_REAL = re.compile(r"\+?([01])([.,]0*)?(e[+-]?0+)?", re.IGNORECASE)
_BIT_AS_WORD = {"false": "0", "true": "1"}

_CELLS_IN_A_RUN = 4096
_LONGEST_NUMBER_OF_0S_AND_1S = 8


class RowParser:
    """Parses the rows of one file. `line` is the one that a message will name."""

    def __init__(self, file: str, wanted: Wanted) -> None:
        self.line = 1
        self._file, self._wanted = file, wanted
        self._parse: Callable[[list[str]], NDArray[Any]]
        self._parse = _parse_bits if wanted.bits else _LlrParser()

    def place(self) -> str:
        """Return the file and the line."""
        return f"{self._file}:{self.line}"

    def parsed(self, number: int, row: list[str]) -> NDArray[Any]:
        """Return the values of one row."""
        length = self._wanted.length
        is_word = len(row) == 1 and len(row[0]) == length > _LONGEST_NUMBER_OF_0S_AND_1S
        try:
            if is_word and not self._wanted.bits and not row[0].strip("01"):
                raise UdecError(
                    "this is a codeword, not LLRs; write, say, 4 for each 0 and -4 for each 1"
                )
            return self._parse(row)
        except UdecError as error:
            raise UdecError(f"{self._file}:{number}: {error}") from None

    def in_sequence(self, rows: Iterator[Row]) -> Iterator[Block]:
        """Yield the frames of rows whose line ends mean nothing."""
        return consecutive(self.runs(rows), self._wanted, self.place)

    def runs(self, rows: Iterator[Row]) -> Iterator[NDArray[Any]]:
        """Parse many short rows at once, which is several times faster. An empty run is a pause."""
        held: list[Row] = []
        count = 0
        for number, row in rows:
            if number:
                held.append((number, row))
                count += len(row)
            if held and (count >= _CELLS_IN_A_RUN or not number):
                yield self._parsed_together(held)
                held, count = [], 0
            if not number:
                yield np.empty(0)
        if held:
            yield self._parsed_together(held)

    def _parsed_together(self, rows: list[Row]) -> NDArray[Any]:
        self.line = rows[-1][0]
        try:
            return self._parse([cell for _, row in rows for cell in row])
        except UdecError as error:
            for row in rows:  # again, to name the line if one alone is at fault
                self.parsed(*row)
            raise UdecError(f"{self._file}:{rows[0][0]}: {error}") from None


class _LlrParser:
    """Parses the LLRs of one file, which must keep to one decimal mark."""

    def __init__(self) -> None:
        self._marks: set[str] = set()

    def __call__(self, cells: list[str]) -> Reals:
        text = "".join(cells)
        marks = self._marks | {mark for mark in ".," if mark in text}
        try:
            pointed = [cell.replace(",", ".") for cell in cells] if "," in text else cells
            llrs = np.fromiter(map(float, pointed), np.float64, len(cells))
        except ValueError:
            raise _not_a_number(cells) from None
        # Python's own float takes more than a capture may hold.
        if not text.isascii() or "_" in text or np.isnan(llrs).any():
            raise _not_a_number(cells)
        if len(marks) > 1:
            raise UdecError("decimal points and decimal commas are mixed; use one of them")
        if marks and all(map(_GROUPED.fullmatch, cells)):
            _refuse_thousands(cells, llrs)
        self._marks = marks
        return llrs


def _parse_bits(cells: list[str]) -> Bits:
    """Return the bits of cells that each hold one or several, as in 0110, 1.000e+00 or True."""
    text = "".join(cells)
    if text.strip("01") or not all(cells):
        text = "".join(_bit_characters(cell, at) for at, cell in enumerate(cells, 1))
    return np.frombuffer(text.encode(), dtype=np.uint8) - ord("0")


def bit_count(cells: list[str]) -> int:
    """Return how many bits the cells hold, if they are good."""
    return sum(1 if cell.strip("01") else len(cell) for cell in cells)


def _bit_characters(cell: str, position: int) -> str:
    if real := _BIT_AS_REAL.fullmatch(cell):
        return real[1]
    if not cell:
        raise UdecError(f"value {position} is empty")
    characters = _BIT_AS_WORD.get(cell.lower(), cell)
    if stray := re.search("[^01]", characters):
        raise UdecError(f"expected bits 0 and 1, but found {stray[0]!r} in value {position}")
    return characters


def _refuse_thousands(cells: list[str], llrs: Reals) -> None:
    """Whole hundreds, beside numbers that all have three decimals, suggest that 1,728 is whole."""
    marked = [cell for cell in cells if not cell.lstrip("+-").isdigit()]
    hundreds = {abs(llr) for llr in llrs if llr.is_integer() and abs(llr) >= 100}
    if marked and len(hundreds) > 1:  # one alone may stand for certainty
        raise UdecError(
            f"{shown(marked[0])} may have decimals or a thousands separator; "
            "save the values with no separator, or with four decimals"
        )


def _not_a_number(cells: list[str]) -> UdecError:
    at, cell = next((at, cell) for at, cell in enumerate(cells, 1) if not _NUMBER.fullmatch(cell))
    if any(_COMPLEX.fullmatch(each) for each in cells[at - 1 : at + 1]):  # or "1 + 2i"
        return UdecError(f"value {at} is complex; an LLR is real, so demap the samples first")
    return UdecError(f"value {at} is {shown(cell)}, but an LLR is a number, or +-Inf")
