"""Each turbo standard's constituent encoder and interleaver law. The numbers are in `tables/`."""

from collections.abc import Iterator

import numpy as np

from udec.codes.tables import load_table
from udec.codes.trellis import Trellis
from udec.codes.turbo import TurboCode

# 3GPP TS 36.212, clause 5.1.3.2.1.
LTE_TRELLIS = Trellis.recursive(
    feedback=(1, 0, 1, 1), parities=[(1, 1, 0, 1)], input_taps=[(1, 0, 0)]
)

# IEEE 802.16e, clause 8.4.9.2.3, and ETSI EN 301 790, clause 6.4.4: inputs A, B; parities Y, W.
DOUBLE_BINARY_TRELLIS = Trellis.recursive(
    feedback=(1, 1, 0, 1),
    parities=[(1, 0, 1, 1), (1, 0, 0, 1)],
    input_taps=[(1, 0, 0), (1, 1, 1)],
)


def lte_turbo_codes() -> Iterator[TurboCode]:
    """Yield the LTE codes, whose interleaver is a quadratic permutation polynomial."""
    for k, f1, f2 in load_table("lte-turbo")["sizes"]:
        j = np.arange(k, dtype=np.int64)
        yield TurboCode(
            name=f"lte-turbo-{k}",
            family="lte-turbo",
            trellis=LTE_TRELLIS,
            permutation=(f1 * j + f2 * j * j) % k,
            swap=np.zeros(k, dtype=bool),
            terminated=True,
        )


def double_binary_codes(family: str, *, swap_even: bool = False) -> Iterator[TurboCode]:
    """Yield the codes of "wimax-ctc" or "dvb-rcs", which share an almost regular permutation.

    The standards exchange A and B in the couples of odd natural index, which are those of even
    interleaved index. With `swap_even` the other half is exchanged, as some encoders do.
    """
    table = load_table(family)
    for couples, p0, p1, p2, p3 in table["sizes"]:
        j = np.arange(couples, dtype=np.int64)
        offsets = np.array([0, couples // 2 + p1, p2, couples // 2 + p3])
        permutation = (p0 * j + 1 + offsets[j % 4]) % couples
        yield TurboCode(
            name=f"{family}-{2 * couples}{'-swap-even' if swap_even else ''}",
            family=family,
            trellis=DOUBLE_BINARY_TRELLIS,
            permutation=permutation,
            swap=permutation % 2 == (0 if swap_even else 1),
            terminated=False,
            puncturing=table.get("puncturing", {}),
        )
