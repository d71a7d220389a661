"""A parity-check matrix of no particular structure: its checks in decoding order, its encoder."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from udec.codes.echelon import parity_columns
from udec.codes.gf2 import Row, Span, Triangle, to_bits, to_vectors, transposed
from udec.codes.recipe import read_only
from udec.errors import UdecError
from udec.support.arrays import Bits, Integers

_MASK_BITS_A_ROW = 512


class SparseEncoder:
    """Solves `rows` for the columns `parity`, by Richardson and Urbanke's method.

    Columns with neither those nor information are 0.
    """

    def __init__(
        self, columns: int, rows: Sequence[Row], information: Integers, parity: Sequence[int]
    ) -> None:
        self._columns, self._information = columns, information
        self._triangle = Triangle(rows, parity)
        self._gap = Span(transposed(self._triangle.gap(columns), len(self._triangle.inactive)))

    def encode(self, information: Bits) -> Bits:
        """Turn information, (frames, k), into codewords, (frames, columns)."""
        frames, inactive = len(information), self._triangle.inactive
        known = np.zeros((self._columns, frames), np.uint8)
        known[self._information] = information.T
        values = to_vectors(known)
        syndrome = self._triangle.substitute(values)
        if inactive:
            selections = [self._gap.selection(each) for each in transposed(syndrome, frames)]
            for column, value in zip(inactive, transposed(selections, len(inactive)), strict=True):
                values[column] = value
            self._triangle.substitute(values)
        return to_bits(values, frames).T.copy()


class SparseMatrix:
    """Check i touches the columns `bits[starts[i] : starts[i + 1]]`, and there is at least one."""

    def __init__(
        self, columns: int, starts: Integers, bits: Integers, information: Integers | None
    ) -> None:
        """information: its positions, or None for the first columns that allow it."""
        self.columns, self.starts, self.bits = columns, read_only(starts), read_only(bits)
        self._information = information

    @classmethod
    def coloured(
        cls, columns: int, rows: Sequence[Sequence[int]], information: Integers | None
    ) -> "SparseMatrix":
        """Sort rows by their colours, so that checks that follow each other rarely share a bit."""
        order = np.argsort(first_fit_colours(columns, rows), kind="stable")
        ordered = [sorted(rows[index]) for index in order]
        starts = np.cumsum([0, *map(len, ordered)])
        bits = np.fromiter(chain.from_iterable(ordered), np.int64)
        return cls(columns, starts, bits, information)

    @cached_property
    def information_positions(self) -> Integers:
        """The column of each information bit."""
        if self._information is not None:
            return read_only(self._information)
        return read_only(np.setdiff1d(np.arange(self.columns), self.parity_positions))

    @cached_property
    def parity_positions(self) -> list[int]:
        """The columns that the checks fix, or `UdecError` if one of them is to hold information."""
        # Given positions move to the front, where parity falls only if it has nowhere else to go.
        front = np.zeros(0, np.int64) if self._information is None else self._information
        order = np.concatenate([front, np.setdiff1d(np.arange(self.columns), front)])
        places = parity_columns(self.columns, self._rows(np.argsort(order)[self.bits]))
        if places[0] < len(front):
            raise UdecError(
                f"this code cannot be encoded: the checks tie position {order[places[0]]} to "
                "the other information positions, or to 0; choose other information_positions"
            )
        return list(order[places].tolist())

    @cached_property
    def encoder(self) -> SparseEncoder:
        """The encoder, which is made only for those who encode."""
        positions = self.information_positions, self.parity_positions
        return SparseEncoder(self.columns, self._rows(self.bits), *positions)

    def _rows(self, bits: Integers) -> list[list[int]]:
        listed = bits.tolist()
        return [listed[first:end] for first, end in pairwise(self.starts.tolist())]


def first_fit_colours(columns: int, rows: Sequence[Sequence[int]]) -> list[int]:
    """Give each row in turn the lowest colour that no earlier row with one of its bits has."""
    weights = np.bincount(np.fromiter(chain.from_iterable(rows), np.int64)).tolist()
    used = [0] * columns  # for each column, a mask of the colours of its rows
    listed: dict[int, list[int]] = {}  # or a list of those for which a mask would be mostly zeros
    colours = []
    for row in rows:
        taken = 0
        for column in row:
            taken |= used[column]
            if column in listed:
                taken |= sum(1 << colour for colour in listed[column])
        lowest_free = ~taken & (taken + 1)
        colour = lowest_free.bit_length() - 1
        for column in row:
            if colour < _MASK_BITS_A_ROW * weights[column]:
                used[column] |= lowest_free
            else:
                listed.setdefault(column, []).append(colour)
        colours.append(colour)
    return colours
