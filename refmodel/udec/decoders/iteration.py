"""When a layered LDPC decoder stops, and what it reports, whatever its number format."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numpy.typing import NDArray

from udec.arrays import Bits, Integers
from udec.codes import LdpcCode
from udec.decoders import Decoded
from udec.options import LdpcSettings

Sweep = Callable[[NDArray[Any], NDArray[Any]], object]
"""Runs every layer once. It updates the posteriors, [bit], and the messages, [edge, check]."""


class Outcome(NamedTuple):
    """How one frame ended. `word` holds the decisions of all columns, shape (mother_n,)."""

    word: Bits
    iterations: int
    passed: bool


def iterate(code: LdpcCode, channel: NDArray[Any], settings: LdpcSettings, sweep: Sweep) -> Outcome:
    """Decode one frame of channel values, shape (mother_n,)."""
    posteriors = channel.copy()
    messages = np.zeros(code.edge_bits.shape, dtype=channel.dtype)
    # A frame of erasures is decided as the zero word, which satisfies every check.
    may_pass = settings.parity_stop and bool(channel.any())
    iterations, passed = 0, False
    while iterations < settings.iterations and not passed:
        sweep(posteriors, messages)
        iterations += 1
        word = (posteriors < 0).view(np.uint8)
        passed = may_pass and _satisfies_every_check(code.layer_starts, code.edge_bits, word)
    return Outcome(word, iterations, passed)


def decode_frames(
    code: LdpcCode, channel: NDArray[Any], clipped: Integers, settings: LdpcSettings, sweep: Sweep
) -> Decoded:
    """Decode channel values of shape (frames, mother_n)."""
    outcomes = [iterate(code, frame, settings, sweep) for frame in channel]
    words = np.array([outcome.word for outcome in outcomes], np.uint8).reshape(channel.shape)
    return Decoded(
        bits=words[:, code.information_positions],
        iterations=np.array([outcome.iterations for outcome in outcomes], dtype=np.int64),
        clipped=clipped,
        checked=np.full(len(channel), settings.parity_stop),
        passed=np.array([outcome.passed for outcome in outcomes], dtype=bool),
    )


@njit(cache=True)
def _satisfies_every_check(layer_starts: Integers, edge_bits: Integers, word: Bits) -> bool:
    for layer in range(len(layer_starts) - 1):
        for t in range(edge_bits.shape[1]):
            parity = 0
            for edge in range(layer_starts[layer], layer_starts[layer + 1]):
                parity ^= word[edge_bits[edge, t]]
            if parity:
                return False
    return True
