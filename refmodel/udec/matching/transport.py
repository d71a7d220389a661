"""A transport block of LTE or NR: its CRCs, its code blocks, and their shares of a transmission."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import crc
from udec.errors import UdecError, checked_integer
from udec.matching.blocks import Received, decode_all, match_all, recover_all, shares, split
from udec.matching.matcher import MOST_BITS, MOST_BITS_PER_SYMBOL, RateMatcher
from udec.support.arrays import Bits, Reals, as_bits, as_llrs

BLOCK_CRC = "crc24b"
_MOST_MIMO_LAYERS = 4


@dataclass(frozen=True)
class TransportBlock:
    """What `lte_transport_block` and `nr_transport_block` return.

    size: payload bits (A).
    crc_name: the CRC that follows them. If there are several blocks, each ends in a CRC24B too.
    """

    size: int
    crc_name: str
    blocks: tuple[RateMatcher, ...]

    @property
    def block_crc(self) -> str:
        """The CRC that ends the data of each code block."""
        return BLOCK_CRC if len(self.blocks) > 1 else self.crc_name

    def lengths(self, length: int, *, bits_per_symbol: int, mimo_layers: int = 1) -> list[int]:
        """Share `length` bits (G) among the blocks (E), in whole symbols on every layer."""
        unit = checked_integer("bits per symbol", bits_per_symbol, 1, MOST_BITS_PER_SYMBOL)
        unit *= checked_integer("MIMO layers", mimo_layers, 1, _MOST_MIMO_LAYERS)
        count = len(self.blocks)
        length = checked_integer("the length", length, unit * count, MOST_BITS)
        if length % unit:
            raise UdecError(f"{length} bits are not whole symbols on every layer, {unit} bits each")
        return [unit * share for share in reversed(shares(length // unit, count))]

    def segment(self, bits: ArrayLike) -> list[Bits]:
        """Return the data of each code block for `size` bits: with the CRCs, without fillers."""
        whole = crc.attach(as_bits(bits, self.size, "payload bits"), self.crc_name)
        if len(self.blocks) == 1:
            return [whole]
        parts = split(whole, [block.data_bits - crc.width(BLOCK_CRC) for block in self.blocks])
        return [crc.attach(part, BLOCK_CRC) for part in parts]

    def encode(
        self,
        bits: ArrayLike,
        length: int,
        rv: int = 0,
        *,
        bits_per_symbol: int,
        mimo_layers: int = 1,
    ) -> Bits:
        """Turn `size` bits into the `length` bits that go to the scrambler."""
        lengths = self.lengths(length, bits_per_symbol=bits_per_symbol, mimo_layers=mimo_layers)
        return match_all(self.blocks, self.segment(bits), lengths, rv, self._rows(bits_per_symbol))

    def recover(
        self,
        llrs: ArrayLike,
        rv: int = 0,
        *,
        bits_per_symbol: int,
        mimo_layers: int = 1,
        earlier: ArrayLike | None = None,
    ) -> Reals:
        """Turn descrambled LLRs into each block's mother LLRs in turn, added to `earlier`."""
        received = as_llrs(llrs, None)
        lengths = self.lengths(
            received.shape[-1], bits_per_symbol=bits_per_symbol, mimo_layers=mimo_layers
        )
        parts = split(received, lengths)
        return recover_all(self.blocks, parts, earlier, rv, self._rows(bits_per_symbol))

    def decode(self, mother: ArrayLike, **choices: Any) -> Received:
        """Decode what `recover` gave, with the keywords of `udec.decode`, and check the CRCs."""
        if not self._is_nr:
            choices.setdefault("stop", self.block_crc)
        decoded = decode_all(self.blocks, mother, choices)
        checks = [crc.passes(block.data, self.block_crc) & ~block.blank for block in decoded]
        blocks_passed = np.stack(checks, axis=-1)
        end = -crc.width(BLOCK_CRC) if len(decoded) > 1 else None
        whole = np.concatenate([block.data[..., :end] for block in decoded], axis=-1)
        passed = blocks_passed.all(axis=-1) & crc.passes(whole, self.crc_name)
        return Received(whole[..., : self.size], passed, blocks_passed)

    @property
    def _is_nr(self) -> bool:
        return self.blocks[0].code.family == "nr-ldpc"

    def _rows(self, bits_per_symbol: int) -> int:
        return bits_per_symbol if self._is_nr else 1
