"""A parity-check matrix of no particular structure, with its checks in decoding order."""

from collections.abc import Sequence
from functools import cached_property
from itertools import chain, pairwise

import numpy as np

from udec.arrays import Integers
from udec.codes.echelon import EchelonEncoder
from udec.codes.recipe import read_only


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
        given = self._information
        return read_only(self.encoder.information_positions if given is None else given)

    @cached_property
    def encoder(self) -> EchelonEncoder:
        """The encoder, or `UdecError` if the information cannot lie where it was put."""
        rows = [self.bits[first:end] for first, end in pairwise(self.starts.tolist())]
        return EchelonEncoder(self.columns, rows, self._information)


def first_fit_colours(columns: int, rows: Sequence[Sequence[int]]) -> list[int]:
    """Give each row in turn the lowest colour that no earlier row with one of its bits has."""
    used = [0] * columns  # for each column, a mask of the colours of its rows
    colours = []
    for row in rows:
        taken = 0
        for column in row:
            taken |= used[column]
        lowest_free = ~taken & (taken + 1)
        for column in row:
            used[column] |= lowest_free
        colours.append(lowest_free.bit_length() - 1)
    return colours
