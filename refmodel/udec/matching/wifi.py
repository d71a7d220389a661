"""The LDPC codewords of an 802.11n packet: IEEE 802.11-2020, clause 19.3.11.7.5."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cache
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import get_code
from udec.errors import UdecError, checked_integer
from udec.matching.blocks import Received, decode_all, match_all, recover_all, shares, split
from udec.matching.matcher import RateMatcher
from udec.support.arrays import Bits, Reals, as_bits, as_llrs

_RATES = ("1/2", "2/3", "3/4", "5/6")
_LARGEST_SIZE = 16 + 8 * 65535
_MOST_CODED_BITS = 108 * 6 * 4  # 40 MHz, 64-QAM and four streams
_LONGEST = 1944
# Up to so many available bits: the codewords, their length, and the longer one that they take if
# the available bits exceed the payload by margin * (1 - rate).
_SHORT_PACKETS = (
    (648, 1, 648, 1296, 912),
    (1296, 1, 1296, 1944, 1464),
    (1944, 1, 1944, 1944, 0),
    (2592, 2, 1296, 1944, 2916),
)


@dataclass(frozen=True)
class WifiPacket:
    """What `wifi_packet` returns.

    size: payload bits, which are the SERVICE field and the PSDU.
    symbols: the OFDM symbols that they take.
    lengths: the bits sent of each block.
    """

    size: int
    symbols: int
    blocks: tuple[RateMatcher, ...]
    lengths: tuple[int, ...]

    def encode(self, bits: ArrayLike) -> Bits:
        """Turn `size` scrambled bits into the bits that go to the stream parser."""
        payload = as_bits(bits, self.size, "payload bits")
        data = split(payload, [block.data_bits for block in self.blocks])
        return match_all(self.blocks, data, self.lengths)

    def recover(self, llrs: ArrayLike, *, earlier: ArrayLike | None = None) -> Reals:
        """Turn the LLRs of those bits into each block's mother LLRs in turn, added to `earlier`."""
        parts = split(as_llrs(llrs, sum(self.lengths)), self.lengths)
        return recover_all(self.blocks, parts, earlier)

    def decode(self, mother: ArrayLike, **choices: Any) -> Received:
        """Decode what `recover` gave, with the keywords of `udec.decode`."""
        decoded = decode_all(self.blocks, mother, choices)
        blocks_passed = np.stack([block.passed & ~block.blank for block in decoded], axis=-1)
        bits = np.concatenate([block.data for block in decoded], axis=-1)
        return Received(bits, np.asarray(blocks_passed.all(axis=-1)), blocks_passed)


def wifi_packet(size: int, rate: str, coded_bits: int, *, stbc: bool = False) -> WifiPacket:
    """Choose the codewords of `size` payload bits: 16 + 8 * the PSDU's octets.

    rate: "1/2", "2/3", "3/4" or "5/6".
    coded_bits: those of an OFDM symbol, over all streams (N_CBPS).
    stbc: whether space-time block coding makes the symbols come in pairs.
    """
    size = checked_integer("the size", size, 1, _LARGEST_SIZE)
    if rate not in _RATES:
        raise UdecError(f"the rate must be {' or '.join(map(repr, _RATES))}, not {rate!r}")
    coded_bits = checked_integer("coded bits per symbol", coded_bits, 1, _MOST_CODED_BITS)
    ratio, step = Fraction(rate), coded_bits * (2 if stbc else 1)
    available = step * ceil(size / (step * ratio))
    count, n = _codewords(size, available, ratio)
    code = get_code(f"wifi-ldpc-{n}-{rate}")
    shortened, parity = count * code.k - size, count * (n - code.k)
    if _punctures_too_much(size + parity - available, shortened, parity, ratio):
        available += step

    surplus = available - size - parity  # repeated if positive, and punctured if not
    matcher = cache(lambda fillers: RateMatcher(code, fillers))
    blocks = tuple(map(matcher, shares(shortened, count)))
    changes = [share if surplus > 0 else -share for share in shares(abs(surplus), count)]
    lengths = (n - block.fillers + change for block, change in zip(blocks, changes, strict=True))
    return WifiPacket(size, available // coded_bits, blocks, tuple(lengths))


def _codewords(size: int, available: int, rate: Fraction) -> tuple[int, int]:
    """Return their number and their length."""
    for most, count, n, longer, margin in _SHORT_PACKETS:
        if available <= most:
            return count, longer if available >= size + margin * (1 - rate) else n
    return ceil(size / (_LONGEST * rate)), _LONGEST


def _punctures_too_much(punctured: int, shortened: int, parity: int, rate: Fraction) -> bool:
    little_shortening = 10 * shortened < 12 * punctured * rate / (1 - rate)
    return (10 * punctured > parity and little_shortening) or 10 * punctured > 3 * parity
