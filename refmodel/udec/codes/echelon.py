"""Encodes any parity-check matrix, by bringing it to echelon form once.

Each row of that form gives its last bit, the pivot, as a sum of bits before it. A row that needed
no elimination stays a short list of columns, so a staircase such as DVB-S2's costs nothing. One
that did is an int, whose bit i stands for column i.
"""

import numpy as np

from udec.arrays import Bits, Integers
from udec.errors import UdecError

Row = Integers | int


class EchelonEncoder:
    """The encoder of the checks `rows`, none of them empty, over `columns` bits.

    By default the information takes every column that is no pivot, and those are the first that
    allow it. If fewer are given, the parity bits that the checks leave free are set to 0.
    """

    def __init__(self, columns: int, rows: list[Integers], information: Integers | None) -> None:
        # Given positions move to the front, where a pivot falls only if it has nowhere else to go.
        front = np.zeros(0, np.int64) if information is None else information
        order = np.concatenate([front, np.setdiff1d(np.arange(columns), front)])
        self._place_of = np.argsort(order)
        self._rows = _echelon_form([np.sort(self._place_of[row]) for row in rows])
        self._pivots = sorted(self._rows)
        if information is None:
            information = np.setdiff1d(order, self._pivots)
        elif self._pivots[0] < len(information):
            raise UdecError(
                f"this code cannot be encoded: the checks tie position {order[self._pivots[0]]} to "
                "the other information positions, or to 0; choose other information_positions"
            )
        self.information_positions = information

    def encode(self, information: Bits) -> Bits:
        """Turn information, (frames, k), into codewords, (frames, columns)."""
        frames = len(information)
        # A column holds that bit of every frame, so one sum serves them all.
        packed = np.zeros((len(self._place_of), -(-frames // 64) * 8), dtype=np.uint8)
        places = self._place_of[self.information_positions]
        packed[places, : -(-frames // 8)] = np.packbits(information, axis=0).T
        words = packed.view(np.uint64)
        for pivot in self._pivots:  # which is still 0, so it may stay in its own sum
            terms = words.take(_as_columns(self._rows[pivot]), axis=0)
            words[pivot] = np.bitwise_xor.reduce(terms, axis=0)
        return np.unpackbits(packed[self._place_of], axis=1, count=frames).T.copy()


def _echelon_form(rows: list[Integers]) -> dict[int, Row]:
    """Return rows with the same span, each under its last column, which no two of them share."""
    form: dict[int, Row] = {int(row[-1]): row for row in sorted(rows, key=len, reverse=True)}
    contested = [row for row in rows if form[row[-1]] is not row]

    as_ints: dict[int, int] = {}
    for row in sorted(contested, key=lambda row: row[-1]):
        rest = _as_int(row)
        while (last := rest.bit_length() - 1) in form:
            if last not in as_ints:
                as_ints[last] = _as_int(form[last])
            rest ^= as_ints[last]
        if rest:
            form[last] = rest
    return form


def _as_int(row: Row) -> int:
    return row if isinstance(row, int) else sum(1 << column for column in row.tolist())


def _as_columns(row: Row) -> Integers:
    if not isinstance(row, int):
        return row
    packed = np.frombuffer(row.to_bytes(-(-row.bit_length() // 8), "little"), np.uint8)
    return np.flatnonzero(np.unpackbits(packed, bitorder="little").view(bool))
