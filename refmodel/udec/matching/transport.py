"""A transport block of LTE or NR: its CRCs, its code blocks, and their shares of a transmission."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import crc, get_code
from udec.codes.tables import load_table
from udec.decoder import chosen_option
from udec.errors import UdecError, checked_integer
from udec.matching.blocks import Received, decode_all, match_all, recover_all, shares, split
from udec.matching.matcher import MOST_BITS, MOST_BITS_PER_SYMBOL, RateMatcher
from udec.options import StopRule
from udec.support.arrays import Bits, Flags, Reals, as_bits, as_llrs

_BLOCK_CRC = "crc24b"
MOST_MIMO_LAYERS = 4

LARGEST_SIZE = 1 << 21  # NR's largest has 1,277,992 bits
MOST_SOFT_BITS = 1 << 31
# 3GPP TS 38.212, clauses 5.2.2 and 7.2.
_NR_LARGEST_WITH_CRC16 = 3824
_NR_LARGEST_BLOCKS = {1: 8448, 2: 3840}
_BG2_COLUMNS_ABOVE = ((640, 10), (560, 9), (192, 8), (0, 6))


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
    def standard(self) -> str:
        """Either "lte" or "nr"."""
        return self.blocks[0].code.family.partition("-")[0]

    @property
    def name(self) -> str:
        """What `udec ber` calls it."""
        return f"{self.standard}-tb-{self.size}"

    @property
    def block_crc(self) -> str:
        """The CRC that ends the data of each code block."""
        return _BLOCK_CRC if len(self.blocks) > 1 else self.crc_name

    def lengths(self, length: int, *, bits_per_symbol: int, mimo_layers: int = 1) -> list[int]:
        """Share `length` bits (G) among the blocks (E), in whole symbols on every layer."""
        unit = checked_integer("bits per symbol", bits_per_symbol, 1, MOST_BITS_PER_SYMBOL)
        unit *= checked_integer("MIMO layers", mimo_layers, 1, MOST_MIMO_LAYERS)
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
        parts = split(whole, [block.data_bits - crc.width(_BLOCK_CRC) for block in self.blocks])
        return [crc.attach(part, _BLOCK_CRC) for part in parts]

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
        decoded = decode_all(self.blocks, mother, self.with_its_stop(choices))
        data, _, blank = zip(*decoded, strict=True)
        return self.joined(data, blank)

    def with_its_stop(self, choices: dict[str, Any]) -> dict[str, Any]:
        """Return the keywords of `udec.decode`, in which LTE's `auto` is its blocks' CRC."""
        is_auto = chosen_option("stop", choices) == StopRule.AUTO
        return choices | {"stop": self.block_crc} if is_auto and self.standard == "lte" else choices

    def joined(self, data: Sequence[Bits], blank: Sequence[Flags]) -> Received:
        """Check and join the data of each code block. One that is `blank` fails."""
        pairs = zip(data, blank, strict=True)
        checks = [crc.passes(bits, self.block_crc) & ~is_blank for bits, is_blank in pairs]
        blocks_passed = np.stack(checks, axis=-1)
        end = -crc.width(_BLOCK_CRC) if len(data) > 1 else None
        whole = np.concatenate([bits[..., :end] for bits in data], axis=-1)
        passed = blocks_passed.all(axis=-1) & crc.passes(whole, self.crc_name)
        return Received(whole[..., : self.size], passed, blocks_passed)

    def _rows(self, bits_per_symbol: int) -> int:
        return bits_per_symbol if self.standard == "nr" else 1


def lte_transport_block(size: int, *, soft_bits: int | None = None) -> TransportBlock:
    """Segment `size` payload bits as 3GPP TS 36.212 does, in clause 5.1.2.

    soft_bits: the receiver's soft buffer for this transport block (N_IR), if that is limited.
    """
    size = checked_integer("the size", size, 1, LARGEST_SIZE)
    sizes = [k for k, *_ in load_table("lte-turbo")["sizes"]]
    count, total = _blocks_and_bits(size + crc.width("crc24a"), sizes[-1])
    index = bisect_left(sizes, total, key=lambda k: k * count)
    large, small = sizes[index], sizes[index - 1]
    smaller = (count * large - total) // (large - small) if count > 1 else 0
    ks = [small] * smaller + [large] * (count - smaller)
    buffer = None
    if soft_bits is not None:
        buffer = _each(checked_integer("soft bits", soft_bits, count, MOST_SOFT_BITS), count)
    matchers = {k: RateMatcher(get_code(f"lte-turbo-{k}"), 0, buffer) for k in set(ks)}
    first = RateMatcher(matchers[ks[0]].code, sum(ks) - total, buffer)
    return TransportBlock(size, "crc24a", (first, *(matchers[k] for k in ks[1:])))


def nr_transport_block(size: int, rate: float, *, tbs_lbrm: int | None = None) -> TransportBlock:
    """Segment `size` payload bits as 3GPP TS 38.212 does, in clauses 5.2.2 and 7.2.

    rate: the target code rate of the MCS, such as 449 / 1024. It only chooses the base graph.
    tbs_lbrm: the transport block size that limits the buffer, if it is limited.
    """
    size = checked_integer("the size", size, 1, LARGEST_SIZE)
    if not isinstance(rate, Real) or not 0 < rate < 1:
        raise UdecError(f"the target rate must be a number between 0 and 1, not {rate!r}")
    short = size <= _NR_LARGEST_WITH_CRC16
    graph = 2 if size <= 292 or (short and rate <= 0.67) or rate <= 0.25 else 1
    crc_name = "crc16" if short else "crc24a"
    bits = size + crc.width(crc_name)
    count, total = _blocks_and_bits(bits, _NR_LARGEST_BLOCKS[graph])
    if total % count:
        raise UdecError(
            f"{size} is no transport block size of NR: its {count} code blocks would be unequal"
        )
    columns = 22 if graph == 1 else next(kb for above, kb in _BG2_COLUMNS_ABOVE if bits > above)
    liftings = [z for sizes in load_table("nr-ldpc")["lifting_sets"] for z in sizes]
    z = min(z for z in liftings if columns * z * count >= total)
    code = get_code(f"nr-ldpc-bg{graph}-{z}")
    buffer = None
    if tbs_lbrm is not None:  # the buffer holds that size at rate 2/3
        buffer = _each(3 * checked_integer("TBS_LBRM", tbs_lbrm, count, MOST_BITS) // 2, count)
    block = RateMatcher(code, code.k - total // count, buffer)
    return TransportBlock(size, crc_name, (block,) * count)


def _blocks_and_bits(bits: int, largest: int) -> tuple[int, int]:
    """Return how many code blocks there are (C), and their bits with their CRCs (B′)."""
    if bits <= largest:
        return 1, bits
    count = -(-bits // (largest - crc.width(_BLOCK_CRC)))
    return count, bits + count * crc.width(_BLOCK_CRC)


def _each(soft_bits: int, count: int) -> int:
    return min(soft_bits // count, MOST_BITS)
