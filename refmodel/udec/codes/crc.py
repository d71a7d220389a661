"""The cyclic redundancy checks of LTE and NR. All but CRC8 can end a code's iterations.

The register starts at zero, a frame's first bit is the highest power, and nothing is reflected or
inverted.
"""

from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.errors import UdecError, checked_choice
from udec.support.arrays import Bits, Flags, as_bits, as_numbers

LENGTH = 24
# 3GPP TS 36.212, clause 5.1.1. Bit i is the coefficient of D**i.
POLYNOMIALS = {"crc16": 0x11021, "crc24a": 0x1864CFB, "crc24b": 0x1800063}
_NO_STOP_RULE = {"crc8": 0x19B}


def attach(bits: ArrayLike, name: str) -> Bits:
    """Append "crc24a", "crc24b", "crc16" or "crc8" to 0/1 values: a frame, or one in each row."""
    data = _as_frames_longer_than(0, bits)
    return np.concatenate([data, _remainders(data, name, trailing_zeros=width(name))], axis=-1)


def passes(bits: ArrayLike, name: str) -> Flags:
    """Return whether 0/1 values, (k,) or (frames, k), end in their CRC: shape () or (frames,)."""
    frames = _as_frames_longer_than(width(name), bits)
    passed: Flags = ~_remainders(frames, name, trailing_zeros=0).any(axis=-1)
    return passed


def width(name: str) -> int:
    """Return how many bits the CRC of this name has."""
    return _polynomial(name).bit_length() - 1


def data_bits(k: int, code_name: str, name: str) -> int:
    """Return how many of a code's `k` information bits a CRC leaves for data, if it leaves any."""
    if k <= (bits := width(name)):
        raise UdecError(f"a CRC needs more than {bits} information bits, and {code_name} has {k}")
    return k - bits


def _as_frames_longer_than(length: int, bits: ArrayLike) -> Bits:
    array = as_numbers(bits, "bits")
    if array.ndim == 0 or array.shape[-1] <= length:
        raise UdecError(
            f"expected frames of more than {length} bits, not an array of shape {array.shape}"
        )
    return as_bits(array, array.shape[-1], "bits")


def _polynomial(name: str) -> int:
    known = _NO_STOP_RULE | POLYNOMIALS
    return known[checked_choice("the CRC", name, known)]


def _remainders(frames: Bits, name: str, trailing_zeros: int) -> Bits:
    """A CRC is linear, so each bit of a remainder is the parity of some of the frame's bits."""
    masks = _masks(_polynomial(name), frames.shape[-1], trailing_zeros)
    sums = np.bitwise_xor.reduce(_words(frames)[..., None, :] & masks, axis=-1)
    for shift in (32, 16, 8, 4, 2, 1):
        sums ^= sums >> np.uint64(shift)
    return np.asarray(sums.astype(np.uint8) & 1)


@lru_cache(maxsize=64)
def _masks(polynomial: int, length: int, trailing_zeros: int) -> NDArray[np.uint64]:
    """Return those bits, [bit of the remainder, word], from D's powers modulo the polynomial."""
    powers, degree = [1], polynomial.bit_length() - 1
    while len(powers) < length + trailing_zeros:
        shifted = powers[-1] << 1
        powers.append(shifted ^ polynomial if shifted >> degree else shifted)
    falling = np.array(powers[::-1][:length], np.uint32)
    return np.array([_words((falling >> bit & 1).astype(np.uint8)) for bit in range(degree)[::-1]])


def _words(bits: Bits) -> NDArray[np.uint64]:
    packed = np.packbits(bits, axis=-1)
    words = np.zeros((*bits.shape[:-1], -(-bits.shape[-1] // 64)), np.uint64)
    words.view(np.uint8)[..., : packed.shape[-1]] = packed
    return words
