"""Seeded frames on a link, and the Eb/N0 at which a decoder loses a tenth of them."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, lru_cache
from math import log
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from udec.builds import Build
from udec.channel import awgn_llrs, demap, link_llrs, modulate, to_port
from udec.codes import Code, get_code, true_rate
from udec.decoders import Decoded, fixed
from udec.matching import RateMatcher
from udec.options import Options
from udec.support.arrays import Bits, Flags, Quantised, Reals

TARGET_FER = 0.1
SPUR_SHARE = 0.005
_SPUR_ESN0_DB = 12
_Choice = TypeVar("_Choice")


@dataclass(frozen=True)
class Frames:
    """Information bits, (frames, k), and their LLRs in mother order, (frames, mother_n)."""

    bits: Bits
    llrs: Reals

    @cached_property
    def port_bytes(self) -> Quantised:
        """The LLRs as the core takes them."""
        return to_port(self.llrs)

    def wrong(self, decoded: Decoded) -> Flags:
        """Tell for each frame whether it has a wrong bit."""
        return np.asarray((decoded.bits != self.bits).any(axis=1))


class Found(NamedTuple, Generic[_Choice]):
    """A search's choice, and for each link the Eb/N0 of FER 0.1 with it, and with its reference."""

    choice: _Choice
    chosen_db: list[float]
    reference_db: list[float]


Decoder = Callable[[Frames], Decoded]


def fixed_point(code: Code, options: Options, build: Build) -> Decoder:
    """Return the model. It rounds each set of frames once, however many options are tried."""
    return lambda frames: fixed.decode(code, frames.port_bytes, options, build)


@dataclass(frozen=True)
class Link:
    """A code by BPSK in white noise, or if `faded` by 64-QAM in Rayleigh fading.

    rate: one of the code's own, or a number that rate matching gives.
    """

    name: str
    rate: str | float | None = None
    faded: bool = False

    def __str__(self) -> str:
        fading = ", 64-QAM in fading" * self.faded
        return f"{self.name} at {self.rate}{fading}" if self.rate else f"{self.name}{fading}"

    @cached_property
    def code(self) -> Code:
        """The code that the decoder is given."""
        return get_code(self.name, self.rate if isinstance(self.rate, str) else None)

    @property
    def code_rate(self) -> float:
        """Information bits over bits sent."""
        code = self.code
        return self.rate if isinstance(self.rate, float) else float(true_rate(code))

    @lru_cache(maxsize=20)  # noqa: B019  # a search visits a few points again and again
    def frames(self, ebn0_db: float, count: int, seed: int = 1) -> Frames:
        """Draw frames. Every Eb/N0 has the same data and noise, so that errors fall smoothly."""
        code, rng = self.code, np.random.default_rng([seed, 1])
        bits, sent = _codewords(code, count, seed)
        if matcher := isinstance(self.rate, float) and RateMatcher(code):
            sent = matcher.match(sent, round(code.k / self.code_rate))
        if self.faded:
            llrs = link_llrs(
                sent, ebn0_db, self.code_rate, rng, modulation="64qam", channel="rayleigh"
            )
        else:
            llrs = awgn_llrs(sent, ebn0_db, self.code_rate, rng)
        if matcher:
            llrs = matcher.recover(llrs)
        llrs[:, code.erased] = 0
        return Frames(bits, code.depuncture(llrs))

    def threshold(self, decoder: Decoder, near_db: float, count: int, step_db: float) -> float:
        """Return the Eb/N0 of `TARGET_FER`, between two multiples of the step, on log FER."""

        def excess(rung: int) -> float:
            frames = self.frames(round(rung * step_db, 3), count)
            lost = int(frames.wrong(decoder(frames)).sum())
            return log(max(lost, 0.5) / count / TARGET_FER)

        return step_db * _zero_of(excess, round(near_db / step_db))


@lru_cache(maxsize=4)
def spurred_frames(code: Code, count: int, seed: int = 1) -> Frames:
    """Draw strong QPSK frames in which a few symbols are replaced by random ones."""
    rng, density = np.random.default_rng([seed, 1]), 10 ** (-_SPUR_ESN0_DB / 10)
    bits, sent = _codewords(code, count, seed)
    symbols = modulate(np.pad(sent, ((0, 0), (0, code.n % 2))), "qpsk")
    hit = rng.random(symbols.shape) < SPUR_SHARE
    symbols[hit] = modulate(rng.integers(0, 2, 2 * hit.sum()), "qpsk")
    symbols += np.sqrt(density / 2) * (rng.standard_normal((*symbols.shape, 2)) @ [1, 1j])
    llrs = demap(symbols, density, "qpsk")[:, : code.n]
    llrs[:, code.erased] = 0
    return Frames(bits, code.depuncture(llrs))


@lru_cache(maxsize=12)
def _codewords(code: Code, count: int, seed: int) -> tuple[Bits, Bits]:
    bits = np.random.default_rng(seed).integers(0, 2, (count, code.k), dtype=np.uint8)
    return bits, code.encode(bits)


def _zero_of(falling: Callable[[int], float], start: int) -> float:
    """Walk from `start` to where a function crosses zero. It is infinitely far if it never does."""
    here = falling(start)
    way = 1 if here > 0 else -1
    for rung in range(start, start + 40 * way, way):
        there = falling(rung + way)
        if (there > 0) != (here > 0):
            return rung + way * here / (here - there)
        here = there
    return way * np.inf
