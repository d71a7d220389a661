"""How well decisions, encoded again, fit the LLRs, and whether the other sign fits better.

A word's *fit* is its log-likelihood over that of chance, in bits, at the scale of LLRs that makes
it largest, less k. Among 2^k words one reaches about 0 by luck, so a right word lies above that.
"""

from collections.abc import Callable

import numpy as np

from udec.codes import Code, ConvolutionalCode, Kind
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

    This one encodes them again. `JUDGES` has that of each kind of code.
    """

    encodes = True

    def __init__(self, code: Code, trial: Decode, options: Options) -> None:
        self.code, self._trial = code, trial
        skipped = self._skipped(options)
        self._judged, self._k = np.s_[:, skipped:], max(code.k - skipped, 0)

    def misfits(self, llrs: Reals, bits: Bits) -> Flags:
        """Return, for each frame, whether its decisions are surely not what was sent."""
        return self._fits(llrs, self.code.encode(bits)) < -LUCK

    def may_be_negated(self, llrs: Reals, bits: Bits, /) -> bool:
        """Return whether `other_sign_fits` is worth its decoding.

        In many trellises a codeword's inverse is a path too, but for its first and last state.
        """
        fit, surprise = 0.0, 0.0
        for columns in map(_columns, llrs[self._judged], self.code.encode(bits)[self._judged]):
            each = _at_each_scale(columns)
            added = _INFORMATION[each.argmax(), columns[columns != _LARGEST]]
            ends = np.concatenate([added[:_END], added[-_END:]])
            fit += each.max() - self._k
            surprise += each.max() * len(ends) / max(len(added), 1) - ends.sum()
        return bool(fit < _ODDS or surprise > _ODDS / 2 * np.sqrt(len(llrs)))

    def other_sign_fits(self, llrs: Reals, bits: Bits, /) -> bool:
        """Return whether the frames decode better when they are negated."""
        negated = _negated(llrs)
        own, other = self.code.encode(bits), self.code.encode(self._trial(negated).bits)
        # Wrong words differ in fit by chance: those that do not fit at all, and in a very noisy
        # frame those that part here and there.
        gains = self._fits(negated, other).clip(-LUCK) - self._fits(llrs, own).clip(-LUCK)
        return bool(gains.sum() > max(_ODDS, 3 * np.sqrt(np.count_nonzero(own == other))))

    def finds_data(self, llrs: Reals) -> bool:
        """Return whether the frames, with either sign, decode to more than a plain pattern."""
        return any(self._is_data(each, self._trial(each)) for each in (llrs, _negated(llrs)))

    def _skipped(self, _: Options, /) -> int:
        return 0

    def _is_data(self, llrs: Reals, decoded: Decoded) -> bool:
        fits = self._fits(llrs, self.code.encode(decoded.bits)) + self._k - self.code.k
        return bool(fits[self._are_irregular(decoded.bits)].clip(-LUCK).sum() > _ODDS)

    def _are_irregular(self, bits: Bits) -> Flags:
        """A pattern of erasures or repeats may be nearly a codeword, but then its bits repeat."""
        return np.asarray(_changes(bits).mean(axis=2).min(axis=0) > 1 / 64)

    def _fits(self, llrs: Reals, words: Bits) -> Reals:
        pairs = zip(llrs[self._judged], words[self._judged], strict=True)
        return np.array([information(*pair) - self._k for pair in pairs])


class _LdpcJudge(Judge):
    """Goes by the parity checks, since the encoder may be dear, or may not exist."""

    encodes = False

    def may_be_negated(self, *_: object) -> bool:
        return True

    def other_sign_fits(self, llrs: Reals, _: Bits) -> bool:
        return not self._trial(llrs).passed.any() and bool(self._trial(_negated(llrs)).passed.any())

    def _is_data(self, llrs: Reals, decoded: Decoded) -> bool:
        """A short code's checks pass by luck, but hardly in half of the frames."""
        found = decoded.passed & self._are_irregular(decoded.bits)
        return bool(2 * np.count_nonzero(found) >= len(llrs))


class _ViterbiJudge(Judge):
    code: ConvolutionalCode

    def _skipped(self, options: Options, /) -> int:
        """The first values may depend on an unknown first state, which `encode` lacks."""
        is_unknown = start_state(self.code, options) is Start.UNKNOWN
        return is_unknown * int(self.code.sent()[: self.code.constraint_length - 1].sum())

    def _are_irregular(self, bits: Bits) -> Flags:
        """Here any stretch of one sign fits, so each quarter must be lively."""
        quarters = np.array_split(_changes(bits), min(4, self.code.k), axis=2)
        return np.asarray(np.min([part.mean(axis=2) for part in quarters], axis=(0, 1)) > 1 / 8)


JUDGES = {Kind.TURBO: Judge, Kind.LDPC: _LdpcJudge, Kind.CONVOLUTIONAL: _ViterbiJudge}


def _changes(bits: Bits) -> Flags:
    return np.array([bits != np.roll(bits, lag, axis=1) for lag in _SHORT_PERIODS])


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
