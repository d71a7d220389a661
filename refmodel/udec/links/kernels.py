"""The loops of a sweep's channel, on vectors in single precision.

They use only the operations that IEEE 754 rounds exactly, and series in place of the C library's
functions. So every processor gives the same bits, and the machines of a cluster the same counts.
"""

from math import pi
from typing import Any

import numpy as np
from numpy import float32, int32, uint64
from numpy.typing import NDArray

from udec.decoders.simd.vector import Pointer, Vector, cast, numbers, rows, skip, sqrt, view, where
from udec.support.arrays import Bits, Integers, Singles
from udec.support.jit import inlined, jit

LANES = 32
"""The same on every processor, since it decides which random bits make which noise."""

_GOLDEN = uint64(0x9E3779B97F4A7C15)
_MANTISSA_BITS, _BITS_OF_ROOT_HALF, _SIGN = 23, 0x3F3504F3, -(1 << 31)
_LN2 = 0.6931471805599453
_FAINTEST = -80  # a chance of less than e to this power would soon be subnormal
_SURE = 60  # beyond this LLR, one of the exact demapper's sums is too faint to use


@inlined
def _log(x: Vector) -> Vector:
    """Split off the power of two. The rest is near 1, where log is 2 atanh((x - 1) / (x + 1))."""
    exponent = (view(x, int32) - _BITS_OF_ROOT_HALF) >> _MANTISSA_BITS
    rest = view(view(x, int32) - (exponent << _MANTISSA_BITS), float32)
    s = (rest - 1) / (rest + 1)
    q = s * s
    return cast(exponent, float32) * _LN2 + s * (q * (q * (q * (2 / 7) + 2 / 5) + 2 / 3) + 2)


@inlined
def _exp(x: Vector) -> Vector:
    """For x from `_FAINTEST` to 0: a power of two, times Taylor's series of the rest."""
    exponent = cast(x * (1 / _LN2) - 0.5, int32)
    r = x - cast(exponent, float32) * _LN2
    series = r * (r * (r * (r * (1 / 24) + 1 / 6) + 1 / 2) + 1) + 1
    return view(view(series, int32) + (exponent << _MANTISSA_BITS), float32)


@jit
def split_mix(origin: Any, frames: Integers, words: NDArray[uint64]) -> None:
    """Give each frame its own run of the SplitMix64 sequence (Steele, Lea and Flood, 2014)."""
    count = words.shape[1]
    for row in range(len(frames)):
        state = origin + uint64(frames[row] * count) * _GOLDEN
        for i in range(count):
            state += _GOLDEN
            mixed = (state ^ state >> uint64(30)) * uint64(0xBF58476D1CE4E5B9)
            mixed = (mixed ^ mixed >> uint64(27)) * uint64(0x94D049BB133111EB)
            words[row, i] = mixed ^ mixed >> uint64(31)


