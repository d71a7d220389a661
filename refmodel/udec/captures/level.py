"""Judges whether a capture's values are at the level of LLRs, and finds the scale if they are not.

The target is the level that true LLRs have where the code begins to decode. So the scale is right
where it matters, and a better signal has margin to spare.
"""

import math

import numpy as np

from udec.channel import PORT_MAX, PORT_STEPS_PER_UNIT
from udec.support.arrays import Reals, magnitudes

_HEADROOM = 1.7  # at the target a value carries 1 - (1 - rate)^this bits: 2 dB over capacity
_HIGHEST_QUARTILE = 5  # at a high rate, more would clip the weak values, which decide
_HIGHEST_RATE = 0.95
_RATE_IF_UNKNOWN = 0.5
_FEWEST_VALUES, _MOST_VALUES = 16, 1 << 16

# Median magnitudes.
_BELOW_THE_PORT = 0.5 / PORT_STEPS_PER_UNIT
_FAINT, _WEAK, _STRONG = 1.25, 2, 5
_ABOVE_THE_PORT = 4 * PORT_MAX / PORT_STEPS_PER_UNIT

_HOPELESS = 3  # true LLRs this far under the target are 3 dB short of capacity
_CAPACITY = 0.55  # the level of true LLRs there, over the target
_SIGMAS = 4.5
_MISJUDGED = 1.5  # BPSK's LLRs that are surely off by this factor lose frames
_VALUES_THAT_SHOW_BPSK = 16_000  # in fewer, QAM or fading may pass for it
_NOISE, _NEARLY = math.sqrt(2 / math.pi), 0.01  # the evenness of Gaussian noise alone
_SIGNAL_RANGE = 3  # frames further than this below the strongest may be silence between bursts

# BPSK in Gaussian noise of variance 1: its amplitude, its mean magnitude, and that over its RMS.
_AMPLITUDES = np.geomspace(0.1, 1000, 400)
_erf = np.vectorize(lambda x: math.erf(x / math.sqrt(2)))  # scipy's would slow every command
_MEANS = np.sqrt(2 / np.pi) * np.exp(-(_AMPLITUDES**2) / 2) + _AMPLITUDES * _erf(_AMPLITUDES)
_EVENNESS = _MEANS / np.hypot(1, _AMPLITUDES)


def frame_levels(frames: Reals) -> Reals:
    """Return each frame's median magnitude, without erasures and certainties; 0 if it has none."""
    return np.array([np.median(sizes) if sizes.size else 0 for sizes in map(magnitudes, frames)])


def may_be_noise(frames: Reals) -> bool:
    """Return whether the signal, if there is one, does not stand out from noise by its evenness."""
    levels = frame_levels(frames := _without_silence(frames))
    return not levels.any() or _above_noise(_signal(frames, levels)) < 1


def best_scale(frames: Reals, rate: float | None) -> float:
    """Return the scale, to two digits, that brings frames of a code of this rate to the target."""
    levels = frame_levels(frames := _without_silence(frames))
    if not levels.any():
        return 1.0
    signal = _signal(frames, levels)
    sizes = magnitudes(signal)
    if rate is None:
        rate = _RATE_IF_UNKNOWN
    else:  # erasures raise it, and filler bits lower it
        unknown_bits = rate * signal.size - np.isinf(signal).sum()
        rate = float(np.clip(unknown_bits / len(sizes), 0.1, _HIGHEST_RATE))
    median = np.median(sizes)
    relative = np.quantile(sizes, np.linspace(0.001, 0.999, 500)).clip(0, 1000 * median) / median
    targets = np.geomspace(0.5, 24, 200)
    wrong = np.exp(-np.logaddexp(0, llrs := targets[:, None] * relative))
    information = 1 - (np.logaddexp(0, -llrs) + wrong * llrs).mean(axis=1) / np.log(2)
    target = np.interp(1 - (1 - rate) ** _HEADROOM, information, targets)
    target = min(target, _HIGHEST_QUARTILE / np.quantile(relative, 0.25))
    return float(f"{target / median:.2g}")


