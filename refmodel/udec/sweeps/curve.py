"""A curve: one code with one decoder, and the description of it that a results file keeps."""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import ClassVar

import numpy as np

from udec.builds import Build, shipped_builds
from udec.codes import Code, ConvolutionalCode, ParityCheckCode
from udec.decoders import Algorithm, algorithms_for, checked_algorithm
from udec.error_rate import BATCH_SIZE, Decoder, floating_point, frames_that_fit, model
from udec.options import (
    Options,
    Start,
    check_viterbi_options,
    floating_settings,
    holds,
    resolve,
    start_state,
    stop_rule,
    turbo_numbers,
)

Setting = str | int

OPTIONS_OF_FLOAT = {
    Algorithm.MAX_LOG: {"scale"},
    Algorithm.LOG_MAP: set(),
    Algorithm.MIN_SUM: {"scale", "rounding", "input_shift"},
    Algorithm.SUM_PRODUCT: set(),
    Algorithm.VITERBI: {"start"},
}
"""The arithmetic options that each floating-point algorithm heeds."""

_UNSTATED = {"start": Start.ZERO, "input_limit": 0}
"""What a results file means by leaving a setting out."""

_PROBE_FRAMES = 64


@dataclass(frozen=True)
class Description:
    """All that decides a curve's counts, but for the seed and the limits.

    settings: the decoding options with their defaults filled in, and the word widths.
    digest: of the code itself, since a code file can change and keep its name.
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

    @property
    def code_and_rate(self) -> str:
        """The code's name, then its rate if it is punctured."""
        return f"{self.code}@{self.rate}" if self.rate else self.code


@dataclass(frozen=True)
class FixedPoint:
    """A code with the fixed-point model, by default in the first shipped build that holds it."""

    code: Code
    options: Options = field(default_factory=Options)
    build: Build | None = None

    backend: ClassVar[str] = "model"
    batch_size: ClassVar[int] = BATCH_SIZE

    def __post_init__(self) -> None:
        resolve(self.code, self.options, self.chosen_build)

    @property
    def chosen_build(self) -> Build:
        """The build that decodes."""
        holders = (build for build in shipped_builds() if holds(self.code, self.options, build))
        return self.build or next(holders, shipped_builds()[0])

    def decoder(self, first_frame: int = 0) -> Decoder:  # noqa: ARG002
        """Return the decoder. A subclass that reports on frames numbers them from `first_frame`."""
        return model(self.code, self.options, self.chosen_build)

    def describe(self) -> Description:
        """Return what a results file says of this curve."""
        build = self.chosen_build
        settings = asdict(resolve(self.code, self.options, build))
        widths = ["channel_bits"]
        if isinstance(self.code, ParityCheckCode):
            widths += ["posterior_bits", "message_bits"]
        elif not isinstance(self.code, ConvolutionalCode):
            widths += ["extrinsic_bits"]
        settings |= {name: getattr(build, name) for name in widths}
        return _description(self, algorithms_for(self.code)[0], settings)


@dataclass(frozen=True)
class FloatingPoint:
    """A code with a floating-point decoder, by default of the hardware's algorithm."""

    code: Code
    options: Options = field(default_factory=Options)
    algorithm: Algorithm | str | None = None

    backend: ClassVar[str] = "float"
    batch_size: ClassVar[int] = BATCH_SIZE

    def __post_init__(self) -> None:
        self._settings()

    def decoder(self, first_frame: int = 0) -> Decoder:  # noqa: ARG002
        """Return the decoder."""
        return floating_point(self.code, self.options, checked_algorithm(self.code, self.algorithm))

    def describe(self) -> Description:
        """Return what a results file says of this curve."""
        return _description(self, checked_algorithm(self.code, self.algorithm), self._settings())

    def _settings(self) -> dict[str, Setting]:
        code, options = self.code, self.options
        heeded = {"iterations", "stop", "bit_level"}
        heeded |= OPTIONS_OF_FLOAT[checked_algorithm(code, self.algorithm)]
        settings: dict[str, Setting] = {}
        if isinstance(code, ConvolutionalCode):
            check_viterbi_options(code, options)
            settings["start"] = start_state(code, options) or Start.ZERO
        elif isinstance(code, ParityCheckCode):
            settings |= asdict(floating_settings(code, options))
        else:
            settings |= turbo_numbers(options)
            settings["stop"] = stop_rule(code, options)
            settings["bit_level"] = options.bit_level and code.double_binary
        return {name: value for name, value in settings.items() if name in heeded}


Curve = FixedPoint | FloatingPoint


def _description(curve: Curve, algorithm: Algorithm, settings: dict[str, Setting]) -> Description:
    code = curve.code
    plain = {
        name: value if isinstance(value, int) else str(value)
        for name, value in settings.items()
        if name != "soft"  # which changes no decision
        and value not in (None, _UNSTATED.get(name))
    }
    named = (code.name, code.family, code.rate, code.k, code.n)
    return Description(*named, curve.backend, str(algorithm), plain, _digest(code))


def _digest(code: Code) -> str:
    """A standard code goes by its name. A user's goes by some codewords, and by its checks."""
    if not code.family.startswith("user-"):
        return ""
    frames = min(_PROBE_FRAMES, frames_that_fit(code))
    probes = np.frombuffer(hashlib.shake_128(b"udec").digest(frames * code.k), np.uint8) & 1
    digest = hashlib.sha256(code.encode(probes.reshape(frames, code.k)).astype(np.uint8).tobytes())
    if isinstance(code, ParityCheckCode):
        for numbers in (code.layer_starts, code.edge_bits, np.array(code.punctured)):
            digest.update(numbers.astype("<i8").tobytes())
    return digest.hexdigest()[:16]
