"""`udec.awgn`: the channel, for codewords whose code gives the rate."""

from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import Reals, as_bits
from udec.channel import awgn_llrs
from udec.codes import Code, checked_code, true_rate
from udec.errors import UdecError


def awgn(
    code: Code, codewords: ArrayLike, ebn0_db: float, rng: np.random.Generator | int | None = None
) -> Reals:
    """Send codewords, (n,) or (frames, n), through the channel, and return LLRs of that shape.

    They are natural-log LLRs, positive for bit 0. Bits that the standard never sends are erased,
    and Eb/N0 counts k over the others. `rng` is a generator or a seed.
    """
    code = checked_code(code)
    if not (isinstance(rng, np.random.Generator | None) or _is_seed(rng)):
        raise UdecError(f"rng must be a numpy Generator or a seed of 0 or more, not {rng!r}")
    sent = as_bits(codewords, code.n, "codeword bits")
    rate = float(true_rate(code))
    llrs = awgn_llrs(sent, ebn0_db, rate, np.random.default_rng(rng))
    llrs[..., code.erased] = 0
    return llrs


def _is_seed(value: object) -> bool:
    return isinstance(value, Integral) and int(value) >= 0
