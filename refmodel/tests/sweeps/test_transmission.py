"""The fast channel of the sweeps, against `udec.channel` and against closed forms."""

import numpy as np
import pytest
from scipy import integrate, special, stats

from udec.channel import BITS_PER_SYMBOL, CHANNELS, DEMAPPERS, demap, modulate
from udec.links import Link, kernels
from udec.links.transmission import Transmission, normals, random_bits

KEY = (1, 2)


def sent(bits, link, esn0_db, numbers=None):
    llrs, numbers = np.zeros(bits.shape, np.float32), numbers or range(len(bits))
    Transmission(np.arange(bits.shape[1]), link).add(bits, esn0_db, KEY, np.array(numbers), llrs)
    return llrs


def test_the_words_are_those_of_splitmix64():
    """The generator's well-known first outputs from the seed 1234567."""
    words = np.zeros((2, 2), np.uint64)
    kernels.split_mix(np.uint64(1234567), np.array([0, 1]), words)
    assert words.ravel().tolist() == [
        *(6457827717110365317, 3203168211198807973),
        *(9817491932198370423, 4593380528125082431),
    ]


def test_the_noise_is_normal_and_white_far_into_its_tails():
    noise = normals(np.uint64(1), np.arange(1000), 8192)
    edges = np.arange(-4.5, 4.6, 0.25)
    expected = np.diff(stats.norm.cdf([-np.inf, *edges, np.inf])) * noise.size
    seen = np.bincount(np.clip(np.floor(noise.ravel() * 4) + 19, 0, len(edges)).astype(int))
    assert stats.chisquare(seen, expected).pvalue > 0.001
    some = noise[:100].astype(np.float64).ravel()
    for values in (some, some**2):
        for lag in (1, kernels.LANES, 8192):
            assert abs(np.corrcoef(values[lag:], values[:-lag])[0, 1]) < 4 / len(some) ** 0.5


def test_the_series_give_box_and_mullers_values_out_to_the_last_bit():
    values = normals(np.uint64(1), np.arange(50), 64)
    halves = values.view(np.int32).reshape(-1, 2, kernels.LANES)
    halves[:] = np.random.default_rng(1).integers(-(2**31), 2**31, halves.shape)
    halves[0] = np.arange(kernels.LANES)  # the far tail
    halves[1, 0] = 2**31 - 1  # and the centre
    first, second = halves.astype(np.int64).swapaxes(0, 1)
    radius = np.sqrt(-2 * np.log(((first & 2**31 - 1) * 512 + (second & 511) + 0.5) / 2**40))
    angle = ((second >> 9) + 0.5) * np.pi / 2**23
    expected = np.stack([np.where(first < 0, -1, 1) * np.cos(angle), np.sin(angle)], 1)
    kernels.box_muller(values)
    assert np.allclose(values.reshape(halves.shape), radius[:, None] * expected, 2e-5, 1e-4)
    assert 7.5 < values.max() < 7.6


