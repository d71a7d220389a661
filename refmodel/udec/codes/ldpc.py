"""A quasi-cyclic LDPC code: its matrix, and where each bit lies in its codeword."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.codes.base import derived
from udec.codes.circulants import CirculantEncoder
from udec.codes.parity_check import ParityCheckCode
from udec.codes.recipe import Recipe, read_only
from udec.codes.sparse import SparseCode
from udec.codes.sparse_matrix import SparseMatrix
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Bits, Integers, as_numbers

LARGEST_Z = 4096  # well beyond any build's max_lifting
ZERO_BLOCK = -1


@dataclass(frozen=True)
class LdpcCode(ParityCheckCode):
    """A code whose parity-check matrix is made of z by z blocks: zero, or a shifted identity.

    A block row is a layer. If it has shift s in a block column, its check t touches bit
    column * z + (t + s) % z.

    full_base: the shifts, [layer][column], with -1 for a zero block, before `rate` drops any.
    information_columns: the block columns that hold the information, ascending.
    rate: information columns over columns sent, as in "22/24", or None for the whole codeword.
    """

    mode = "qc-ldpc"

    name: str
    family: str
    z: int
    full_base: tuple[tuple[int, ...], ...] = field(repr=False)
    information_columns: tuple[int, ...] = field(repr=False)
    punctured: Sequence[int] = field(default=(), repr=False)
    fewest_layers: int | None = field(default=None, repr=False)
    rate: str | None = None

    @classmethod
    def from_base(
        cls, name: str, z: int, base: ArrayLike, information_columns: Iterable[int] | None = None
    ) -> "LdpcCode":
        """Make a code from shifts, [layer, column], with -1 for a zero block.

        By default the information lies in the first `columns - layers` columns. Only `encode`
        needs the other columns to be able to carry the parity.
        """
        z = checked_integer("z", z, 1, LARGEST_Z)
        shifts = as_numbers(base, "shifts")
        if shifts.ndim != 2 or not shifts.size or shifts.dtype.kind not in "iu":
            raise UdecError("a base matrix is a table of whole numbers, [layer, column]")
        for extreme in (shifts.min(), shifts.max()):
            checked_integer(f"with z = {z}, a shift", int(extreme), ZERO_BLOCK, z - 1)
        information = _checked_information_columns(information_columns, *shifts.shape)
        return cls(name, "user-ldpc", z, tuple(map(tuple, shifts.tolist())), information)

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
        """The blocks that are not zero, [edge, (layer, column, shift)], row by row."""
        base = np.array(self.full_base, dtype=np.int64)[: self.layers, : self.columns]
        present = base != ZERO_BLOCK
        return read_only(np.column_stack([np.argwhere(present), base[present]]))

    @derived
    def layer_starts(self) -> Integers:
        return read_only(np.searchsorted(self.edges[:, 0], np.arange(self.layers + 1)))

    @derived
    def edge_bits(self) -> Integers:
        _, columns, shifts = self.edges.T[..., None]
        return read_only(np.asarray(columns * self.z + (np.arange(self.z) + shifts) % self.z))

    @derived
    def information_positions(self) -> Integers:
        blocks = np.arange(self.mother_n).reshape(self.columns, self.z)
        return read_only(blocks[list(self.information_columns)].ravel())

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
        """Return the same code as a list of checks, in an order that decodes to the same values."""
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
class _ExpandedCode(SparseCode):
    """A quasi-cyclic code as a table. It keeps the rates and the encoder of its origin."""

    origin: LdpcCode = field(kw_only=True, repr=False, compare=False)

    def at_rate(self, rate: str) -> Any:
        return self.origin.at_rate(rate).with_table()

    def mother_codewords(self, information: Bits) -> Bits:
        return self.origin.mother_codewords(information)


def _expanded_matrix(code: LdpcCode) -> SparseMatrix:
    """List the checks layer by layer, with t ascending."""
    layers = np.split(code.edge_bits, code.layer_starts[1:-1])
    degrees = np.repeat(code.row_degrees[code.row_degrees > 0], code.z)
    starts = np.concatenate([[0], degrees.cumsum()])
    bits = np.concatenate([layer.T.ravel() for layer in layers])
    return SparseMatrix(code.mother_n, starts, bits, code.information_positions)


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
