"""How LTE and NR choose the code blocks of a transport block, and their fillers."""

from bisect import bisect_left
from numbers import Real

from udec.codes import crc, get_code
from udec.codes.tables import load_table
from udec.errors import UdecError, checked_integer
from udec.matching.matcher import MOST_BITS, RateMatcher
from udec.matching.transport import BLOCK_CRC, TransportBlock

LARGEST_SIZE = 1 << 21  # NR's largest has 1,277,992 bits
_MOST_SOFT_BITS = 1 << 31
# 3GPP TS 38.212, clauses 5.2.2 and 7.2.
_NR_LARGEST_WITH_CRC16 = 3824
_NR_LARGEST_BLOCKS = {1: 8448, 2: 3840}
_BG2_COLUMNS_ABOVE = ((640, 10), (560, 9), (192, 8), (0, 6))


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
        buffer = _each(checked_integer("soft bits", soft_bits, count, _MOST_SOFT_BITS), count)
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
    count = -(-bits // (largest - crc.width(BLOCK_CRC)))
    return count, bits + count * crc.width(BLOCK_CRC)


def _each(soft_bits: int, count: int) -> int:
    return min(soft_bits // count, MOST_BITS)
