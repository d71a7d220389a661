"""Encodes any quasi-cyclic code, by solving its checks once, a block at a time.

A block of z bits is a polynomial over GF(2), modulo x^z + 1, and a circulant multiplies it by
another. Here a polynomial is an int whose bit i is the coefficient of x^i.
"""

from collections.abc import Sequence

import numpy as np

from udec.arrays import Bits, Integers
from udec.errors import UdecError

Row = list[int]


class CirculantEncoder:
    """The generator matrix of a code with these edges, [edge, (layer, column, shift)].

    Where checks depend on each other they leave some parity bits free. Those are set to 0.
    """

    def __init__(self, z: int, columns: int, edges: Integers, information: Sequence[int]) -> None:
        self._z = z
        self._information = list(information)
        self._parity = [column for column in range(columns) if column not in information]

        checks = [[0] * columns for _ in range(edges[:, 0].max(initial=0) + 1)]
        for layer, column, shift in edges.tolist():
            checks[layer][column] = 1 << (-shift % z)
        generator = _solve(checks, self._information, self._parity, z)

        size = -(-z // 8)
        packed = b"".join(entry.to_bytes(size, "little") for row in generator for entry in row)
        blocks = np.frombuffer(packed, np.uint8).reshape(len(generator), len(information), size)
        taps = np.unpackbits(blocks, axis=-1, count=z, bitorder="little")
        self._spectra = np.ascontiguousarray(np.fft.rfft(taps.astype(np.float64)).T)

    def encode(self, information: Bits) -> Bits:
        """Turn information, [frame, information column, z], into codewords, [frame, column, z]."""
        # Each product is a circular convolution. Its sums are at most k, so rounding is exact.
        spectra = np.fft.rfft(information.astype(np.float64)).transpose(2, 0, 1)
        products = np.ascontiguousarray(spectra) @ self._spectra
        sums = np.fft.irfft(products.transpose(1, 2, 0), self._z)

        columns = len(self._information) + len(self._parity)
        codewords = np.empty((len(information), columns, self._z), dtype=np.uint8)
        codewords[:, self._information] = information
        codewords[:, self._parity] = np.rint(sums).astype(np.int64) & 1
        return codewords


def _solve(checks: list[Row], information: list[int], parity: list[int], z: int) -> list[Row]:
    """Return each parity block as a sum of multiples of the information blocks."""
    # The standards' last columns are the lightest, so starting there keeps the rows sparse.
    pivots = [(column, *_eliminate(checks, column, z)) for column in reversed(parity)]
    if any(any(row) for row in checks):
        raise UdecError(
            "this code cannot be encoded: its other columns cannot balance the checks for all "
            "information; choose other information_columns"
        )
    blocks = {column: [int(column == other) for other in information] for column in information}
    for column, divisor, pivot in reversed(pivots):
        total = [0] * len(information)
        for known, block in blocks.items():
            if pivot[known]:
                total = _combine(1, total, pivot[known], block, z)
        blocks[column] = [_divide(entry, divisor)[0] for entry in total]
    return [blocks[column] for column in parity]


def _eliminate(rows: list[Row], column: int, z: int) -> tuple[int, Row]:
    """Clear a column of `rows`, in place. Return its common divisor, and a row that has it there.

    Not every polynomial has an inverse, so rows are combined as in Euclid's algorithm. Starting
    from x^z + 1, which is zero, leaves in `rows` whatever a divisor other than 1 still demands.
    """
    divisor, pivot = 1 << z | 1, [0] * len(rows[0])
    touching = [index for index, row in enumerate(rows) if row[column]]
    for index in sorted(touching, key=lambda index: rows[index][column].bit_count()):
        row = rows[index]
        common, s, t = _extended_gcd(row[column], divisor)
        a, b = _divide(divisor, common)[0], _divide(row[column], common)[0]
        rows[index] = _combine(a, row, b, pivot, z)
        divisor, pivot = common, _combine(s, row, t, pivot, z)
    return divisor, pivot


def _combine(a: int, first: Row, b: int, second: Row, z: int) -> Row:
    """Return a * first + b * second, modulo x^z + 1."""
    sums = (_multiply(a, x) ^ _multiply(b, y) for x, y in zip(first, second, strict=True))
    mask = (1 << z) - 1
    return [(entry & mask) ^ (entry >> z) for entry in sums]


def _multiply(a: int, b: int) -> int:
    if a.bit_count() > b.bit_count():
        a, b = b, a
    product = 0
    while a:
        lowest = a & -a
        product ^= b * lowest
        a ^= lowest
    return product


def _divide(a: int, b: int) -> tuple[int, int]:
    """Return the quotient and the remainder."""
    if b == 1:
        return a, 0
    quotient = 0
    while (excess := a.bit_length() - b.bit_length()) >= 0:
        quotient |= 1 << excess
        a ^= b << excess
    return quotient, a


def _extended_gcd(a: int, b: int) -> tuple[int, int, int]:
    """Return the greatest common divisor g, and s and t such that g = s * a + t * b."""
    s, t, next_s, next_t = 1, 0, 0, 1
    while b:
        quotient, remainder = _divide(a, b)
        a, b = b, remainder
        s, next_s = next_s, s ^ _multiply(quotient, next_s)
        t, next_t = next_t, t ^ _multiply(quotient, next_t)
    return a, s, t
