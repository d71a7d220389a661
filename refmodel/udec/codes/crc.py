"""The 24-bit cyclic redundancy checks of LTE and NR, which can end any code's iterations.

The register starts at zero, a frame's first bit is the highest power, and nothing is reflected or
inverted.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.arrays import Bits, Flags, as_bits, as_numbers
from udec.errors import UdecError

LENGTH = 24
# 3GPP TS 36.212, clause 5.1.1. Bit i is the coefficient of D**i.
POLYNOMIALS = {"crc24a": 0x1864CFB, "crc24b": 0x1800063}


def attach(bits: ArrayLike, name: str) -> Bits:
    """Append the CRC "crc24a" or "crc24b" to 0/1 values, shape (k - 24,) or (frames, k - 24)."""
    data = _as_frames_longer_than(0, bits)
    remainders = _remainders(data, name, trailing_zeros=LENGTH)
    check = (remainders[..., None] >> np.arange(LENGTH)[::-1]) & 1
    return np.concatenate([data, check.astype(np.uint8)], axis=-1)


def passes(bits: ArrayLike, name: str) -> Flags:
    """Return whether 0/1 values, (k,) or (frames, k), end in their CRC: shape () or (frames,)."""
    passed: Flags = _remainders(_as_frames_longer_than(LENGTH, bits), name, trailing_zeros=0) == 0
    return passed


def data_bits(k: int, code_name: str) -> int:
    """Return how many of a code's `k` information bits a CRC leaves for data, if it leaves any."""
    if k <= LENGTH:
        raise UdecError(f"a CRC needs more than {LENGTH} information bits, and {code_name} has {k}")
    return k - LENGTH


def _as_frames_longer_than(length: int, bits: ArrayLike) -> Bits:
    array = as_numbers(bits, "bits")
    if array.ndim == 0 or array.shape[-1] <= length:
        raise UdecError(
            f"expected frames of more than {length} bits, not an array of shape {array.shape}"
        )
    return as_bits(array, array.shape[-1], "bits")


def _remainders(frames: Bits, name: str, trailing_zeros: int) -> NDArray[np.uint32]:
    """A CRC is linear, so a frame's remainder is the sum of those of its ones."""
    if name not in POLYNOMIALS:
        raise UdecError(f"the CRC must be {' or '.join(POLYNOMIALS)}, not '{name}'")
    length = frames.shape[-1]
    of_each_bit = _falling_powers(POLYNOMIALS[name], length + trailing_zeros)[:length]
    return np.asarray(np.bitwise_xor.reduce(frames * of_each_bit, axis=-1))


@lru_cache(maxsize=64)
def _falling_powers(polynomial: int, count: int) -> NDArray[np.uint32]:
    """Return D**(count - 1) down to D**0, each modulo the polynomial."""
    powers = [1]
    while len(powers) < count:
        shifted = powers[-1] << 1
        powers.append(shifted ^ polynomial if shifted >> LENGTH else shifted)
    return np.array(powers[::-1], dtype=np.uint32)
