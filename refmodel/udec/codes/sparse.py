"""An LDPC code with any parity-check matrix."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from udec.codes.base import derived
from udec.codes.parity_check import ParityCheckCode
from udec.codes.recipe import Recipe
from udec.codes.sparse_matrix import SparseMatrix
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Bits, Integers

# The limits of a user's matrix: twice DVB-S2's normal frame, and over three times its ones.
MOST_COLUMNS = MOST_ROWS = 1 << 17
MOST_EDGES = 1 << 20


@dataclass(frozen=True)
class SparseCode(ParityCheckCode):
    """A code given by the ones of its matrix. It reads as a quasi-cyclic code with z = 1.

    So each check is a layer of its own. They stand in the order in which they are decoded.

    edge_count, max_row_degree: the ones in the matrix, and the most in one check. Like the sizes,
        they are known without building it.
    """

    mode = "any-matrix-ldpc"
    table = True
    z = 1

    name: str
    family: str
    mother_n: int
    k: int
    edge_count: int
    max_row_degree: int
    matrix: Recipe[SparseMatrix] = field(repr=False)
    punctured: Sequence[int] = field(default=(), repr=False)
    rate: str | None = None

    @staticmethod
    def from_rows(
        name: str,
        n: int,
        rows: Iterable[Iterable[int]],
        information_positions: Iterable[int] | None = None,
    ) -> "SparseCode":
        """Make a code of n bits from each check's columns, counted from 0.

        Empty rows are dropped. By default k is n less the rank, and the information lies in the
        first columns that allow it. Otherwise bit i lies at `information_positions[i]`.
        """
        n = checked_integer("the number of columns", n, 2, MOST_COLUMNS)
        checks = _checked_rows(rows, n)
        positions = None
        if information_positions is not None:
            positions = _packed(_checked_columns("information_positions", information_positions, n))
        recipe = Recipe(
            _unpacked_matrix, (n, b"".join(_packed([*row, -1]) for row in checks), positions)
        )
        rank = len(recipe.value.parity_positions)  # which also tries the given positions
        k = n - rank if positions is None else len(recipe.value.information_positions)
        if k == 0 and positions is not None:
            raise UdecError("information_positions must list one or more")
        if k == 0:
            raise UdecError(
                f"the checks fix all {n} bits and leave none for information; "
                "a row is a check, so is the matrix transposed?"
            )
        size = (n, k, sum(map(len, checks)), max(map(len, checks)))
        return SparseCode(name, "user-ldpc", *size, recipe)

    @derived
    def columns(self) -> int:
        return self.mother_n

    @derived
    def layers(self) -> int:
        return len(self.row_degrees)

    @derived
    def layer_starts(self) -> Integers:
        return self.matrix.value.starts

    @property
    def edges(self) -> Integers:
        """The ones of the matrix, [edge, (check, column, a shift of 0)], check by check."""
        checks = np.repeat(np.arange(self.layers), self.row_degrees)
        return np.column_stack([checks, self.edge_bits, np.zeros_like(checks)])

    @derived
    def edge_bits(self) -> Integers:
        """The bit that each edge touches, ascending within a check: shape (edges, 1)."""
        return self.matrix.value.bits.reshape(-1, 1)

    @derived
    def information_positions(self) -> Integers:
        return self.matrix.value.information_positions

    def mother_codewords(self, information: Bits) -> Bits:
        return self.matrix.value.encoder.encode(information)


def _checked_rows(rows: Iterable[Iterable[int]], n: int) -> list[list[int]]:
    checks, edges = [], 0
    for index, row in enumerate(rows):
        if columns := sorted(_checked_columns(f"row {index}", row, n)):
            checks.append(columns)
            edges += len(columns)
        if index >= MOST_ROWS or edges > MOST_EDGES:
            raise UdecError(f"a matrix may have at most {MOST_ROWS} rows and {MOST_EDGES} ones")
    if not checks:
        raise UdecError("the matrix has no ones, so it checks nothing")
    return checks


def _checked_columns(what: str, given: Iterable[int], n: int) -> list[int]:
    if not isinstance(given, Iterable):
        raise UdecError(f"{what} must be a list of columns, not {given!r}")
    columns = [checked_integer(f"a column of {what}", column, 0, n - 1) for column in given]
    if len(set(columns)) < len(columns):
        raise UdecError(f"{what} repeats column {Counter(columns).most_common(1)[0][0]}")
    return columns


def _packed(numbers: list[int]) -> bytes:
    """Unlike a tuple, bytes keep their hash, and codes are keys of caches."""
    return np.array(numbers, dtype=np.int64).tobytes()


def _unpacked_matrix(n: int, rows: bytes, information: bytes | None) -> SparseMatrix:
    """Each row ends with a -1."""
    numbers = np.frombuffer(rows, np.int64)
    checks = [row[:-1].tolist() for row in np.split(numbers, np.flatnonzero(numbers < 0)[:-1] + 1)]
    positions = None if information is None else np.frombuffer(information, np.int64)
    return SparseMatrix.coloured(n, checks, positions)
