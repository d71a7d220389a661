"""Modulation, noise, fading, the demapper, and the rounding to the port."""

from itertools import product
from math import erfc

import numpy as np
import pytest

from udec.channel import BITS_PER_SYMBOL, CHANNELS, awgn_llrs, demap, link_llrs, modulate, to_port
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


def every_label(modulation):
    return np.array(list(product((0, 1), repeat=BITS_PER_SYMBOL[modulation])))


def test_symbols_are_labelled_as_3gpp_writes_them():
    b = 1 - 2 * every_label("qpsk").T
    assert np.allclose(modulate(every_label("qpsk"), "qpsk").T, (b[0] + 1j * b[1]) / 2**0.5)
    b = 1 - 2 * every_label("64qam").T
    expected = b[0] * (4 - b[2] * (2 - b[4])) + 1j * b[1] * (4 - b[3] * (2 - b[5]))
    assert np.allclose(modulate(every_label("64qam"), "64qam").T, expected / 42**0.5)
    assert modulate([0, 1], "bpsk").tolist() == [1, -1]


def test_8psk_is_labelled_as_dvb_s2_draws_it():
    degrees = np.angle(modulate(every_label("8psk").ravel(), "8psk"), deg=True) % 360
    assert np.allclose(degrees, [45, 0, 180, 225, 90, 315, 135, 270])


@pytest.mark.parametrize("modulation", BITS_PER_SYMBOL)
def test_the_demapper_equals_the_sum_over_every_symbol(modulation):
    labels = every_label(modulation)
    points = modulate(labels.ravel(), modulation)
    assert np.mean(abs(points) ** 2) == pytest.approx(1)
    received, gains = np.random.default_rng(1).standard_normal((2, 20, 2)) @ [1, 1j]
    chances = np.exp(-(abs(received[:, None] - gains[:, None] * points) ** 2) / 0.3)
    expected = np.log(chances @ (1 - labels) / (chances @ labels))
    assert np.allclose(demap(received, 0.3, modulation, gains), expected.ravel())
    best = [(chances[..., None] * (labels == bit)).max(axis=1) for bit in (0, 1)]
    max_log = demap(received, 0.3, modulation, gains, demapper="max-log")
    assert np.allclose(max_log, np.log(best[0] / best[1]).ravel())


def tail(x, channel):
    """The chance that noise passes sqrt(2x) deviations, or its mean over Rayleigh fading."""
    return erfc(x**0.5) / 2 if channel == "awgn" else (1 - (x / (1 + x)) ** 0.5) / 2


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize(
    ("modulation", "terms"),
    [
        ("bpsk", {1: 1}),
        ("qpsk", {1: 1}),
        ("16qam", {0.4: 3 / 4, 3.6: 1 / 2, 10: -1 / 4}),
        ("64qam", {1 / 7: 7 / 12, 9 / 7: 1 / 2, 25 / 7: -1 / 12, 81 / 7: 1 / 12, 169 / 7: -1 / 12}),
    ],
)
def test_uncoded_error_rates_are_those_of_theory(modulation, terms, channel):
    rng, ebn0_db = np.random.default_rng(2), 3 + BITS_PER_SYMBOL[modulation]
    bits = rng.integers(0, 2, (4, 100_001))
    llrs = link_llrs(bits, ebn0_db, 1, rng, modulation=modulation, channel=channel)
    ebn0 = 10 ** (ebn0_db / 10)
    expected = sum(weight * tail(share * ebn0, channel) for share, weight in terms.items())
    assert np.mean((llrs < 0) != bits) == pytest.approx(expected, rel=0.06)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda rng: link_llrs([0, 1], 1, 1, rng, modulation="8qam"), "modulation must be"),
        (lambda rng: link_llrs([0, 1], 1, 1, rng, channel="rice"), "channel must be"),
        (lambda rng: link_llrs([0, 2], 1, 1, rng), "0 or 1"),
        (lambda _: modulate([0, 1, 1], "qpsk"), "not whole qpsk symbols"),
        (lambda _: demap([1j], 0, "qpsk"), "above 0"),
    ],
)
def test_an_impossible_link_is_refused(call, cause):
    with pytest.raises(UdecError, match=cause):
        call(np.random.default_rng(1))
