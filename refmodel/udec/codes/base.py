"""What every code has, whatever its kind."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from typing import Any, ClassVar, Self, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.codes.puncturing import in_mother_order
from udec.errors import UdecError
from udec.support.arrays import Bits, Integers, as_bits, as_frames

_Value = TypeVar("_Value")


def derived(compute: Callable[[Any], _Value]) -> _Value:
    """Compute an attribute once. Unlike a property, it may stand where another code has a field."""
    return cast("_Value", cached_property(compute))


class Kind(StrEnum):
    """A layer that differs by kind has one table with these keys. Messages use their values."""

    TURBO = "turbo"
    LDPC = "LDPC"
    CONVOLUTIONAL = "Viterbi"


class BaseCode(ABC):
    """A code of one size. Each subclass is a frozen dataclass.

    k: information bits.
    mother_n: bits in the mother codeword, which is what the decoders take.
    mode: the mode that a build needs in order to decode this code.
    table: whether the core takes the code from a table in its location memory.
    puncturing: the patterns of each rate on offer, if the code is punctured by patterns.
    rate: the rate that was chosen with `at_rate`, or None for the mother codeword.
    """

    kind: ClassVar[Kind]
    name: str
    family: str
    k: int
    mother_n: int
    mode: str
    table: bool = False
    puncturing: Mapping[str, Sequence[str]] = {}
    rate: str | None

    @property
    def n(self) -> int:
        """Bits in a file: those of the mother codeword, or at a rate only those sent."""
        return self.mother_n if self.rate is None else len(self._sent)

    @property
    def erased(self) -> Integers:
        """Which of those n bits never cross the channel."""
        return np.empty(0, dtype=np.int64)

    @property
    def sent_positions(self) -> Integers:
        """The mother position of each bit that the channel carries, in the order sent."""
        return self._sent if self.rate else np.delete(np.arange(self.mother_n), self.erased)

    @property
    def known_positions(self) -> Integers:
        """The mother positions that shortening makes zero."""
        return np.arange(0)

    def at_rate(self, rate: str) -> Self:
        """Return this code punctured to one of its rates, such as "3/4"."""
        if not (rates := ", ".join(self.puncturing)):
            raise UdecError(f"{self.name} takes no rate: only its mother codeword is supported")
        if rate not in self.puncturing:
            raise UdecError(f"{self.name} has no rate {rate!r}; its rates are {rates}")
        return replace(self, rate=rate)  # type: ignore[type-var]

    def with_table(self) -> Self:
        """Return the same code, taken from a table if it has anything to put in one."""
        return self

    def cut_to(self, bits: int) -> Self:  # noqa: ARG002
        """Return the code of the highest rate that still has the first `bits` mother bits."""
        return self

    def structure(self) -> list[Integers]:
        """Return whatever sets how it is decoded, and does not show in its codewords."""
        return []

    def encode(self, bits: ArrayLike) -> Bits:
        """Encode 0/1 values of shape (k,) or (frames, k) into shape (n,) or (frames, n)."""
        information = as_bits(bits, self.k, "information bits")
        mother = self.mother_codewords(np.atleast_2d(information))
        sent = mother if self.rate is None else mother.take(self._sent, axis=1)
        return sent.reshape(*information.shape[:-1], self.n)

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put LLRs of shape (..., n) into mother order, (..., mother_n), with 0 for unsent bits.

        The LLRs of a bit that was sent twice are added.
        """
        llrs = as_frames(received, self.n, "LLRs")
        return in_mother_order(llrs, self._sent, self.mother_n) if self.rate else llrs.copy()

    @abstractmethod
    def mother_codewords(self, information: Bits) -> Bits:
        """Turn information, (frames, k), into mother codewords, (frames, mother_n)."""

    @abstractmethod
    def _sent_positions(self) -> Integers:
        """Return the mother positions in the order sent, at the chosen rate."""

    @derived
    def _sent(self) -> Integers:
        return self._sent_positions()
