"""A measured point, and how far it can be trusted."""

from dataclasses import dataclass
from typing import NamedTuple

from udec.error_rate import ErrorCount
from udec.sweeps.curve import Description

CONFIDENCE = 0.95


class Interval(NamedTuple):
    """A two-sided confidence interval, at 95 %."""

    low: float
    high: float


@dataclass(frozen=True)
class Point:
    """The count of one curve at one Eb/N0, in dB. It is `done` once it has reached a limit."""

    curve: Description
    ebn0: float
    count: ErrorCount
    done: bool


def fer_interval(count: ErrorCount) -> Interval:
    """Return the Clopper-Pearson interval of the frame error rate."""
    return _clopper_pearson(count.frame_errors, count.frames)


def ber_interval(count: ErrorCount) -> Interval:
    """Return an interval of the bit error rate that allows for errors coming in bursts.

    The bits count as fewer, independent ones: as many as would give the variance that is seen
    between the frames. With no variance to go by, a whole frame counts as one.
    """
    trials = float(count.frames)
    if spread := count.frames * count.squared_bit_errors - count.bit_errors**2:
        variance = spread / count.frames / count.bits**2
        trials = min(count.bits, count.ber * (1 - count.ber) / variance)
    return _clopper_pearson(count.ber * trials, trials)


def _clopper_pearson(errors: float, trials: float) -> Interval:
    from scipy.special import betaincinv  # noqa: PLC0415  # Every command would wait for it.

    tail, good = (1 - CONFIDENCE) / 2, trials - errors
    return Interval(
        float(betaincinv(errors, good + 1, tail)) if errors else 0.0,
        float(betaincinv(errors + 1, good, 1 - tail)) if good else 1.0,
    )