@pytest.mark.parametrize("esn0_db", [-10, 12, 45])
@pytest.mark.parametrize("demapper", DEMAPPERS)
@pytest.mark.parametrize("modulation", BITS_PER_SYMBOL)
def test_the_llrs_are_those_of_the_plain_demapper(modulation, demapper, esn0_db):
    link = Link(modulation, demapper, "rayleigh", fading_block=3, llr_gain=0.5)
    width, symbols, frames = link.bits_per_symbol, 70, 2
    bits = random_bits(KEY, np.arange(frames), width * symbols)
    draws = Transmission(np.arange(width * symbols), link).draws(KEY, np.arange(frames))
    axes = 1 if modulation in ("bpsk", "8psk") else 2
    flips, fades, *noise = (
        each[:, : symbols * axes].reshape(frames, symbols, 1, axes)
        for each in (draws.scrambler, draws.fades, *draws.noise)
    )
    flips = (flips >> np.arange(width // axes)[:, None] & 1).reshape(frames, -1)
    parts = np.concatenate(noise, axis=-1)[:, :, 0].astype(np.float64)
    density, gains = 10 ** (-esn0_db / 10), fades[..., 0, 0].astype(np.float64)
    received = gains * modulate(bits ^ flips, modulation)
    received += (density / 2) ** 0.5 * (parts @ np.array([1, 1j])[: parts.shape[-1]])
    own, rough = (
        demap(received, density, modulation, gains, demapper=d) for d in (demapper, "max-log")
    )
    expected = 0.5 * np.where(abs(rough) < 60, own, rough) * (1 - 2 * flips)
    assert np.allclose(sent(bits, link, esn0_db), expected, rtol=1e-3, atol=1e-3)
    assert 0.4 < flips.mean() < 0.6
    assert [len(set(gains[0, first : first + 3])) for first in (0, 1, 3)] == [1, 2, 1]


def tail(x, channel):
    """The chance that noise passes sqrt(2x) deviations, or its mean over Rayleigh fading."""
    return special.erfc(x**0.5) / 2 if channel == "awgn" else (1 - (x / (1 + x)) ** 0.5) / 2


def qam_bit_error_rate(width, esn0, channel):
    """The closed form of Cho and Yoon, 2002, for square QAM with Gray's labels."""
    side, total = 2 ** (width // 2), 0
    for k in range(1, width // 2 + 1):
        for i in range(side - side // 2**k):
            share = i * 2 ** (k - 1) / side
            weight = (-1) ** int(share) * (2 ** (k - 1) - int(share + 0.5))
            total += (
                weight * 2 * tail((2 * i + 1) ** 2 * 1.5 * esn0 / (side**2 - 1), channel) / side
            )
    return total / (width // 2)


def psk8_bit_error_rate(esn0, channel):
    """Craig's integral gives the chance that the phase is out by more than some angle."""

    def beyond(angle):
        def density(at):
            x = esn0 * (np.sin(angle) / np.sin(at)) ** 2
            return np.exp(-x) if channel == "awgn" else 1 / (1 + x)

        return integrate.quad(density, 0, np.pi - angle)[0] / np.pi

    # A label differs from those 1, 2, 3 and 4 places away in 1, 2, 2 and 2 bits, on average.
    return (beyond(np.pi / 8) + beyond(3 * np.pi / 8)) / 3


@pytest.mark.parametrize("channel", CHANNELS)
@pytest.mark.parametrize(("modulation", "width"), BITS_PER_SYMBOL.items())
def test_uncoded_error_rates_are_those_of_theory(modulation, width, channel):
    """Only scrambling lets zeros visit every symbol. 2 % in these rates is under 0.1 dB."""
    esn0_db, zeros = 2.8 * width, np.zeros((100, 15_001), np.uint8)
    esn0 = 10 ** (esn0_db / 10)
    if modulation == "8psk":
        expected = psk8_bit_error_rate(esn0, channel)
    else:
        expected = qam_bit_error_rate(width, esn0, channel) if width > 1 else tail(esn0, channel)
    llrs = sent(zeros, Link(modulation, "max-log", channel), esn0_db)
    assert np.mean(llrs < 0) == pytest.approx(expected, rel=0.02)
    assert llrs[:, -1].all()


@pytest.mark.parametrize(
    "link", [Link(), Link("qpsk"), Link("16qam"), Link("8psk", channel="rayleigh")]
)
def test_exact_llrs_mean_what_they_say(link):
    llrs = sent(np.zeros((40, 12_000), np.uint8), link, 3).astype(np.float64)
    assert np.mean(llrs < 0) == pytest.approx(np.mean(special.expit(-abs(llrs))), rel=0.025)


@pytest.mark.parametrize("link", [Link(), Link("8psk", channel="rayleigh", fading_block=1000)])
def test_a_frame_is_the_same_in_any_batch(link):
    bits = random_bits(KEY, np.arange(900), 100)
    some = [3, 4, 700, 899]
    assert np.array_equal(random_bits(KEY, np.array(some), 100), bits[some])
    assert np.array_equal(sent(bits[some], link, 0, some), sent(bits, link, 0)[some])
    assert len({bytes(frame) for frame in sent(0 * bits, link, 0)}) == len(bits)


@pytest.mark.parametrize("esn0_db", [-160, 160])
def test_the_ends_of_the_range_stay_finite(esn0_db):
    link = Link("1024qam", channel="rayleigh", llr_gain=1000)
    assert np.isfinite(sent(np.zeros((2, 999), np.uint8), link, esn0_db)).all()
