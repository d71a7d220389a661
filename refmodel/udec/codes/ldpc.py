"""A quasi-cyclic LDPC code: its matrix, and where each bit lies in its codeword."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np

from udec.codes.base import derived
from udec.codes.circulants import CirculantEncoder
from udec.codes.parity_check import Form, ParityCheckCode
from udec.codes.recipe import Recipe, read_only
from udec.codes.sparse import SparseCode
from udec.codes.sparse_matrix import SparseMatrix
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Bits, Integers

LARGEST_Z = 4096  # well beyond any build's max_lifting
ZERO_BLOCK = -1

Block = int | tuple[int, ...]
"""`ZERO_BLOCK`, a shift, or the ascending shifts of several diagonals."""
Base = tuple[tuple[Block, ...], ...]


@dataclass(frozen=True)
class LdpcCode(ParityCheckCode):
    """A code whose parity-check matrix is made of z by z blocks: sums of shifted identities.

    A block row is a layer. If it has shift s in a block column, its check t touches bit
    column * z + (t + s) % z.

    full_base: the blocks, [layer][column], before `rate` drops any.
    information_columns: the block columns that hold the information, ascending.
    rate: information columns over columns sent, as in "22/24", or None for the whole codeword.
    """

    mode = "qc-ldpc"

    name: str
    family: str
    z: int
    full_base: Base = field(repr=False)
    information_columns: tuple[int, ...] = field(repr=False)
    punctured: Sequence[int] = field(default=(), repr=False)
    fewest_layers: int | None = field(default=None, repr=False)
    rate: str | None = None

    @classmethod
    def from_base(
        cls,
        name: str,
        z: int,
        base: Iterable[Any],
        information_columns: Iterable[int] | None = None,
    ) -> "LdpcCode":
        """Make a code from shifts, [layer, column], with -1 for a zero block.

        A block with several diagonals is a list of shifts. By default the information lies in the
        first `columns - layers` columns. Only `encode` needs the others to carry the parity.
        """
        z = checked_integer("z", z, 1, LARGEST_Z)
        blocks = _checked_base(base, z)
        information = _checked_information_columns(information_columns, len(blocks), len(blocks[0]))
        return cls(name, "user-ldpc", z, blocks, information)

    @derived
    def columns(self) -> int:
        if self.rate is None:
            return len(self.full_base[0])
        return int(self.rate.partition("/")[2]) + self.punctured_columns

    @property
    def punctured_columns(self) -> int:
        """How many whole block columns are never sent."""
        return len(self.punctured) // self.z

    @derived
    def layers(self) -> int:
        return len(self.full_base) - (len(self.full_base[0]) - self.columns)

    @derived
    def k(self) -> int:
        return self.z * len(self.information_columns)

    @derived
    def mother_n(self) -> int:
        return self.z * self.columns

    @derived
    def edges(self) -> Integers:
        """The diagonals, [edge, (layer, column, shift)], in ascending order."""
        edges = [
            (layer, column, shift)
            for layer, row in enumerate(self.full_base[: self.layers])
            for column, block in enumerate(row[: self.columns])
            if block != ZERO_BLOCK
            for shift in (block if isinstance(block, tuple) else (block,))
        ]
        return read_only(np.array(edges, dtype=np.int64).reshape(-1, 3))

    @derived
    def most_diagonals(self) -> int:
        blocks = self.edges[:, 0] * self.columns + self.edges[:, 1]
        return int(np.unique(blocks, return_counts=True)[1].max(initial=1))

    @derived
    def column_bits(self) -> Integers:
        """The position in the mother codeword of each [column, place]."""
        return read_only(np.arange(self.mother_n).reshape(self.columns, self.z))

    @derived
    def layer_starts(self) -> Integers:
        return read_only(np.searchsorted(self.edges[:, 0], np.arange(self.layers + 1)))

    @derived
    def edge_bits(self) -> Integers:
        return read_only(self._touched())

    def _touched(self) -> Integers:
        _, columns, shifts = self.edges.T[..., None]
        return np.asarray(self.column_bits[columns, (np.arange(self.z) + shifts) % self.z])

    @derived
    def information_positions(self) -> Integers:
        return read_only(self.column_bits[list(self.information_columns)].ravel())

    @derived
    def rates(self) -> dict[int, str]:
        """Each number of columns that may be sent, rising, and its rate. Most codes have none."""
        if self.fewest_layers is None and not self.punctured_columns:
            return {}
        most = len(self.full_base[0]) - self.punctured_columns
        spare = len(self.full_base) - (self.fewest_layers or len(self.full_base))
        information = len(self.information_columns)
        return {sent: f"{information}/{sent}" for sent in range(most - spare, most + 1)}

    def at_rate(self, rate: str) -> "LdpcCode":
        """Return this code without the layers that a rate such as "22/24" or "1/2" leaves out."""
        if not self.rates:
            raise UdecError(f"{self.name} takes no rate: only its whole codeword is supported")
        for own in self.rates.values():
            if rate in (own, str(Fraction(own))):
                return replace(self, rate=own)
        raise UdecError(
            f"{self.name} has no rate {rate!r}; its rates are {len(self.information_columns)}/N, "
            f"with N from {min(self.rates)} to {max(self.rates)} columns sent"
        )

    def cut_to(self, bits: int) -> "LdpcCode":
        needed = -(-bits // self.z) - self.punctured_columns
        return replace(self, rate=self.rates[max(needed, min(self.rates))]) if self.rates else self

    def check_layers(self) -> None:
        if (degrees := self.row_degrees).min() < 2:
            raise UdecError(
                f"{self.name} cannot be decoded: every layer needs at least 2 edges, "
                f"but layer {degrees.argmin()} has {degrees.min()}"
            )

    def with_punctured(self, columns: Iterable[int]) -> "LdpcCode":
        """Return this code with some block columns that are never sent."""
        listed = {checked_integer("a punctured column", at, 0, self.columns - 1) for at in columns}
        if (self.columns - len(listed)) * self.z < self.k:
            raise UdecError(f"with {len(listed)} columns punctured, fewer than k bits are sent")
        positions = (at * self.z + t for at in sorted(listed) for t in range(self.z))
        return replace(self, punctured=tuple(positions))

    def with_table(self) -> SparseCode:  # type: ignore[override]
        """Return the same code as a list of checks, layer by layer.

        It decodes to the same values, unless a block has several diagonals.
        """
        return self._expanded

    def mother_codewords(self, information: Bits) -> Bits:
        blocks = information.reshape(-1, len(self.information_columns), self.z)
        return self.encoder.encode(blocks).reshape(-1, self.mother_n)

    @derived
    def _expanded(self) -> SparseCode:
        size = (self.mother_n, self.k, len(self.edges) * self.z, int(self.row_degrees.max()))
        matrix = Recipe(_expanded_matrix, (self,))
        return _ExpandedCode(
            self.name, self.family, *size, matrix, self.punctured, self.rate, origin=self
        )

    @derived
    def encoder(self) -> CirculantEncoder:
        """The encoder, or `UdecError` if there is none. Its costly part waits for the first use."""
        return CirculantEncoder(self.z, self.columns, self.edges, self.information_columns)


@dataclass(frozen=True)
class _ExpandedCode(Form, SparseCode):
    """A quasi-cyclic code as a table. It keeps the rates and the encoder of its origin."""

    origin: LdpcCode = field(kw_only=True, repr=False, compare=False)

    def at_rate(self, rate: str) -> Any:
        return self.origin.at_rate(rate).with_table()


def _expanded_matrix(code: LdpcCode) -> SparseMatrix:
    """List the checks layer by layer, with t ascending."""
    layers = np.split(code.edge_bits, code.layer_starts[1:-1])
    degrees = np.repeat(code.row_degrees[code.row_degrees > 0], code.z)
    starts = np.concatenate([[0], degrees.cumsum()])
    bits = np.concatenate([layer.T.ravel() for layer in layers])
    return SparseMatrix(code.mother_n, starts, bits, code.information_positions)


def checked_block(block: object, z: int) -> Block:
    """Return a shift, or a list of different ones, as a `Block`."""
    what = f"with z = {z}, a shift"
    if not isinstance(block, list | tuple | np.ndarray):
        return checked_integer(what, block, ZERO_BLOCK, z - 1)
    shifts = sorted(checked_integer(what, shift, 0, z - 1) for shift in block)
    if len(set(shifts)) < len(shifts):
        raise UdecError(f"a block repeats a shift, and the two would cancel: {shifts}")
    return tuple(shifts) if len(shifts) > 1 else (*shifts, ZERO_BLOCK)[0]


def base_of(edges: Iterable[Sequence[int]], layers: int, columns: int) -> list[list[Any]]:
    """Gather diagonals, each (layer, column, shift), into blocks for `LdpcCode.from_base`."""
    base: list[list[Any]] = [[ZERO_BLOCK] * columns for _ in range(layers)]
    for layer, column, shift in edges:
        block = base[layer][column]
        base[layer][column] = [shift] if block == ZERO_BLOCK else [*block, shift]
    return base


def _checked_base(base: Iterable[Any], z: int) -> Base:
    try:
        rows = [list(row) for row in (base.tolist() if isinstance(base, np.ndarray) else base)]
    except TypeError:
        rows = []
    if not rows or not rows[0]:
        raise UdecError("a base matrix is a table of whole numbers, [layer, column]")
    if len({*map(len, rows)}) > 1:
        raise UdecError("the rows of shifts differ in length")
    # The catalog has half a million blocks, so a plain one is spared the call.
    return tuple(
        tuple(b if type(b) is int and ZERO_BLOCK <= b < z else checked_block(b, z) for b in row)
        for row in rows
    )


def _checked_information_columns(
    given: Iterable[int] | None, layers: int, columns: int
) -> tuple[int, ...]:
    if given is None:
        if layers >= columns:
            raise UdecError(
                f"{layers} rows and {columns} columns leave no column for the information; "
                "a row is a layer of checks, so is the matrix transposed?"
            )
        return tuple(range(columns - layers))
    listed = [checked_integer("an information column", column, 0, columns - 1) for column in given]
    if not listed or listed != sorted(set(listed)):
        raise UdecError(f"information_columns must list one or more, ascending, not {listed}")
    return tuple(listed)