def scale_if_needed(frames: Reals, rate: float | None) -> float:
    """Return `best_scale`, or 1 if the values may be true LLRs that the port can carry.

    With no rate any level may be meant, so only one far outside the port's range is changed.
    """
    levels = frame_levels(frames := _without_silence(frames))
    if not levels.any() or frames.size < _FEWEST_VALUES:
        return 1.0
    sizes = magnitudes(_signal(frames, levels))
    median, weakest = np.median(sizes), np.quantile(levels[levels > 0], 0.1, method="lower")
    scale = best_scale(frames, rate)
    shape = _Shape(sizes[sizes < 10 * median] / median, median)  # a filler bit may be 1000
    if median < _BELOW_THE_PORT:
        is_needed = True
    elif weakest > _ABOVE_THE_PORT:
        is_needed = scale < 1 / 3 and (shape.under(2) or shape.over(2))
    elif rate is None:
        is_needed = False
    elif median < _WEAK:
        is_hopeless = scale > _HOPELESS * (1 if median < _FAINT else 2)
        is_needed = is_hopeless or (scale > 1.25 and shape.under(1.25))
    elif scale > 1:
        is_needed = scale > 2 and shape.under(2) and shape.is_noisy_bpsk()
    else:
        is_uneven = weakest > _STRONG and scale < 0.4 and shape.over(2.5)
        is_far_out = float(np.quantile(sizes, 0.75)) > _ABOVE_THE_PORT and scale < 0.1
        is_needed = bool(is_uneven) and (is_far_out or shape.is_noisy_bpsk())
    if is_needed:
        return scale
    if rate is None or not shape.is_surely_bpsk():
        return 1.0
    # Its noise shows the true level. A strong signal needs no more than the target.
    true_scale = min(float(f"{shape.true_scale():.2g}"), scale)
    if true_scale < _CAPACITY * scale:  # BPSK so noisy could not decode, but a fading link may
        return 1.0
    is_off = shape.over(_MISJUDGED) or (shape.under(_MISJUDGED) and true_scale > 1.25)
    return true_scale if is_off else 1.0


class _Shape:
    """Compares magnitudes with those of true LLRs of BPSK, whose variance is twice their mean.

    Fading and QAM only spread true LLRs further.
    """

    def __init__(self, sizes: Reals, unit: float) -> None:
        self._sizes = np.sort(sizes[:: 1 + len(sizes) // _MOST_VALUES])
        mean, power = sizes.mean(), (sizes**2).mean()
        self._level, self._evenness = mean * unit, mean / np.sqrt(power)
        influence = self._evenness * (sizes / mean - sizes**2 / (2 * power))
        self._doubt = _SIGMAS * influence.std() / np.sqrt(len(sizes))

    def under(self, factor: float) -> bool:
        """Whether they are surely too even for true LLRs, even at this many times their level."""
        return bool(self._evenness - self._doubt > _true_evenness(self._level * factor))

    def over(self, factor: float) -> bool:
        """Whether they are surely too uneven for BPSK's, even at their level over this factor."""
        return bool(self._evenness + self._doubt < _true_evenness(self._level / factor))

    def true_scale(self) -> float:
        """Return the scale that makes true LLRs of them, if they are BPSK's."""
        return float(np.interp(self._evenness, _EVENNESS, 2 * _AMPLITUDES * _MEANS) / self._level)

    def is_noisy_bpsk(self) -> bool:
        """Whether they are roughly those of two points in Gaussian noise, or of noise alone."""
        return self._distance_from_bpsk() < 0.02 + 1 / math.sqrt(len(self._sizes))

    def is_surely_bpsk(self) -> bool:
        """Whether they are those of two points in Gaussian noise, as closely as chance allows."""
        count = len(self._sizes)
        if count < _VALUES_THAT_SHOW_BPSK or self._evenness - self._doubt < _NOISE:
            return False
        return self._distance_from_bpsk() < 1 / math.sqrt(count)

    def _distance_from_bpsk(self) -> float:
        """Kolmogorov's distance."""
        if not 0.77 < self._evenness < 0.999:
            return 1
        amplitude = np.interp(self._evenness, _EVENNESS, _AMPLITUDES)
        shares = np.linspace(0.05, 0.95, 19)
        points = np.quantile(self._sizes, shares) / np.sqrt((self._sizes**2).mean())
        points *= np.hypot(1, amplitude)
        below = sum(_erf(points + side) for side in (amplitude, -amplitude)) / 2
        return float(np.abs(below - shares).max())


def _true_evenness(level: float) -> float:
    return float(np.interp(level, 2 * _AMPLITUDES * _MEANS, _EVENNESS))


def _above_noise(frames: Reals) -> float:
    """Return how much more even the values are than noise. From -1 to 1 they may be just that."""
    heard = frames[:, frames.any(axis=0)]  # zeros elsewhere are noise that was rounded
    sizes = np.abs(heard[np.isfinite(heard)])
    sizes /= sizes.max()
    excess = sizes.mean() / np.sqrt((sizes**2).mean()) - _NOISE
    return float(excess / (_NEARLY + 1 / np.sqrt(len(sizes))))


def _without_silence(frames: Reals) -> Reals:
    """Leave out faint frames of noise, however many, if the loud ones are something else."""
    levels = frame_levels(frames)
    is_loud = levels > levels.max() / _SIGNAL_RANGE
    faint = frames[~is_loud & (levels > 0)]
    if faint.size and abs(_above_noise(faint)) < 1 < abs(_above_noise(frames[is_loud])):
        return np.asarray(frames[is_loud])
    return frames


def _signal(frames: Reals, levels: Reals) -> Reals:
    strong = np.quantile(levels[levels > 0], 0.9, method="higher")
    return np.asarray(frames[levels > strong / _SIGNAL_RANGE])
