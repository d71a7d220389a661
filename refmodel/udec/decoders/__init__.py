"""Decoders: `fixed` is the bit-exact model, and `floating` has its floating-point references."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from udec.codes import Code, Kind
from udec.errors import UdecError
from udec.support.arrays import Bits, Flags, Integers, Quantised


class Algorithm(StrEnum):
    """How a floating-point decoder combines probabilities."""

    MAX_LOG = "max-log"
    """Turbo: it keeps the best path, as the hardware does."""
    LOG_MAP = "log-map"
    """Turbo: it adds the paths exactly."""
    MIN_SUM = "min-sum"
    """LDPC: a check sends its least certain input, corrected, as the ring does."""
    SUM_PRODUCT = "sum-product"
    """LDPC: a check sends the exact probability."""
    VITERBI = "viterbi"
    """Convolutional: it finds the most likely codeword."""


ALGORITHMS = {
    Kind.TURBO: (Algorithm.MAX_LOG, Algorithm.LOG_MAP),
    Kind.LDPC: (Algorithm.MIN_SUM, Algorithm.SUM_PRODUCT),
    Kind.CONVOLUTIONAL: (Algorithm.VITERBI,),
}
"""The hardware's algorithm, and then the exact one if that differs."""

OPTIONS_OF_FLOAT = {
    Algorithm.MAX_LOG: {"iterations", "stop", "soft", "bit_level", "scale"},
    Algorithm.LOG_MAP: {"iterations", "stop", "soft", "bit_level"},
    Algorithm.MIN_SUM: {"iterations", "stop", "soft", "scale", "rounding", "input_shift"},
    Algorithm.SUM_PRODUCT: {"iterations", "stop", "soft"},
    Algorithm.VITERBI: {"iterations", "stop", "soft", "start"},
}
"""The options that each floating-point algorithm heeds."""


def checked_algorithm(code: Code, algorithm: Algorithm | str | None) -> Algorithm:
    """Return `algorithm` if it can decode this code, or for None the hardware's."""
    choices = ALGORITHMS[code.kind]
    if algorithm not in (None, *choices):
        raise UdecError(
            f"for {code.name} the algorithm must be {' or '.join(choices)}, not '{algorithm}'"
        )
    return Algorithm(algorithm or choices[0])


class Decoded(NamedTuple):
    """A batch of decoded frames.

    bits: the information bits in natural order, shape (frames, k).
    iterations: the iterations that each frame took, shape (frames,).
    clipped: how many inputs of each frame were clipped, shape (frames,).
    checked: whether parity, a CRC or a BCH code checked each frame, shape (frames,).
    passed: whether it passed; False if it was not checked.
    soft: the information bits' quantised LLRs, in steps of 1/4 and negative exactly where the
        bit is 1. Shape (frames, k) with the option `soft`, and otherwise (frames, 0).
    """

    bits: Bits
    iterations: Integers
    clipped: Integers
    checked: Flags
    passed: Flags
    soft: Quantised

    @classmethod
    def in_one_pass(cls, bits: Bits, clipped: Integers) -> "Decoded":
        """Return the frames of a decoder that neither iterates, checks nor gives soft output."""
        frames = len(bits)
        checked, passed = np.zeros((2, frames), dtype=bool)
        soft = np.zeros((frames, 0), dtype=np.int8)
        return cls(bits, np.ones(frames, np.int64), clipped, checked, passed, soft)

    @classmethod
    def join(cls, batches: Sequence["Decoded"]) -> "Decoded":
        """Return the frames of several batches as one."""
        return cls(*(np.concatenate(field) for field in zip(*batches, strict=True)))
