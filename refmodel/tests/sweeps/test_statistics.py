"""Counts, mean iterations and confidence intervals."""

from math import comb

import numpy as np
import pytest

from udec.channel import to_port
from udec.codes import get_code
from udec.decoders import fixed
from udec.error_rate import Outcomes
from udec.sweeps import (
    ErrorCount,
    FixedPoint,
    Limits,
    ber_interval,
    fer_interval,
    link_frames,
    sweep,
)


def counted(wrong_bits, k=1000, errors=10**9):
    wrong = np.array(wrong_bits)
    return ErrorCount().plus(Outcomes(wrong, np.ones_like(wrong), np.zeros_like(wrong)), k, errors)


def test_a_point_equals_its_frames_decoded_by_hand():
    code = get_code("wifi-ldpc-648-1/2")
    (point,) = sweep([FixedPoint(code)], [1.5], Limits(errors=50), seed=3, workers=1)
    count = point.count
    bits, llrs = link_frames(FixedPoint(code), 1.5, 3, range(count.frames))
    decoded = fixed.decode(code, to_port(llrs))
    wrong = (decoded.bits != bits).sum(axis=1)
    assert count.frames > 128
    assert wrong[-1] > 0
    assert (np.count_nonzero(wrong), count.bit_errors) == (50, wrong.sum())
    assert count.squared_bit_errors == (wrong**2).sum()
    assert 1 < count.mean_iterations == decoded.iterations.mean() < 10


@pytest.mark.parametrize(("errors", "frames"), [(1, 50), (7, 200), (99, 100)])
def test_each_end_of_the_fer_interval_leaves_a_binomial_tail(errors, frames):
    def chance(counts, fer):
        return sum(comb(frames, n) * fer**n * (1 - fer) ** (frames - n) for n in counts)

    low, high = fer_interval(counted([3] * errors + [0] * (frames - errors)))
    assert chance(range(errors, frames + 1), low) == pytest.approx(0.025)
    assert chance(range(errors + 1), high) == pytest.approx(0.025)


def test_no_errors_and_only_errors():
    bound = 0.025 ** (1 / 500)
    assert fer_interval(counted([0] * 500)) == pytest.approx((0, 1 - bound))
    assert ber_interval(counted([0] * 500)) == pytest.approx((0, 1 - bound))
    assert fer_interval(counted([9] * 500)) == pytest.approx((bound, 1))
    low, high = ber_interval(counted([9]))
    assert 0 <= low < 0.009 < high < 1


def test_the_intervals_cover_the_truth_when_errors_come_in_bursts():
    """Were its bits taken as independent, the BER's interval would cover about a quarter."""
    rng, fer, burst, trials = np.random.default_rng(5), 0.05, 20, 600
    covered = np.zeros(2)
    for _ in range(trials):
        wrong = (rng.random(4000) < fer) * rng.geometric(1 / burst, 4000)
        count = counted(wrong, errors=100)
        truths = ((fer_interval(count), fer), (ber_interval(count), fer * burst / 1000))
        covered += [low <= truth <= high for (low, high), truth in truths]
    assert ((covered / trials > 0.92) & (covered / trials < 0.985)).all(), covered
