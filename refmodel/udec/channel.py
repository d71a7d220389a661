"""A BPSK channel with white Gaussian noise, and the rounding of LLRs to the input port."""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import PortBytes, Reals, as_numbers
from udec.errors import UdecError

PORT_STEPS_PER_UNIT = 4  # a port byte has two fractional bits
PORT_MAX = 127
EBN0_LIMIT_DB = 100


def awgn_llrs(codewords: ArrayLike, ebn0_db: float, rate: float, rng: np.random.Generator) -> Reals:
    """Send bits of any shape through the channel, and return natural-log LLRs of that shape.

    `rate` is information bits over bits sent. A positive LLR means bit 0.
    """
    if not isinstance(ebn0_db, Real):
        raise UdecError(f"Eb/N0 must be one number of dB, not {type(ebn0_db).__name__}")
    if not abs(ebn0_db) <= EBN0_LIMIT_DB:
        raise UdecError(f"Eb/N0 must be from -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB} dB, not {ebn0_db}")
    if not 0 < rate <= 1:
        raise UdecError(f"the rate must be above 0 and at most 1, not {rate}")
    sent = 1.0 - 2.0 * as_numbers(codewords, "bits")
    variance = 1 / (2 * rate * 10 ** (ebn0_db / 10))
    received = sent + np.sqrt(variance) * rng.standard_normal(sent.shape)
    return np.asarray(2 * received / variance)


def to_port(llrs: ArrayLike) -> PortBytes:
    """Round natural-log LLRs of any shape to port bytes, in steps of 1/4.

    Halves round away from zero, and magnitudes saturate at 127, so -x gives the negative of x.
    """
    values = as_numbers(llrs, "LLRs").astype(np.float64)
    saturated = np.minimum(np.abs(values), PORT_MAX / PORT_STEPS_PER_UNIT)
    magnitudes = np.floor(saturated * PORT_STEPS_PER_UNIT + 0.5)
    return np.asarray(np.copysign(magnitudes, values), dtype=np.int8)
