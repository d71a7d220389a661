"""Links, from bits to LLRs: modulation, noise, fading and the demapper; and the port's rounding.

These functions state the arithmetic plainly. `udec.links` does the same at the speed of a sweep.
"""

from numbers import Real

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.errors import UdecError, checked_choice
from udec.support.arrays import Bits, Integers, Quantised, Reals, as_bits, as_numbers

PORT_STEPS_PER_UNIT = 4  # a quantised LLR has two fractional bits
PORT_MAX = 127
EBN0_LIMIT_DB = 100
BITS_PER_SYMBOL = {
    "bpsk": 1, "qpsk": 2, "8psk": 3, "16qam": 4, "64qam": 6, "256qam": 8, "1024qam": 10
}  # fmt: skip
CHANNELS = ("awgn", "rayleigh")
DEMAPPERS = ("exact", "max-log")

# ETSI EN 302 307-1, clause 5.4.2: the labels at 0, 45, 90 and so on degrees.
_8PSK_LABELS = ("001", "000", "100", "110", "010", "011", "111", "101")

Symbols = NDArray[np.complex128]


def awgn_llrs(codewords: ArrayLike, ebn0_db: float, rate: float, rng: np.random.Generator) -> Reals:
    """Send bits of any shape by BPSK through white noise, and return natural-log LLRs.

    `rate` is information bits over bits sent. A positive LLR means bit 0.
    """
    variance = _noise_density(ebn0_db, rate) / 2
    sent = 1.0 - 2.0 * as_numbers(codewords, "bits")
    received = sent + np.sqrt(variance) * rng.standard_normal(sent.shape)
    return np.asarray(2 * received / variance)


def link_llrs(
    codewords: ArrayLike,
    ebn0_db: float,
    rate: float,
    rng: np.random.Generator,
    *,
    modulation: str = "qpsk",
    channel: str = "awgn",
) -> Reals:
    """Do as `awgn_llrs` for frames, (n,) or (frames, n), over any modulation and channel.

    With "rayleigh" each symbol fades by itself, with a mean power of 1 and a gain that the receiver
    knows. Random bits fill a frame's last symbol.
    """
    width, bits = _width(modulation), _as_bit_rows(codewords)
    checked_choice("channel", channel, CHANNELS)
    density, length = _noise_density(ebn0_db, rate) / width, bits.shape[-1]
    filling = rng.integers(0, 2, (*bits.shape[:-1], -length % width), dtype=np.uint8)
    sent = modulate(np.concatenate([bits, filling], axis=-1), modulation)
    gains = _complex_normal(rng, sent.shape) if channel == "rayleigh" else 1.0
    received = gains * sent + np.sqrt(density) * _complex_normal(rng, sent.shape)
    return demap(received, density, modulation, gains)[..., :length]


def modulate(bits: ArrayLike, modulation: str) -> Symbols:
    """Map frames of bits to symbols of mean energy 1, as 3GPP TS 38.211, clause 5.1, labels them.

    Even bits choose the real part, and odd bits the imaginary. BPSK alone is real: 0 is sent as +1.
    8PSK has DVB-S2's labels.
    """
    width, values = _width(modulation), _as_bit_rows(bits)
    if values.shape[-1] % width:
        raise UdecError(f"{values.shape[-1]} bits are not whole {modulation} symbols of {width}")
    labels, points = constellation(modulation)
    axes = width // labels.shape[1]
    by_axis = values.reshape(*values.shape[:-1], -1, labels.shape[1], axes)
    parts = points[(1 << np.arange(labels.shape[1])) @ by_axis]
    return np.asarray(parts @ np.array([1, 1j])[:axes])


