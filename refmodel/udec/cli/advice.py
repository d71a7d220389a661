"""What `udec decode` suggests when a capture does not fit its code, or does not decode."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from udec.cli.output import warn
from udec.codes import Code, ConvolutionalCode, Termination
from udec.decoders import Decoded
from udec.diagnosis import fit
from udec.errors import UdecError
from udec.matching import RateMatcher
from udec.support.arrays import Reals, magnitudes

_FAINT_LLR = 0.5  # two of the port's steps; no signal that decodes has most of its LLRs below it
_MISFIT = "the decisions, encoded again, do not fit the input"
_BITS_IN_A_TRIAL = 1 << 15
_ENOUGH_FRAMES = 8
_FEWEST_LEVELS = 5


def other_lengths(code: Code) -> str:
    """Return the end of a message about a wrong length: how the code takes other lengths."""
    ways = []
    if isinstance(code, ConvolutionalCode) and code.termination is not Termination.TAIL_BITING:
        ways.append("; if it is one stream, of any length, give --stream")
    if code.rate is not None:
        return "".join(ways)
    if unsent := len(code.erased):
        ways.append(f"; {unsent} are never sent, so give them as zeros")
        if rate := code.cut_to(code.mother_n).rate:
            ways.append(f", or give --rate {rate}")
    if code.puncturing:
        ways.append("; if the frames are punctured, give --rate")
    with suppress(UdecError):
        RateMatcher(code)
        ways.append("; if the frames are rate-matched, pipe them through `udec combine`")
    return "".join(ways)


@dataclass
class Outcome:
    """Watches a capture's frames, and warns of the likely cause if none comes out right.

    negated: whether the user gave `--negate`.
    """

    negated: bool
    _is_settled: bool = False
    _frames: int = 0
    _next_trial: int = 0
    _fitted: int = 0
    _symptom: str | None = None
    _heard: int = 0
    _clipped: int = 0
    _faint: int = 0

    def add(self, judge: fit.Judge, llrs: Reals, decoded: Decoded) -> None:
        """Judge a batch. Erasures and known bits say nothing of the scale, and are left out."""
        if self._is_settled:
            return
        sizes = magnitudes(llrs)
        self._heard += len(sizes)
        self._clipped += int(decoded.clipped.sum() - np.isinf(llrs).sum())
        self._faint += int((sizes < _FAINT_LLR).sum())
        self._frames += len(llrs)
        if doubt := _unsigned(llrs):
            self._settle(doubt)
        elif decoded.passed.any():
            self._settle(None)
        else:
            if decoded.checked.any():
                self._symptom = "no frame passed"
            self._judge_the_fit(judge, llrs, decoded)

    def close(self) -> None:
        """Warn, if no frame was seen to be right and the sign does not explain that."""
        if self._is_settled or not self._symptom:
            return
        suspects = "the code, its rate, the bit order and any scrambling"
        if 2 * self._clipped > self._heard:
            suspects = f"the scale (--llr-scale), as most LLRs were clipped, then {suspects}"
        elif 2 * self._faint > self._heard:
            suspects = f"the scale (--llr-scale), as most LLRs are tiny, then {suspects}"
        warn(f"{self._symptom}; unless noise explains that, check {suspects}")

    def _judge_the_fit(self, judge: fit.Judge, llrs: Reals, decoded: Decoded) -> None:
        code = judge.code
        heard = np.flatnonzero(np.count_nonzero(llrs, axis=1) > code.k)  # any word fits fewer
        if not heard.size:
            return
        is_unchecked = not decoded.checked.any() and judge.encodes
        fitting = heard[:0]
        if is_unchecked:
            fitting = heard[~judge.misfits(llrs[heard], decoded.bits[heard])]
            self._symptom = None if fitting.size else _MISFIT
        # Ever rarer trials cost a long capture little, and yet find a signal that starts late.
        if fitting.size or self._frames >= self._next_trial:
            self._next_trial = 2 * self._frames
            pool = fitting if fitting.size else heard
            tried = pool[:: -(-len(pool) // fit.frames_to_try(code, _BITS_IN_A_TRIAL))]
            if judge.other_sign_fits(llrs[tried], decoded.bits[tried]):
                remedy = "leave out" if self.negated else "give"
                symptom = self._symptom or _MISFIT
                self._settle(f"{symptom}, but the other sign fits: {remedy} --negate")
        # One short frame from a pipe may be too little to tell the sign by.
        self._fitted += len(fitting)
        if self._fitted >= _ENOUGH_FRAMES:
            self._settle(None)
        elif self._fitted:
            self._symptom = None

    def _settle(self, doubt: str | None) -> None:
        self._is_settled = True
        if doubt:
            warn(doubt)


def _unsigned(llrs: Reals) -> str | None:
    """Noise that spread LLRs so widely would have taken some across zero."""
    values = llrs[np.isfinite(llrs) & (llrs != 0)]
    if not values.size or values.min() < 0 < values.max():
        return None
    sizes = np.abs(values) / np.abs(values).max()
    if sizes.std() < sizes.mean() / 2 or len(np.unique(sizes)) < _FEWEST_LEVELS:
        return None
    return "all these values have one sign; if they are soft bits, give --soft-bits"
