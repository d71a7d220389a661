"""How well decisions, encoded again, fit the LLRs, and whether the other sign fits better.

A word's *fit* is its log-likelihood over that of chance, in bits, at the scale of LLRs that makes
it largest, less k. Among 2^k words one reaches about 0 by luck, so a right word lies above that.
"""

from collections.abc import Callable

import numpy as np

from udec.codes import Code, ConvolutionalCode, ParityCheckCode
from udec.decoders import Decoded
from udec.options import Options, Start
from udec.options.viterbi import start_state
from udec.support.arrays import Bits, Flags, Integers, Reals, magnitudes

Decode = Callable[[Reals], Decoded]
"""Decodes LLRs of shape (frames, n). For an LDPC code it must check parity."""

LUCK = 12
"""Bits by which a short frame that is right may fall below 0, or noise rise above it."""

_ODDS = 16  # bits by which the other sign must win
_SHORT_PERIODS = range(1, 5)
_MOST_FRAMES = 16
_END = 32  # values at each end of a frame that show the encoder's first and last state

# Magnitudes count in eighths of their median, and stop at three times it, so a spur weighs little.
_STEPS, _LARGEST = 8, 24
_SCALES = np.geomspace(0.25, 64, 33)[:, None] / _STEPS
_INFORMATION = 1 - np.logaddexp(0, -_SCALES * np.arange(-_LARGEST, _LARGEST + 1)) / np.log(2)
"""What a value adds to the fit, [scale, its agreement with the word + _LARGEST]."""


def frames_to_try(code: Code, bits: int) -> int:
    """Return how many frames hold about this many information bits."""
    return min(max(bits // code.k, 1), _MOST_FRAMES)


def information(llrs: Reals, word: Bits) -> float:
    """Return the fit of one word of any length, before k is taken off."""
    return float(_at_each_scale(_columns(llrs, word)).max())


class Judge:
    """Judges decisions, (frames, k), by the LLRs that they came from, (frames, n).

    start: the decoding option of that name.
    """

    def __init__(self, code: Code, trial: Decode, start: Start | str | None) -> None:
        self.code, self._trial = code, trial
        skipped = 0  # values that depend on an unknown first state, which `encode` lacks
        options = Options(start=start)
        if isinstance(code, ConvolutionalCode) and start_state(code, options) is Start.UNKNOWN:
            skipped = int(code.sent()[: code.constraint_length - 1].sum())
        self._judged, self._k = np.s_[:, skipped:], max(code.k - skipped, 0)

    def misfits(self, llrs: Reals, bits: Bits) -> Flags:
        """Return, for each frame, whether its decisions are surely not what was sent."""
        return self._fits(llrs, self.code.encode(bits)) < -LUCK

    def may_be_negated(self, llrs: Reals, bits: Bits) -> bool:
        """Return whether `other_sign_fits` is worth its decoding.

        In many trellises a codeword's inverse is a path too, but for its first and last state.
        """
        if isinstance(self.code, ParityCheckCode):
            return True
        fit, surprise = 0.0, 0.0
        for columns in map(_columns, llrs[self._judged], self.code.encode(bits)[self._judged]):
            each = _at_each_scale(columns)
            added = _INFORMATION[each.argmax(), columns[columns != _LARGEST]]
            ends = np.concatenate([added[:_END], added[-_END:]])
            fit += each.max() - self._k
            surprise += each.max() * len(ends) / max(len(added), 1) - ends.sum()
        return bool(fit < _ODDS or surprise > _ODDS / 2 * np.sqrt(len(llrs)))

    def other_sign_fits(self, llrs: Reals, bits: Bits) -> bool:
        """Return whether the frames decode better when they are negated."""
        negated, trial = _negated(llrs), self._trial
        if isinstance(self.code, ParityCheckCode):  # its encoder may be dear, or may not exist
            return not trial(llrs).passed.any() and bool(trial(negated).passed.any())
        own, other = self.code.encode(bits), self.code.encode(trial(negated).bits)
        # Wrong words differ in fit by chance: those that do not fit at all, and in a very noisy
        # frame those that part here and there.
        gains = self._fits(negated, other).clip(-LUCK) - self._fits(llrs, own).clip(-LUCK)
        return bool(gains.sum() > max(_ODDS, 3 * np.sqrt(np.count_nonzero(own == other))))

    def finds_data(self, llrs: Reals) -> bool:
        """Return whether the frames, with either sign, decode to more than a plain pattern."""
        for signed in (llrs, _negated(llrs)):
            decoded = self._trial(signed)
            is_data = _are_irregular(self.code, decoded.bits)
            if isinstance(self.code, ParityCheckCode):
                # A short code's checks pass by luck, but hardly in half of the frames.
                is_found = 2 * np.count_nonzero(decoded.passed & is_data) >= len(llrs)
            else:
                fits = self._fits(signed, self.code.encode(decoded.bits)) + self._k - self.code.k
                is_found = fits[is_data].clip(-LUCK).sum() > _ODDS
            if is_found:
                return True
        return False

    def _fits(self, llrs: Reals, words: Bits) -> Reals:
        pairs = zip(llrs[self._judged], words[self._judged], strict=True)
        return np.array([information(*pair) - self._k for pair in pairs])


def _are_irregular(code: Code, bits: Bits) -> Flags:
    """A pattern of erasures or repeats may be nearly a codeword, but then its bits repeat too."""
    changes = np.array([bits != np.roll(bits, lag, axis=1) for lag in _SHORT_PERIODS])
    if not isinstance(code, ConvolutionalCode):
        return np.asarray(changes.mean(axis=2).min(axis=0) > 1 / 64)
    # Here any stretch of one sign fits, so each quarter must be lively.
    quarters = [part.mean(axis=2) for part in np.array_split(changes, min(4, code.k), axis=2)]
    return np.asarray(np.min(quarters, axis=(0, 1)) > 1 / 8)


def _negated(llrs: Reals) -> Reals:
    """Filler bits are known to be 0 whatever the sign of the rest, unless 1s are certain too."""
    is_filler = np.isposinf(llrs) & ~np.isneginf(llrs).any(axis=1, keepdims=True)
    return np.where(is_filler, llrs, -llrs)


def _columns(llrs: Reals, word: Bits) -> Integers:
    """Return each value's column of `_INFORMATION`."""
    sizes = magnitudes(llrs)
    with np.errstate(over="ignore"):
        steps = np.where(word, -llrs, llrs) / (np.median(sizes) if sizes.size else 1) * _STEPS
    return np.asarray(np.rint(steps.clip(-_LARGEST, _LARGEST)) + _LARGEST, dtype=np.int64)


def _at_each_scale(columns: Integers) -> Reals:
    return np.asarray(_INFORMATION @ np.bincount(columns, minlength=2 * _LARGEST + 1))
