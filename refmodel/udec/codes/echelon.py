"""Finds a matrix's parity columns: each that is independent of all the columns after it.

They are the pivots of an echelon form in which a row's pivot is its last column. Plain elimination
finds them quickly in a staircase or a band, but fills a random matrix. There nearly all of the last
columns are pivots, so a `Triangle` takes those, in any order, and elimination only what it leaves.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from udec.codes.gf2 import Row, Span, Triangle, reduced, transposed

# How far the last columns may outnumber the rows that touch them, as where a few are empty.
_SURPLUS = 64


def parity_columns(columns: int, rows: Sequence[Row]) -> list[int]:
    """Return them, ascending. No row is empty."""
    lasts = [max(row) for row in rows]
    if len(set(lasts)) == len(rows):
        return sorted(lasts)
    touching = np.bincount(lasts, minlength=columns)[::-1].cumsum()
    count = int(np.argmax([*(np.arange(columns) - touching >= _SURPLUS), True]))
    first = columns - count
    triangle = Triangle(rows, range(first, columns))
    if 4 * (len(triangle.inactive) + len(triangle.leftover)) > 3 * count:
        return sorted(_pivots(rows, []))  # Many rows repeat others, or the matrix is dense.

    gap = triangle.gap(columns)
    free = set(_free_columns(triangle, gap, first, columns))
    # What the rows demand of the columns before `first`, whatever the others are.
    sums = Span(gap).null
    dense = transposed(triangle.combine(columns, transposed(sums, len(gap)))[:first], len(sums))
    sparse = [row for row, last in zip(rows, lasts, strict=True) if last < first]
    return sorted(_pivots(sparse, dense)) + [c for c in range(first, columns) if c not in free]


def _free_columns(triangle: Triangle, gap: list[int], first: int, columns: int) -> Iterator[int]:
    """Yield the columns from `first` on at which a codeword has its first 1."""
    width = len(triangle.inactive)
    codewords = Span(transposed(gap, width)).null
    values = [0] * columns
    for column, value in zip(triangle.inactive, transposed(codewords, width), strict=True):
        values[column] = value
    triangle.substitute(values)
    form: dict[int, int] = {}
    for column in range(first, columns):
        if len(form) == len(codewords):
            return
        if rest := reduced(values[column], form):
            form[rest.bit_length()] = rest
            yield column


def _pivots(sparse: Sequence[Row], dense: list[int]) -> list[int]:
    """Eliminate. A row stays a list of columns until a sum needs it."""
    untouched = {max(row): row for row in sorted(sparse, key=len, reverse=True)}
    contested = sorted((row for row in sparse if untouched[max(row)] is not row), key=max)
    filled: dict[int, tuple[int, int]] = {}
    for row in chain(map(_vector, contested), dense):
        rest = row
        while (last := rest.bit_length() - 1) >= 0:
            if last not in filled:
                filled[last] = _trimmed(_vector(untouched.pop(last)) if last in untouched else rest)
            vector, zeros = filled[last]
            rest ^= vector << zeros if zeros else vector
    return [*untouched, *filled]


def _trimmed(vector: int) -> tuple[int, int]:
    """Split off the low zeros where they are most of it, as in a band."""
    zeros = (vector & -vector).bit_length() - 1
    return (vector >> zeros, zeros) if 2 * zeros > vector.bit_length() else (vector, 0)


def _vector(row: Row) -> int:
    return sum(1 << column for column in row)
