"""Linear algebra over GF(2). A vector is an int, and a dense matrix a list of them.

A `Triangle` puts most of a sparse system of checks in triangular order, as Richardson and Urbanke
do. A check with one unknown left gives that unknown. Where there is no such check, an unknown is
made *inactive*: set aside, to be found from the checks that are left over. Only that gap is dense.
"""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

import numpy as np

from udec.support.arrays import Bits

_BITS_AT_ONCE = 1 << 24

Row = Sequence[int]
"""The columns that a check touches."""


def to_vectors(bits: Bits) -> list[int]:
    """Turn each row into a vector, with column i as bit i."""
    packed = np.packbits(bits, axis=1, bitorder="little")
    data, size = packed.tobytes(), packed.shape[1]
    return [int.from_bytes(data[i * size : (i + 1) * size], "little") for i in range(len(packed))]


def to_bits(vectors: Sequence[int], width: int) -> Bits:
    """Undo `to_vectors`."""
    return np.unpackbits(_packed(vectors, width), axis=1, count=width, bitorder="little")


def transposed(vectors: Sequence[int], width: int) -> list[int]:
    """Return `width` vectors. Bit j of vector i is bit i of `vectors[j]`."""
    packed, step = _packed(vectors, width), _BITS_AT_ONCE // (8 * len(vectors) + 8) + 1
    result = []
    for first in range(0, packed.shape[1], step):
        part = np.ascontiguousarray(packed[:, first : first + step].T)
        result += to_vectors(np.unpackbits(part, axis=0, bitorder="little"))
    return result[:width]


def _packed(vectors: Sequence[int], width: int) -> Bits:
    size = -(-width // 8)
    data = b"".join([vector.to_bytes(size, "little") for vector in vectors])
    return np.frombuffer(data, np.uint8).reshape(len(vectors), size)


class Span:
    """The sums of some vectors. A *selection* names such a sum: its bit i is for vector i.

    null: a basis of the selections whose sum is zero.
    """

    def __init__(self, vectors: Sequence[int]) -> None:
        self._count = len(vectors)
        self._form: dict[int, int] = {}  # by length: a sum, above its selection
        self.null = []
        for index, vector in enumerate(vectors):
            rest = reduced(vector << self._count | 1 << index, self._form)
            if rest.bit_length() > self._count:
                self._form[rest.bit_length()] = rest
            else:
                self.null.append(rest)

    def selection(self, total: int) -> int:
        """Return a selection with this sum, which must have one."""
        return reduced(total << self._count, self._form)


def reduced(vector: int, form: dict[int, int]) -> int:
    """Add vectors of an echelon form, each under its bit length, while that shortens `vector`."""
    while other := form.get(vector.bit_length()):
        vector ^= other
    return vector


class Triangle:
    """An order in which `rows` give the columns `unknown`, once all others are known.

    steps: (row, column), where the row's other columns are known, inactive, or earlier steps'.
    inactive: the unknown columns that no step gives.
    leftover: the rows that touch an unknown column, and are in no step.
    """

    def __init__(self, rows: Sequence[Row], unknown: Iterable[int]) -> None:
        self.rows = rows
        self.steps: list[tuple[int, int]] = []
        self.inactive: list[int] = []

        rows_of: dict[int, list[int]] = {column: [] for column in unknown}
        degrees = [0] * len(rows)
        for number, row in enumerate(rows):
            for column in row:
                if column in rows_of:
                    rows_of[column].append(number)
                    degrees[number] += 1
        lightest = [(degree, number) for number, degree in enumerate(degrees) if degree]
        touching = [number for _, number in lightest]
        heapify(lightest)
        while lightest:
            degree, number = heappop(lightest)
            if degree != degrees[number]:
                continue
            column = max(filter(rows_of.__contains__, rows[number]), key=lambda c: len(rows_of[c]))
            if degree == 1:
                self.steps.append((number, column))
            else:
                self.inactive.append(column)
            for other in rows_of.pop(column):
                degrees[other] -= 1
                if degrees[other]:
                    heappush(lightest, (degrees[other], other))
        self.inactive += rows_of
        self.leftover = sorted(set(touching).difference(number for number, _ in self.steps))

    def substitute(self, values: list[int]) -> list[int]:
        """Give each step's column its value, in place, and return each leftover row's sum.

        A value is a vector over GF(2), so one pass serves many frames, or many symbols.
        """
        for number, solved in self.steps:
            total = values[solved]
            for column in self.rows[number]:
                total ^= values[column]
            values[solved] = total
        sums = []
        for number in self.leftover:
            total = 0
            for column in self.rows[number]:
                total ^= values[column]
            sums.append(total)
        return sums

    def gap(self, columns: int) -> list[int]:
        """Return each leftover row in terms of the inactive columns: bit i is `inactive[i]`."""
        values = [0] * columns
        for index, column in enumerate(self.inactive):
            values[column] = 1 << index
        return self.substitute(values)

    def combine(self, columns: int, weights: Iterable[int]) -> list[int]:
        """Add up the leftover rows, and cancel the steps' columns with the steps' rows.

        Bit i of a row's weight puts it in sum i. Bit i of a result says that sum i has that column.
        """
        sums = [0] * columns
        for number, weight in zip(self.leftover, weights, strict=True):
            for column in self.rows[number]:
                sums[column] ^= weight
        for number, solved in reversed(self.steps):
            if weight := sums[solved]:
                for column in self.rows[number]:
                    sums[column] ^= weight
        return sums
