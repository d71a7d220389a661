"""What every LDPC code has, whether or not its matrix is quasi-cyclic."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.codes.kind import Kind
from udec.support.arrays import Bits, Integers, as_bits, as_frames


class ParityCheckCode(ABC):
    """A code whose checks are decoded in layers, each of z checks that share no bit.

    The mother codeword is in the order of the matrix's columns.

    punctured: the positions in the mother codeword of the bits that are never sent.
    rate: the rate that was chosen with `at_rate`, or None for the whole codeword.
    """

    kind: ClassVar[Kind] = Kind.LDPC

    name: str
    family: str
    punctured: Sequence[int]
    rate: str | None

    @property
    @abstractmethod
    def k(self) -> int:
        """Information bits."""

    @property
    @abstractmethod
    def mother_n(self) -> int:
        """Bits in the mother codeword, which is what the decoders take."""

    @property
    @abstractmethod
    def layer_starts(self) -> Integers:
        """Each layer's first edge, and then the number of edges: shape (layers + 1,)."""

    @property
    @abstractmethod
    def edge_bits(self) -> Integers:
        """The position in the mother codeword of the bit that each [edge, check] touches."""

    @property
    @abstractmethod
    def information_positions(self) -> Integers:
        """Where each of the k information bits lies in the mother codeword."""

    @abstractmethod
    def mother_codewords(self, information: Bits) -> Bits:
        """Turn information, (frames, k), into mother codewords, (frames, mother_n)."""

    @property
    def n(self) -> int:
        """Bits in a file: those of the mother codeword, or at a rate only those sent."""
        return self.mother_n if self.rate is None else self.mother_n - len(self.punctured)

    @property
    def erased(self) -> Integers:
        """Which of those n bits never cross the channel."""
        return np.array(self.punctured if self.rate is None else (), dtype=np.int64)

    @property
    def row_degrees(self) -> Integers:
        """The number of edges in each layer."""
        return np.diff(self.layer_starts)

    def encode(self, bits: ArrayLike) -> Bits:
        """Encode 0/1 values of shape (k,) or (frames, k) into shape (n,) or (frames, n)."""
        information = as_bits(bits, self.k, "information bits")
        mother = self.mother_codewords(np.atleast_2d(information))
        return mother.reshape(*information.shape[:-1], self.mother_n)[..., self._in_a_file]

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put LLRs of shape (..., n) into mother order, (..., mother_n), with 0 for unsent bits."""
        values = as_frames(received, self.n, "LLRs")
        mother = np.zeros((*values.shape[:-1], self.mother_n), dtype=values.dtype)
        mother[..., self._in_a_file] = values
        return mother

    def syndrome(self, word: ArrayLike) -> Bits:
        """Return 1 for each check that bits (..., mother_n) fail, at index layer * z + t."""
        bits = as_bits(word, self.mother_n, "bits in mother order")
        touched = np.insert(bits[..., self.edge_bits], 0, 0, axis=-2)
        before = np.bitwise_xor.accumulate(touched, axis=-2)[..., self.layer_starts, :]
        checks = before[..., 1:, :] ^ before[..., :-1, :]
        return np.asarray(checks.reshape(*bits.shape[:-1], checks.shape[-2] * checks.shape[-1]))

    @property
    def _in_a_file(self) -> Integers | slice:
        if self.rate is None:
            return np.s_[:]
        return np.delete(np.arange(self.mother_n), self.punctured)
