"""Any matrix that the block-parallel engine takes, though no standard arranges its bits so."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import LdpcCode, ParityCheckCode
from udec.codes.base import derived
from udec.codes.block_form import BlockForm
from udec.support.arrays import Bits, Integers


@dataclass(frozen=True)
class Arranged(BlockForm):
    """The blocks of `origin`, with its bits in another order. Its encoder ignores any mask.

    skipped: the first bits of the information columns, which are zero and are not decided.
    """

    skipped: int = field(default=0, kw_only=True)

    @classmethod
    def of(
        cls,
        code: LdpcCode,
        interleaving: Sequence[int],
        masked: tuple[int, int, int] | None,
        skipped: int,
    ) -> "Arranged":
        """Arrange a plain code."""
        blocks = (code.name, code.family, code.z, code.full_base, code.information_columns)
        return cls(
            *blocks, origin=code, interleaving=tuple(interleaving), masked=masked, skipped=skipped
        )

    @derived
    def k(self) -> int:
        return self.origin.k - self.skipped

    @derived
    def information_positions(self) -> Integers:
        return np.sort(self.column_bits[list(self.information_columns)].ravel())[self.skipped :]

    def encode(self, bits: ArrayLike) -> Bits:
        return ParityCheckCode.encode(self, bits)

    def mother_codewords(self, information: Bits) -> Bits:
        words = np.zeros((len(information), self.mother_n), np.uint8)
        words[:, self.information_positions] = information
        plain = words[:, self.column_bits[list(self.information_columns)].ravel()]
        words[:, self.column_bits.ravel()] = self.origin.mother_codewords(plain)
        return words
