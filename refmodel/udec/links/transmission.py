"""Random data, and one noisy transmission, for a batch of frames.

What is drawn for a frame depends on a key of whole numbers and on the frame's number, and so is the
same in any batch.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.channel import BITS_PER_SYMBOL, constellation
from udec.decoders.simd.vector import empty
from udec.links import kernels
from udec.links.kernels import LANES
from udec.links.link import Link
from udec.support.arrays import Bits, Integers, Singles

Key = tuple[int, ...]

_MOST_BITS_AT_ONCE = 1 << 17  # so that their noise stays in the second cache


def random_bits(key: Key, numbers: Integers, count: int) -> Bits:
    """Return `count` bits for each frame."""
    words = _random(_origins(key, 1)[0], numbers, -(-count // 64) * 8, np.uint8)
    return np.unpackbits(words, axis=1, count=count)


def normals(origin: np.uint64, numbers: Integers, count: int) -> Singles:
    """Return at least `count` standard normal values for each frame, in whole pairs of vectors."""
    values = _random(origin, numbers, _whole(count), np.float32)
    kernels.box_muller(values)
    return values


class Draws(NamedTuple):
    """The chance in a transmission, for each [frame, sample].

    fades: the magnitude of the gain. A receiver that knows the gain takes out its phase.
    noise: with an axis of dimensions in front.
    """

    scrambler: Bits
    fades: Singles
    noise: Singles


class Transmission:
    """Sends each frame's bits at `places`, in that order, and adds up their LLRs at those places.

    A sample is one axis of a QAM symbol, or a whole symbol of BPSK or 8PSK.
    """

    def __init__(self, places: Integers, link: Link) -> None:
        labels, points = constellation(link.modulation)
        per_symbol, width = BITS_PER_SYMBOL[link.modulation], labels.shape[1]
        symbols, axes = -(-len(places) // per_symbol), per_symbol // width
        # Any bit can fill the last symbol, since it is scrambled.
        by_symbol = np.arange(symbols * per_symbol).reshape(symbols, width, axes)
        order = by_symbol.swapaxes(0, 1).reshape(width, -1)
        self._places = np.ascontiguousarray(places[order % len(places)], np.uint32)
        self._counts = (order < len(places)).sum(axis=1)
        self._points = np.array([points.real, points.imag][: 1 + points.imag.any()], np.float32)
        self._exact, self._gain = link.demapper == "exact" and width > 1, np.float32(link.llr_gain)

        self._length, self._samples = len(places), _whole(symbols * axes)
        self._blocks = -(-symbols // link.fading_block) if link.channel == "rayleigh" else 0
        self._block_of_sample = np.arange(self._samples) // axes // link.fading_block
        # Where each bit has an axis to itself, scrambling changes nothing.
        in_order = np.array_equal(places, np.arange(len(places)))
        self._is_antipodal = width == 1 and not self._blocks and in_order

    def add(self, bits: Bits, esn0_db: float, key: Key, numbers: Integers, llrs: Singles) -> None:
        """Send `bits`, [frame, place], of the frames with these numbers, and add to their LLRs."""
        amplitude = np.float32(np.sqrt(2 * 10 ** (esn0_db / 10)))  # for noise of variance 1
        origins, step = _origins(key, 4), max(1, _MOST_BITS_AT_ONCE // self._length)
        for part in (slice(first, first + step) for first in range(0, len(numbers), step)):
            if self._is_antipodal:
                sent = np.ascontiguousarray(bits[part, : self._length])
                noise = normals(origins[2], numbers[part], self._samples)
                level = amplitude * self._points[0, 0]
                kernels.add_antipodal(sent, noise, level, self._gain, llrs[part])
            else:
                found = self._demapped(bits[part], amplitude, self._draw(origins, numbers[part]))
                kernels.scatter(found, self._places, self._counts, llrs[part])

    def draws(self, key: Key, numbers: Integers) -> Draws:
        """Return what `add` draws."""
        return self._draw(_origins(key, 4), numbers)

    def _draw(self, origins: NDArray[np.uint64], numbers: Integers) -> Draws:
        for_scrambler, for_fades, *for_noise = origins
        fades = np.ones((len(numbers), self._samples), np.float32)
        if blocks := self._blocks:
            squares = normals(for_fades, numbers, 2 * blocks) ** 2
            gains = np.sqrt((squares[:, :blocks] + squares[:, blocks : 2 * blocks]) / 2)
            fades = gains.take(self._block_of_sample, axis=1, mode="clip")
        noise = [normals(each, numbers, self._samples) for each in for_noise[: len(self._points)]]
        scrambler = _random(for_scrambler, numbers, self._samples, np.uint8)
        return Draws(scrambler, fades, noise[0][None] if len(noise) == 1 else _aligned(noise))

    def _demapped(self, bits: Bits, amplitude: np.float32, draws: Draws) -> Singles:
        """Return the LLRs, [bit of the label, frame, sample]."""
        labels, amplitudes = _aligned(draws.scrambler), empty(draws.fades.shape, np.float32)
        np.multiply(draws.fades, amplitude, out=amplitudes)
        kernels.gather(bits, self._places, labels)
        found = empty((len(self._places), *labels.shape), np.float32)
        scratch = empty((self._points.shape[1], LANES), np.float32)
        signal = (labels, draws.scrambler, self._points, amplitudes, draws.noise)
        kernels.demap(*signal, self._exact, self._gain, scratch, found)
        return found


def _origins(key: Key, count: int) -> NDArray[Any]:
    """Return where some independent runs of random words start."""
    return np.random.SeedSequence(key).generate_state(count, np.uint64)


def _random(origin: np.uint64, numbers: Integers, count: int, dtype: type) -> NDArray[Any]:
    values = empty((len(numbers), count), dtype)
    kernels.split_mix(origin, numbers, values.view(np.uint64))
    return values


def _whole(count: int) -> int:
    return count + -count % (2 * LANES)


def _aligned(values: Any) -> NDArray[Any]:
    source = np.asarray(values)
    copy = empty(source.shape, source.dtype)
    copy[...] = source
    return copy