@jit
def box_muller(array: Singles) -> None:
    """Turn random bits into standard normal values, in place and two vectors at a time.

    The radius takes 40 bits, so that the tails reach 7.5 deviations. The angle takes 24.
    """
    values = rows(array, LANES)
    for at in range(0, array.size // LANES, 2):
        first, second = view(values[at], int32), view(values[at + 1], int32)
        coarse, fine = cast(first & ~_SIGN, float32), cast(second & 511, float32) + 0.5
        values[at] = _log((coarse + fine * 2.0**-9) * 2.0**-31) * -2
        values[at + 1] = view((second & ~511) | ((first >> 31) & 1), float32)
    # Two short loops keep the processor fuller than one long chain of operations.
    for at in range(0, array.size // LANES, 2):
        radius, bits = sqrt(values[at]), view(values[at + 1], int32)
        x = (cast(bits >> 9, float32) + 0.5) * (pi / 2**23)  # within 90 degrees of an axis
        q = x * x
        sine = q * (q * (q * (q * (1 / 362880) - 1 / 5040) + 1 / 120) - 1 / 6) + 1
        cosine = q * (q * (q * (q * (-1 / 3628800) + 1 / 40320) - 1 / 720) + 1 / 24) - 1 / 2
        values[at] = _signed(radius * (q * cosine + 1), bits)
        values[at + 1] = radius * x * sine


@inlined
def _signed(x: Vector, flips: Vector) -> Vector:
    """Negate the lanes in which `flips` is odd."""
    return view(view(x, int32) ^ (flips << 31), float32)


@jit
def add_antipodal(bits: Bits, noise: Singles, amplitude: Any, gain: Any, llrs: Singles) -> None:
    """Add the LLRs of BPSK in noise of variance 1, times `gain`. Each array is [frame, bit]."""
    slope = float32(2) * amplitude * gain
    for frame in range(len(bits)):
        for i in range(bits.shape[1]):
            sent = -amplitude if bits[frame, i] else amplitude
            llrs[frame, i] += slope * (sent + noise[frame, i])


@jit
def gather(bits: Bits, places: NDArray[np.uint32], labels: Bits) -> None:
    """Add each frame's bits at `places`, [bit, sample], to its `labels`, modulo 2."""
    for frame in range(len(bits)):
        source, target = skip(numbers(bits), frame * bits.shape[1]), numbers(labels[frame])
        for bit in range(len(places)):
            own = numbers(places[bit])
            for i in range(places.shape[1]):
                target[i] ^= source[own[i]] << bit


@jit
def scatter(found: Singles, places: NDArray[np.uint32], counts: Integers, llrs: Singles) -> None:
    """Add the first `counts[bit]` of `found[bit, frame]` to each frame's LLRs at `places`."""
    for frame in range(len(llrs)):
        target = numbers(llrs[frame])
        for bit in range(len(places)):
            own, source = numbers(places[bit]), numbers(found[bit, frame])
            for i in range(counts[bit]):
                target[own[i]] += source[i]


@jit
def demap(
    label_array: Bits,
    scrambler_array: Bits,
    points: Singles,
    amplitude_array: Singles,
    noise_array: Singles,
    exact: bool,
    gain: Any,
    scratch: Singles,
    llr_array: Singles,
) -> None:
    """Map labels, add noise, and find the LLRs of their bits, descrambled and times `gain`.

    A sample is one axis of a symbol, or a whole symbol if `points` has two dimensions.

    label_array, scrambler_array, amplitude_array: one for each sample.
    points: [dimension, label].
    noise_array: of variance 1, [dimension, sample].
    scratch: a vector for each label.
    llr_array: [bit, sample].
    """
    labels, scrambler = rows(label_array, LANES), rows(scrambler_array, LANES)
    amplitudes, noise = rows(amplitude_array, LANES), rows(noise_array, LANES)
    metrics, llrs, count = rows(scratch, LANES), rows(llr_array, LANES), label_array.size // LANES
    size, width = points.shape[1], len(llr_array)
    for at in range(count):
        sent, amplitude = cast(labels[at] & (size - 1), int32), amplitudes[at]
        for axis in range(len(points)):
            received = zero = amplitude * 0
            for label in range(size):
                received = where(sent == label, zero + points[axis, label], received)
            received = received * amplitude + noise[axis * count + at]
            for label in range(size):
                miss = received - amplitude * points[axis, label]
                metrics[label] = (metrics[label] if axis else zero) - miss * miss * 0.5

        best = amplitude
        for bit in range(width):
            if_0, if_1 = _by_value(metrics, size, bit, False)
            llrs[bit * count + at], best = if_0 - if_1, max(if_0, if_1)
        if exact:
            for label in range(size):
                metrics[label] = _exp(max(metrics[label] - best, _FAINTEST))
        for bit in range(width):
            llr = llrs[bit * count + at]
            if exact:
                if_0, if_1 = _by_value(metrics, size, bit, True)
                llr = where(llr * llr < _SURE**2, _log(if_0 / if_1), llr)
            llrs[bit * count + at] = _signed(llr * gain, cast(scrambler[at], int32) >> bit)


@inlined
def _by_value(metrics: Pointer, size: int, bit: int, adds: bool) -> tuple[Vector, Vector]:
    """Return the sum, or else the largest, over the labels in which this bit is 0, and 1."""
    mask = 1 << bit
    if_0, if_1 = metrics[0], metrics[mask]
    for others in range(1, size // 2):
        label = others + (others & -mask)  # which puts a 0 in at the bit
        if adds:
            if_0, if_1 = if_0 + metrics[label], if_1 + metrics[label + mask]
        else:
            if_0, if_1 = max(if_0, metrics[label]), max(if_1, metrics[label + mask])
    return if_0, if_1
