"""What every LDPC code has, whether or not its matrix is quasi-cyclic."""

from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.codes.base import BaseCode, Kind
from udec.support.arrays import Bits, Integers, as_bits

NO_BIT = -1


class ParityCheckCode(BaseCode):
    """A code whose checks are decoded in layers, each of z checks that are updated together.

    The mother codeword is in the order of the matrix's columns.

    punctured: the positions in the mother codeword of the bits that are never sent.
    z, columns, layers: the size of a block, and the matrix's block columns and block rows.
    layer_starts: each layer's first edge, and then the number of edges: shape (layers + 1,).
    edge_bits: the position in the mother codeword of the bit that each [edge, check] touches,
        or `NO_BIT` where it is masked.
    information_positions: where each of the k information bits lies in the mother codeword.
    most_diagonals: in one block. With more than one, the checks of a layer share bits.
    fewest_layers: if set, a higher rate may drop the last layers, a column with each, down to this.
    """

    kind: ClassVar[Kind] = Kind.LDPC

    punctured: Sequence[int]
    z: int
    columns: int
    layers: int
    layer_starts: Integers
    edge_bits: Integers
    information_positions: Integers
    most_diagonals: int = 1
    fewest_layers: int | None = None

    @property
    def erased(self) -> Integers:
        return np.array(self.punctured if self.rate is None else (), dtype=np.int64)

    @property
    def row_degrees(self) -> Integers:
        """The number of edges in each layer."""
        return np.diff(self.layer_starts)

    def syndrome(self, word: ArrayLike) -> Bits:
        """Return 1 for each check that bits (..., mother_n) fail, at index layer * z + t."""
        bits = as_bits(word, self.mother_n, "bits in mother order")
        touched = np.insert(bits[..., self.edge_bits] & (self.edge_bits != NO_BIT), 0, 0, axis=-2)
        before = np.bitwise_xor.accumulate(touched, axis=-2)[..., self.layer_starts, :]
        checks = before[..., 1:, :] ^ before[..., :-1, :]
        return np.asarray(checks.reshape(*bits.shape[:-1], checks.shape[-2] * checks.shape[-1]))

    def check_layers(self) -> None:
        """Refuse a matrix that can be encoded, but that its mode cannot decode."""

    def structure(self) -> list[Integers]:
        return [self.layer_starts, self.edge_bits, np.array(self.punctured)]

    def _sent_positions(self) -> Integers:
        return np.delete(np.arange(self.mother_n), self.punctured)


class Form(ParityCheckCode):
    """Another arrangement of the checks of `origin`, with the same codewords in the same order."""

    origin: ParityCheckCode

    @property
    def n(self) -> int:
        return self.origin.n

    @property
    def sent_positions(self) -> Integers:
        return self.origin.sent_positions

    @property
    def known_positions(self) -> Integers:
        return self.origin.known_positions

    def encode(self, bits: ArrayLike) -> Bits:
        return self.origin.encode(bits)

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        return self.origin.depuncture(received)

    def mother_codewords(self, information: Bits) -> Bits:
        return self.origin.mother_codewords(information)
