"""A quasi-cyclic LDPC code: its matrix, and where each bit lies in its codeword."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.arrays import Bits, Integers, as_bits, as_frames, as_numbers
from udec.codes.circulants import CirculantEncoder
from udec.errors import UdecError, checked_integer

LARGEST_Z = 4096  # well beyond any build's max_lifting
ZERO_BLOCK = -1


@dataclass(frozen=True)
class LdpcCode:
    """A code whose parity-check matrix is made of z by z blocks: zero, or a shifted identity.

    A block row is a layer. If it has shift s in a block column, its check t touches bit
    column * z + (t + s) % z. The mother codeword is in the order of the matrix's columns.

    full_base: the shifts, [layer][column], with -1 for a zero block, before `rate` drops any.
    information_columns: the block columns that hold the information, ascending.
    unsent_bits: how many bits at the start of the mother codeword the standard never sends.
    fewest_layers: if set, a higher rate may drop the last layers, a column with each, down to this.
    rate: information columns over columns sent, as in "22/24", or None for the whole codeword.
    """

    name: str
    family: str
    z: int
    full_base: tuple[tuple[int, ...], ...] = field(repr=False)
    information_columns: tuple[int, ...] = field(repr=False)
    unsent_bits: int = field(default=0, repr=False)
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

    @property
    def mode(self) -> str:
        """The mode that a build needs in order to decode this code."""
        return "qc-ldpc"

    @property
    def columns(self) -> int:
        """Block columns."""
        if self.rate is None:
            return len(self.full_base[0])
        return int(self.rate.partition("/")[2]) + self.unsent_bits // self.z

    @property
    def layers(self) -> int:
        """Block rows."""
        return len(self.full_base) - (len(self.full_base[0]) - self.columns)

    @property
    def k(self) -> int:
        """Information bits."""
        return self.z * len(self.information_columns)

    @property
    def mother_n(self) -> int:
        """Bits in the mother codeword, which is what the decoders take."""
        return self.z * self.columns

    @property
    def n(self) -> int:
        """Bits in a file: those of the mother codeword, or at a rate only those sent."""
        return self.mother_n if self.rate is None else self.mother_n - self.unsent_bits

    @property
    def erased_bits(self) -> int:
        """How many of those n bits, from the first on, never cross the channel."""
        return self.unsent_bits if self.rate is None else 0

    @cached_property
    def edges(self) -> Integers:
        """The blocks that are not zero, [edge, (layer, column, shift)], row by row."""
        base = np.array(self.full_base, dtype=np.int64)[: self.layers, : self.columns]
        present = base != ZERO_BLOCK
        return _read_only(np.column_stack([np.argwhere(present), base[present]]))

    @cached_property
    def layer_starts(self) -> Integers:
        """Each layer's first index into `edges`, and then their number: shape (layers + 1,)."""
        return _read_only(np.searchsorted(self.edges[:, 0], np.arange(self.layers + 1)))

    @property
    def row_degrees(self) -> Integers:
        """The number of edges in each layer."""
        return np.diff(self.layer_starts)

    @cached_property
    def edge_bits(self) -> Integers:
        """The position in the mother codeword of the bit that each [edge, check] touches."""
        _, columns, shifts = self.edges.T[..., None]
        return _read_only(columns * self.z + (np.arange(self.z) + shifts) % self.z)

    @cached_property
    def information_positions(self) -> Integers:
        """Where the k information bits lie in the mother codeword."""
        columns = np.array(self.information_columns)[:, None]
        return _read_only((columns * self.z + np.arange(self.z)).ravel())

    def at_rate(self, rate: str) -> "LdpcCode":
        """Return this code without the layers that a rate such as "22/24" or "1/2" leaves out."""
        if self.fewest_layers is None:
            raise UdecError(f"{self.name} takes no rate: only its whole codeword is supported")
        information = len(self.information_columns)
        most_sent = len(self.full_base[0]) - self.unsent_bits // self.z
        fewest_sent = most_sent - len(self.full_base) + self.fewest_layers
        for sent in range(fewest_sent, most_sent + 1):
            if rate in (f"{information}/{sent}", str(Fraction(information, sent))):
                return replace(self, rate=f"{information}/{sent}")
        raise UdecError(
            f"{self.name} has no rate {rate!r}; its rates are {information}/N, "
            f"with N from {fewest_sent} to {most_sent} columns sent"
        )

    def encode(self, bits: ArrayLike) -> Bits:
        """Encode 0/1 values of shape (k,) or (frames, k) into shape (n,) or (frames, n)."""
        information = as_bits(bits, self.k, "information bits")
        blocks = information.reshape(-1, len(self.information_columns), self.z)
        mother = self._encoder.encode(blocks).reshape(*information.shape[:-1], self.mother_n)
        return mother[..., self.mother_n - self.n :]

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put LLRs of shape (..., n) into mother order, (..., mother_n), with 0 for unsent bits."""
        values = as_frames(received, self.n, "LLRs")
        mother = np.zeros((*values.shape[:-1], self.mother_n), dtype=values.dtype)
        mother[..., self.mother_n - self.n :] = values
        return mother

    def syndrome(self, word: ArrayLike) -> Bits:
        """Return 1 for each check that bits (..., mother_n) fail, at index layer * z + t."""
        bits = as_bits(word, self.mother_n, "bits in mother order")
        layers = np.split(self.edge_bits, self.layer_starts[1:-1])
        checks = [np.bitwise_xor.reduce(bits[..., touched], axis=-2) for touched in layers]
        return np.concatenate(checks, axis=-1)

    @cached_property
    def _encoder(self) -> CirculantEncoder:
        return CirculantEncoder(self.z, self.columns, self.edges, self.information_columns)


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


def _read_only(array: Integers) -> Integers:
    """The catalog hands the same object to every caller."""
    array.flags.writeable = False
    return array
