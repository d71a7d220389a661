"""Inputs that no channel would give, most of them at the ends of the port's range."""

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import Code
from udec.options import StopRule
from udec.support.arrays import Quantised
from udec_tb.stimulus.maker import Pattern, Randomiser


def _port(values: ArrayLike) -> Quantised:
    return np.asarray(np.clip(values, -128, 127), dtype=np.int8)


def noiseless(rand: Randomiser, code: Code, rule: StopRule) -> Quantised:
    """A word that meets a stop rule before it is decoded."""
    return _port(code.depuncture(np.where(rand.codeword(code, rule), -12, 12)))


def full_scale(rand: Randomiser, code: Code) -> Quantised:
    """A codeword at full scale: extrinsics saturate, and metrics spread as far as they can."""
    return _port(code.depuncture(np.where(rand.codeword(code), -128, 127)))


def full_scale_noise(rand: Randomiser, code: Code) -> Quantised:
    """No codeword, at full scale: metrics fall fast, and wrap often."""
    return _port(rand.rng.choice([-128, 127], code.mother_n))


def all_zero(_: Randomiser, code: Code) -> Quantised:
    """Nothing but erasures: every comparison is a tie."""
    return _port(np.zeros(code.mother_n))


def most_negative(_: Randomiser, code: Code) -> Quantised:
    """The one byte whose negation does not fit."""
    return _port(np.full(code.mother_n, -128))


def overdriven(rand: Randomiser, code: Code) -> Quantised:
    """A noisy frame at sixteen times its proper gain."""
    return _port(16 * rand.through_noise(code, rand.codeword(code), 1.0).astype(np.int64))


def faint(rand: Randomiser, code: Code) -> Quantised:
    """The smallest steps: ties between some of the paths, but not all."""
    return _port(rand.rng.integers(-1, 1, code.mother_n, endpoint=True))


EXTREMES: tuple[Pattern, ...] = (
    full_scale,
    all_zero,
    most_negative,
    full_scale_noise,
    overdriven,
    faint,
)
