"""The noise, and the rounding to the port."""

import numpy as np
import pytest

from udec.channel import awgn_llrs, to_port
from udec.errors import UdecError


@pytest.mark.parametrize(("bit", "sign"), [(0, 1), (1, -1)])
def test_llrs_have_the_mean_and_variance_of_theory(bit, sign):
    llrs = awgn_llrs(np.full(400_000, bit, np.uint8), 3.0, 0.4, np.random.default_rng(1))
    mean = 4 * 0.4 * 10**0.3
    assert llrs.mean() == pytest.approx(sign * mean, rel=0.005)
    assert llrs.var() == pytest.approx(2 * mean, rel=0.01)


def test_port_rounding_is_symmetric_and_saturates():
    llrs = np.array([0, 0.124, 0.125, 0.375, 0.625, 1, 31.6, 31.75, 32, 1e308, np.inf])
    expected = [0, 0, 1, 2, 3, 4, 126, 127, 127, 127, 127]
    assert to_port(llrs).dtype == np.int8
    assert to_port(llrs).tolist() == (-to_port(-llrs)).tolist() == expected


def test_nan_is_refused():
    with pytest.raises(UdecError, match="NaN"):
        to_port([1.0, np.nan])


@pytest.mark.parametrize(("ebn0_db", "rate"), [(np.nan, 0.5), (1e4, 0.5), (1, 0), (1, 3)])
def test_an_impossible_channel_is_refused(ebn0_db, rate):
    with pytest.raises(UdecError):
        awgn_llrs([0, 1], ebn0_db, rate, np.random.default_rng(1))
