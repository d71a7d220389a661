"""Inputs at the ends of the port's range, which no channel would give."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from udec.codes import Code
from udec.support.arrays import PortBytes
from udec_tb.stimulus.maker import Dice

Pattern = Callable[[Dice, Code], PortBytes]


def _port(values: ArrayLike) -> PortBytes:
    return np.asarray(np.clip(values, -128, 127), dtype=np.int8)


def full_scale(dice: Dice, code: Code) -> PortBytes:
    """A codeword at full scale: extrinsics saturate, and metrics spread as far as they can."""
    return _port(code.depuncture(np.where(dice.codeword(code), -128, 127)))


def full_scale_noise(dice: Dice, code: Code) -> PortBytes:
    """No codeword, at full scale: metrics fall fast, and wrap often."""
    return _port(dice.rng.choice([-128, 127], code.mother_n))


def all_zero(_: Dice, code: Code) -> PortBytes:
    """Nothing but erasures: every comparison is a tie."""
    return _port(np.zeros(code.mother_n))


def most_negative(_: Dice, code: Code) -> PortBytes:
    """The one byte whose negation does not fit."""
    return _port(np.full(code.mother_n, -128))


def overdriven(dice: Dice, code: Code) -> PortBytes:
    """A noisy frame at sixteen times its proper gain."""
    return _port(16 * dice.through_noise(code, dice.codeword(code), 1.0).astype(np.int64))


def faint(dice: Dice, code: Code) -> PortBytes:
    """The smallest steps: ties between some of the paths, but not all."""
    return _port(dice.rng.integers(-1, 1, code.mother_n, endpoint=True))


EXTREMES: tuple[Pattern, ...] = (
    full_scale,
    all_zero,
    most_negative,
    full_scale_noise,
    overdriven,
    faint,
)
