"""Encodes any parity-check matrix, by Richardson and Urbanke's method."""

from collections.abc import Sequence

import numpy as np

from udec.codes.gf2 import Span, to_bits, to_vectors, transposed
from udec.codes.triangle import Row, Triangle
from udec.support.arrays import Bits, Integers


class SparseEncoder:
    """Solves `rows` for the columns `parity`. Columns with neither those nor information are 0."""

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
