"""Randomness that depends on the seed, the test and the frame number, and on nothing else."""

import zlib
from collections.abc import Sequence
from typing import TypeVar

import numpy as np

_Item = TypeVar("_Item")


def frame_rng(seed: int, test: str, frame: int) -> np.random.Generator:
    """Return the generator of one frame, so that it is the same alone as in its suite."""
    return np.random.default_rng([seed, zlib.crc32(test.encode()), frame])


def pick(rng: np.random.Generator, choices: Sequence[_Item]) -> _Item:
    """Choose one item and keep its type, which `rng.choice` does not."""
    return choices[int(rng.integers(len(choices)))]


def between(rng: np.random.Generator, low: int, high: int) -> int:
    """Draw from `low` to `high` inclusive, favouring the two ends, where faults gather."""
    return pick(rng, (low, high, *rng.integers(low, high, 4, endpoint=True).tolist()))
