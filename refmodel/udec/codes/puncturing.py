"""Patterns that say which bits of a mother codeword are sent, and their inverse at the receiver."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.support.arrays import Integers


def times_sent(patterns: Sequence[str], steps: int) -> Integers:
    """Return how often each bit is sent, [step, bit]. A bit's pattern has a digit a step."""
    periods = [np.array([int(digit) for digit in pattern]) for pattern in patterns]
    return np.stack([period[np.arange(steps) % len(period)] for period in periods], axis=1)


def positions_sent(*counts: Integers) -> Integers:
    """Return the mother positions in the order sent, from `times_sent` of each part in turn."""
    joined = np.concatenate(counts, axis=None)
    return np.repeat(np.arange(len(joined)), joined)


def in_mother_order(values: NDArray[Any], sent: Integers, mother_n: int) -> NDArray[Any]:
    """Put LLRs at the positions `sent`, in their own number type. An unsent bit gets 0.

    A bit that was sent twice gets the sum, which saturates if the type is an integer.
    """
    mother = np.zeros((*values.shape[:-1], mother_n), dtype=values.dtype)
    mother[..., sent] = values
    for position in np.flatnonzero(np.bincount(sent) > 1):
        with np.errstate(invalid="ignore", over="ignore"):
            total = values[..., sent == position].sum(axis=-1, dtype=np.float64)
        if values.dtype.kind in "iu":
            total = total.clip(np.iinfo(values.dtype).min, np.iinfo(values.dtype).max)
        mother[..., position] = np.where(np.isnan(total), 0, total)  # opposite infinities cancel
    return mother
