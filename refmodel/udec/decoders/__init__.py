"""Decoders: `fixed` is the hardware's specification, and `floating` holds its yardsticks."""

from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from udec.arrays import Bits, Integers

__all__ = ["Algorithm", "Decoded"]


class Algorithm(StrEnum):
    """How a floating-point decoder adds the probabilities of paths."""

    MAX_LOG = "max-log"
    """It keeps the best path, as the hardware does."""
    LOG_MAP = "log-map"
    """It adds them exactly."""


class Decoded(NamedTuple):
    """A batch of decoded frames.

    bits: the information bits in natural order, shape (frames, k).
    iterations: the iterations that each frame took, shape (frames,).
    clipped: how many inputs of each frame were clipped, shape (frames,).
    """

    bits: Bits
    iterations: Integers
    clipped: Integers

    @classmethod
    def join(cls, batches: Sequence["Decoded"]) -> "Decoded":
        """Return the frames of several batches as one."""
        return cls(*(np.concatenate(field) for field in zip(*batches, strict=True)))
