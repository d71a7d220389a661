"""Turns cells into LLRs or bits."""

import re

import numpy as np

from udec.captures.cells import shown
from udec.errors import UdecError
from udec.support.arrays import Bits, Reals

_NUMBER = re.compile(
    r"[+-]?((\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII
)
_COMPLEX = re.compile(r"\(?[+-]?[\d.][\d.,e+-]*[ij]\)?", re.IGNORECASE)
_GROUPED = re.compile(r"[+-]?(\d{1,3}|[1-9]\d{0,2}[.,]\d{3})")
_BIT_AS_REAL = re.compile(r"\+?([01])([.,]0*)?(e[+-]?0+)?", re.IGNORECASE)
_BIT_AS_WORD = {"false": "0", "true": "1"}


class LlrParser:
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


def parse_bits(cells: list[str]) -> Bits:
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
