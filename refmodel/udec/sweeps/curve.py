"""A curve, which is one code with one decoder: its description, and its measured points."""

import hashlib
from dataclasses import dataclass, field
from math import log10
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.decoder import Decoder
from udec.decoders import Algorithm, checked_algorithm
from udec.error_rate import ErrorCount, frames_that_fit
from udec.errors import UdecError
from udec.links import Chain, Link, Receiver
from udec.links.link import Stated
from udec.options import CheckNode, Options, Start

Curve = Decoder
Setting = str | int

_UNSTATED = {"start": Start.ZERO, "input_limit": 0, "check_node": CheckNode.MIN_SUM}
"""What a results file means by leaving a setting out."""

_LINK_WORDS = {
    "modulation": "{}",
    "demapper": "{} demapper",
    "channel": "{}",
    "fading_block": "fades of {} symbols",
    "llr_gain": "LLRs \N{MULTIPLICATION SIGN} {}",
    "length": "{} bits sent",
    "fillers": "{} fillers",
    "buffer": "buffer {}",
    "harq": "HARQ {}",
    "rv": "rv {}",
}
_PROBE_FRAMES = 64

CONFIDENCE = 0.95


@dataclass(frozen=True)
class Description:
    """All that decides a curve's counts, but for the seed and the limits.

    settings: the decoding options with their defaults filled in, and the word widths.
    digest: of the code itself, since a code file can change and keep its name.
    link: the fields of its `Link` that differ from BPSK in NumPy's white noise.
    efficiency: information bits for each symbol of a first transmission. The first release's
        files do not say.
    """

    code: str
    family: str
    rate: str | None
    k: int
    n: int
    backend: str
    algorithm: str
    settings: dict[str, Setting]
    digest: str
    link: Stated = field(default_factory=dict)
    efficiency: float | None = field(default=None, compare=False)

    @property
    def code_and_rate(self) -> str:
        """The code's name, then its rate if it is punctured."""
        return f"{self.code}@{self.rate}" if self.rate else self.code

    @property
    def name_parts(self) -> list[str]:
        """The code, then whatever is not usual in its link."""
        words = [
            _LINK_WORDS[key].format(value) for key, value in self.link.items() if key in _LINK_WORDS
        ]
        return [self.code_and_rate, *words]

    @property
    def name(self) -> str:
        """Those parts, joined."""
        return ", ".join(self.name_parts)

    @property
    def bits_per_symbol(self) -> float:
        """The efficiency, or `UdecError` if it is not known."""
        if self.efficiency is None:
            raise UdecError(f"the first release's results of {self.code} have Eb/N0, but no Es/N0")
        return self.efficiency

    @property
    def esn0_less_ebn0(self) -> float:
        """The same in dB."""
        return 10 * log10(self.bits_per_symbol)


# `dataclasses.replace` passes on only the fields that a constructor takes.
@dataclass(frozen=True, init=False)
class FixedPoint(Decoder):
    """A code with the bit-exact model, by default in the build that `Decoder` picks."""

    backend: str = field(init=False)
    algorithm: Algorithm | None = field(init=False)

    def __init__(
        self, code: Code, options: Options | None = None, build: Build | None = None
    ) -> None:
        super().__init__(code, options, build)


@dataclass(frozen=True, init=False)
class FloatingPoint(Decoder):
    """A code with a floating-point decoder, by default of the hardware's algorithm."""

    build: None = field(init=False)
    backend: str = field(init=False)

    def __init__(
        self, code: Code, options: Options | None = None, algorithm: Algorithm | str | None = None
    ) -> None:
        super().__init__(code, options, backend="float", algorithm=algorithm)


def describe(curve: Receiver, link: Link | None = None) -> Description:
    """Return what a results file says of a curve."""
    chain = Chain(curve, link or Link())
    decoder, code, stated = chain.decoder, chain.decoder.code, chain.link.stated()
    plain = {
        name: value if isinstance(value, int) else str(value)
        for name, value in chain.settings().items()
        if name != "soft"  # which changes no decision
        and value not in (None, _UNSTATED.get(name))
    }
    if chain.transport:  # Its name leaves out the base graph and the buffer's limit.
        last = chain.transport.blocks[-1]
        stated = (
            {"blocks": last.code.name} | ({"buffer": last.buffer} if last.buffer else {}) | stated
        )
    named = (chain.name, code.family, code.rate, chain.k, chain.link.length or code.n)
    how = (decoder.backend, str(checked_algorithm(code, decoder.algorithm)), plain)
    return Description(*named, *how, _digest(code), stated, chain.efficiency)


def _digest(code: Code) -> str:
    """A standard code goes by its name. A user's goes by some codewords, and by its checks."""
    if not code.family.startswith("user-"):
        return ""
    frames = min(_PROBE_FRAMES, frames_that_fit(code))
    probes = np.frombuffer(hashlib.shake_128(b"udec").digest(frames * code.k), np.uint8) & 1
    digest = hashlib.sha256(code.encode(probes.reshape(frames, code.k)).astype(np.uint8).tobytes())
    for numbers in code.structure():
        digest.update(numbers.astype("<i8").tobytes())
    return digest.hexdigest()[:16]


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

    @property
    def esn0(self) -> float:
        """Es/N0 in dB, without the last digits that adding decibels leaves."""
        return round(self.ebn0 + self.curve.esn0_less_ebn0, 9) + 0.0

    @property
    def throughput(self) -> float:
        """Information bits of right frames, for each symbol of all transmissions."""
        delivered = (1 - self.count.fer) / self.count.mean_transmissions
        return delivered * self.curve.bits_per_symbol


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
