"""Encodes any quasi-cyclic code, a block at a time.

A block of z bits is a polynomial over GF(2), modulo x^z + 1, and a circulant multiplies it by
another. Here a polynomial is an int whose bit i is the coefficient of x^i. Most parity blocks come
from a `Triangle` of the layers. Only its inactive ones need a generator matrix, which is dense.
"""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from udec.codes.gf2 import Triangle, to_bits, to_vectors
from udec.codes.slices import sliced, unsliced
from udec.errors import UdecError
from udec.support.arrays import Bits, Integers

Edge = tuple[int, int]
"""A column and a shift."""
Row = list[int]
Pivot = tuple[int, int, Row]
"""A column, its common divisor, and a row that has that divisor there."""

MOST_WORK = 1 << 29
"""Of the gap's elimination: its layers, times its columns, times the bits of a codeword."""
_TERMS_WORTH_AN_FFT = 16


class CirculantEncoder:
    """The encoder of a code with these edges, [edge, (layer, column, shift)], if it has one.

    Where checks depend on each other they leave some parity bits free. Those are set to 0.
    """

    def __init__(self, z: int, columns: int, edges: Integers, information: Sequence[int]) -> None:
        self._z, self._columns, self._information = z, columns, list(information)
        self._parity = sorted(set(range(columns)).difference(information))
        self._shifts: list[list[Edge]] = [[] for _ in range(edges[:, 0].max(initial=0) + 1)]
        for layer, column, shift in edges.tolist():
            self._shifts[layer].append((column, shift))

        # A column with several diagonals counts as several unknowns, so no step solves for it.
        self._triangle = Triangle([[at for at, _ in layer] for layer in self._shifts], self._parity)
        gap = sorted(set(range(len(self._shifts))).difference(n for n, _ in self._triangle.steps))
        inactive = sorted(self._triangle.inactive)
        if len(gap) * len(inactive) * columns * z > MOST_WORK:
            raise UdecError(
                f"this code is too costly to encode: {len(gap)} by {len(inactive)} of its parity "
                f"blocks are in no triangle, and with n = {columns * z} their product may be at "
                f"most {MOST_WORK // (columns * z)}"
            )
        self._pivots = _pivots([self._without_steps(layer) for layer in gap], inactive, columns, z)

    def encode(self, information: Bits) -> Bits:
        """Turn information, [frame, information column, z], into codewords, [frame, column, z]."""
        (frames, _, z), (generated, generator, sums) = information.shape, self._plan
        known, places = information, self._information
        if generated:
            # Each product is a circular convolution. Its sums are at most k, so rounding is exact.
            spectra = np.fft.rfft(information.astype(np.float64)).transpose(2, 0, 1)
            products = np.ascontiguousarray(spectra) @ generator
            parity = np.rint(np.fft.irfft(products.transpose(1, 2, 0), z)).astype(np.int64) & 1
            known, places = np.hstack([known, parity.astype(np.uint8)]), places + generated

        slices = sliced(known.reshape(frames, len(places) * z))
        # With each block twice over, any rotation of it is a slice.
        blocks = np.zeros((self._columns, 2, z, slices.shape[1]), np.uint8)
        blocks[places] = slices.reshape(len(places), 1, z, -1)
        twice = blocks.reshape(self._columns, 2 * z, -1)
        for solved, terms in sums:
            total = blocks[solved, 0]
            for column, turn in terms:
                total ^= twice[column, z - turn : 2 * z - turn]
            blocks[solved, 1] = total
        words = unsliced(blocks[:, 0].reshape(self._columns * z, -1), frames)
        return words.reshape(frames, self._columns, z)

    @cached_property
    def _plan(self) -> tuple[list[int], NDArray[np.complex128], list[tuple[int, list[Edge]]]]:
        """The columns that need an FFT, their spectra, and each other one as a sum of rotations."""
        z, pivots, steps = self._z, self._pivots, self._triangle.steps
        if any(divisor != 1 for _, divisor, _ in pivots):
            # Which bits are left free depends on the order of elimination, so that order is fixed.
            checks = [self._check(layer) for layer in range(len(self._shifts))]
            pivots, steps = _pivots(checks, self._parity, self._columns, z), []
        blocks = _generator(pivots, self._information, z)
        sums = []
        if sum(entry.bit_count() for row in blocks.values() for entry in row) <= (
            _TERMS_WORTH_AN_FFT * len(self._information)
        ):
            for column, row in blocks.items():
                terms = np.argwhere(to_bits(row, z)).tolist()
                sums.append((column, [(self._information[at], turn) for at, turn in terms]))
            blocks = {}
        for layer, solved in steps:
            sums.append(
                (solved, [edge for edge in self._turns(layer, solved) if edge[0] != solved])
            )
        generator = np.empty((z // 2 + 1, len(self._information), len(blocks)), np.complex128)
        for index, block in enumerate(blocks.values()):
            generator[..., index] = np.fft.rfft(to_bits(block, z).astype(np.float64)).T
        return list(blocks), generator, sums

    def _check(self, layer: int) -> Row:
        row = [0] * self._columns
        for column, shift in self._shifts[layer]:
            row[column] |= 1 << (-shift % self._z)
        return row

    def _turns(self, layer: int, solved: int) -> list[Edge]:
        """Return a step's edges, each with the rotation that brings it to the solved column."""
        own = dict(self._shifts[layer])[solved]
        return [(column, (own - shift) % self._z) for column, shift in self._shifts[layer]]

    def _without_steps(self, layer: int) -> Row:
        """Return a layer's check, less the multiples of the steps' that cancel their columns."""
        row = self._check(layer)
        for number, solved in reversed(self._triangle.steps):
            if factor := row[solved]:
                for column, turn in self._turns(number, solved):
                    row[column] ^= _wrapped(factor << turn, self._z)
        return row


def _pivots(checks: list[Row], parity: list[int], columns: int, z: int) -> list[Pivot]:
    """Eliminate the parity columns, which must leave no demand on the information."""
    checks = checks or [[0] * columns]
    # The standards' last columns are the lightest, so starting there keeps the rows sparse.
    pivots = [(column, *_eliminate(checks, column, z)) for column in reversed(parity)]
    if any(any(row) for row in checks):
        raise UdecError(
            "this code cannot be encoded: its other columns cannot balance the checks for all "
            "information; choose other information_columns"
        )
    return pivots


def _generator(pivots: list[Pivot], information: list[int], z: int) -> dict[int, Row]:
    """Return each pivot's block as a sum of multiples of the information blocks."""
    blocks: dict[int, Row] = {}
    for column, divisor, pivot in reversed(pivots):
        total = [pivot[known] for known in information]
        for known, block in blocks.items():
            if pivot[known]:
                total = _combine(1, total, pivot[known], block, z)
        blocks[column] = [_divide(entry, divisor)[0] for entry in total]
    return blocks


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
    return [x ^ y for x, y in zip(_scaled(a, first, z), _scaled(b, second, z), strict=True)]


def _scaled(factor: int, row: Row, z: int) -> Row:
    factor = _wrapped(factor, z)
    if factor.bit_count() < _TERMS_WORTH_AN_FFT:
        return [_wrapped(_multiply(factor, entry), z) if entry else 0 for entry in row]
    spectra = np.fft.rfft(to_bits([factor, *row], z).astype(np.float64))
    sums = np.rint(np.fft.irfft(spectra[0] * spectra[1:], z))
    return to_vectors((sums.astype(np.int64) & 1).astype(np.uint8))


def _wrapped(a: int, z: int) -> int:
    """Reduce a polynomial of degree under 2z modulo x^z + 1."""
    return (a & ((1 << z) - 1)) ^ (a >> z)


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