def demap(
    symbols: ArrayLike,
    noise_density: float,
    modulation: str,
    gains: ArrayLike = 1.0,
    *,
    demapper: str = "exact",
) -> Reals:
    """Return the LLRs of the bits that `modulate` sent, positive for 0.

    The symbols were multiplied by `gains`, and then got complex noise of variance `noise_density`.
    The "exact" demapper adds the chances of all symbols, and "max-log" takes the likeliest.
    """
    width = _width(modulation)
    add = np.logaddexp if checked_choice("demapper", demapper, DEMAPPERS) == "exact" else np.maximum
    if not noise_density > 0:
        raise UdecError(f"the noise density must be above 0, not {noise_density}")
    labels, points = constellation(modulation)
    matched = np.conj(gains) * np.asarray(symbols, np.complex128)
    parts = np.stack([matched, matched.imag][: width // labels.shape[1]], axis=-1)
    power = (np.abs(gains) ** 2)[..., None]
    sums = np.full((labels.shape[1], 2, *parts.shape), -np.inf)
    for label, point in zip(labels, points, strict=True):
        metric = (2 * (parts * np.conj(point)).real - power * abs(point) ** 2) / noise_density
        for place, bit in enumerate(label):
            add(sums[place, bit], metric, out=sums[place, bit])
    llrs: Reals = np.moveaxis(sums[:, 0] - sums[:, 1], 0, -2)
    return llrs.reshape(*matched.shape[:-1], -1)


def constellation(modulation: str) -> tuple[Integers, Symbols]:
    """Return the labels, [point, bit], counted with the first bit lowest, and their points.

    The two axes of QPSK and QAM are independent and alike, so these are the levels of one.
    """
    width = _width(modulation)
    count = width if modulation == "8psk" else (width + 1) // 2
    labels = np.arange(1 << count)[:, None] >> np.arange(count) & 1
    if modulation == "8psk":
        eighths = [_8PSK_LABELS.index("".join(map(str, label))) for label in labels]
        return labels, np.exp(0.25j * np.pi * np.array(eighths))
    levels = np.zeros(1 << count)
    for place in reversed(range(count)):
        levels = (1.0 - 2.0 * labels[:, place]) * (2 ** (count - 1 - place) - levels)
    return labels, levels / np.sqrt(min(width, 2) * np.mean(levels**2)) + 0j


def to_port(llrs: ArrayLike) -> Quantised:
    """Round natural-log LLRs of any shape for the port, in steps of 1/4.

    Halves round away from zero, and magnitudes saturate at 127, so -x gives the negative of x.
    """
    values = as_numbers(llrs, "LLRs").astype(np.float64)
    saturated = np.minimum(np.abs(values), PORT_MAX / PORT_STEPS_PER_UNIT)
    magnitudes = np.floor(saturated * PORT_STEPS_PER_UNIT + 0.5)
    return np.asarray(np.copysign(magnitudes, values), dtype=np.int8)


def checked_ebn0(ebn0_db: object, name: str = "Eb/N0") -> float:
    """Return Eb/N0, if it is one number of decibels, and not an absurd one."""
    if not isinstance(ebn0_db, Real):
        raise UdecError(f"{name} must be one number of dB, not {type(ebn0_db).__name__}")
    if not abs(float(ebn0_db)) <= EBN0_LIMIT_DB:
        raise UdecError(
            f"{name} must be from -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB} dB, not {ebn0_db}"
        )
    return float(ebn0_db)


def _noise_density(ebn0_db: float, rate: float) -> float:
    """Return N0, for an energy of 1 in each bit that is sent."""
    checked_ebn0(ebn0_db)
    if not 0 < rate <= 1:
        raise UdecError(f"the rate must be above 0 and at most 1, not {rate}")
    return float(1 / (rate * 10 ** (ebn0_db / 10)))


def _width(modulation: str) -> int:
    return BITS_PER_SYMBOL[checked_choice("modulation", modulation, BITS_PER_SYMBOL)]


def _as_bit_rows(bits: ArrayLike) -> Bits:
    values = np.atleast_1d(as_numbers(bits, "bits"))
    return as_bits(values, values.shape[-1], "bits")


def _complex_normal(rng: np.random.Generator, shape: tuple[int, ...]) -> Symbols:
    return np.asarray(rng.standard_normal((*shape, 2)) @ [1, 1j] / np.sqrt(2))
