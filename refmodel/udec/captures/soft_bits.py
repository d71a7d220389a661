"""Tells soft bits, which have no sign, from the LLRs of the zero word, which are all positive."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

_FEWEST_VALUES = 16
_LARGEST_TOP = (1 << 32) - 1
_LEAST_SHARE = 0.05  # of each bit value; NR's unsent columns are fewer zeros than this
_TWO_HUMPS = 1.6  # a kurtosis that is below a flat distribution's 1.8
_FLATTER_THAN_A_BELL = 2.5
_FEWEST_LEVELS = 5  # fewer may be one LLR, erased in some places and repeated in others
_BYTE = 255  # so common that even one hump round its middle is taken for noisy soft bits
_REFINEMENTS = 8
_OFF_CENTRE = 0.1  # of the standard deviation, which costs a decoder little
_WIDE_WORD = 63  # a demodulator may leave the ends of so long a scale unused


def full_scale(frames: NDArray[Any]) -> int | None:
    """Return the value of a certain bit, such as 1, 7 or 255, if these look like soft bits.

    Soft bits lie on both sides of their scale's middle, and equally far from it. The zero word's
    LLRs make one hump, perhaps with erasures beside it.
    """
    if frames.size < _FEWEST_VALUES or frames.min() < 0:
        return None
    values = frames[np.isfinite(frames)].astype(np.float64)
    if not values.any() or values.max() > _LARGEST_TOP:
        return None
    low, high = values.min(), values.max()
    top = (1 << int(np.ceil(high)).bit_length()) - 1
    if _straddle(values, top) and _fill(values, top):
        return top
    top = int(np.ceil(high))  # a scale such as 0 to 100
    has_two_humps = low < top / 8 and _straddle(values, top) and _kurtosis(values, top) < _TWO_HUMPS
    return top if has_two_humps and len(np.unique(values)) >= _FEWEST_LEVELS else None


def middle(frames: NDArray[Any]) -> float | None:
    """Return the value between the two humps, if values that all have one sign are soft bits."""
    if frames.size < _FEWEST_VALUES or frames.min() < 0 < frames.max():
        return None
    if not np.abs(frames).max() <= _LARGEST_TOP:
        return None
    found = float(np.quantile(frames, [0.01, 0.99]).mean())
    for _ in range(_REFINEMENTS):  # the mean would do only if 0s and 1s were equally common
        if not frames.min() < found < frames.max():
            return None
        found = float(frames[frames < found].mean() + frames[frames >= found].mean()) / 2
    return found


def top_about(frames: NDArray[Any], centre: float) -> int | None:
    """Return the roundest top of a scale that holds the values and has about this middle."""
    if frames.min() < 0:
        return None
    twice = max(2 * centre, 1)
    tops = (1 << round(np.log2(twice + 1))) - 1, int(float(f"{twice:.1g}")), round(twice)
    near = (top for top in tops if abs(top / 2 - centre) < _OFF_CENTRE * frames.std())
    return next((top for top in near if top >= frames.max()), None)


def described(frames: NDArray[Any], top: int) -> str:
    """Say what the values look like, given their `full_scale`."""
    if top > 1:
        return f"these values look like soft bits from 0 to {top}, not LLRs"
    kind = "bits" if are_hard(frames) else "probabilities"
    return f"these values look like {kind}, not LLRs"


def are_hard(frames: NDArray[Any]) -> bool:
    """Return whether every value is 0 or 1."""
    return bool(((frames == 0) | (frames == 1)).all())


def _straddle(values: NDArray[Any], top: int) -> bool:
    offsets = values - top / 2
    sides = offsets[offsets > 0], -offsets[offsets < 0]
    if min(map(len, sides)) < _LEAST_SHARE * len(values):
        return False
    near, far = sorted(side.mean() for side in sides)
    return bool(near > far * (0.75 - 1 / np.sqrt(len(values))))


def _fill(values: NDArray[Any], top: int) -> bool:
    """Whether they are more than one hump that happens to lie in the middle."""
    kurtosis = _kurtosis(values, top)
    if top == 1:
        return bool(kurtosis < _FLATTER_THAN_A_BELL and np.ptp(values) > 0.5)
    if kurtosis >= _TWO_HUMPS and (values % 1).any():
        return False
    if np.ptp(values) == top:
        return True
    is_wide = top >= _WIDE_WORD and values.std() > top / 12
    return bool(is_wide and (top == _BYTE or kurtosis < _FLATTER_THAN_A_BELL))


def _kurtosis(values: NDArray[Any], top: int) -> float:
    squares = (values / top - 0.5) ** 2
    return float((squares**2).mean() / squares.mean() ** 2)
