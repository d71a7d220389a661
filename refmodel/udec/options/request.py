"""The options that a user may give with a frame, before any default is filled in."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from numbers import Real

import numpy as np

from udec.codes import Code, ConvolutionalCode, ParityCheckCode, crc
from udec.errors import UdecError, checked_integer

RANGES = {
    "iterations": (1, 255),
    "asips": (1, 35),
    "window": (1, 128),
    "scale": (1, 16),
    "rounding": (-128, 15),
    "input_shift": (0, 7),
    "input_limit": (0, 63),
    "block": (4, 16384),
    "warm_up": (0, 252),
    "depth": (8, 252),
}
TURBO_ONLY = ("schedule", "asips", "window", "bit_level")
VITERBI_ONLY = ("block", "warm_up", "depth")
STEP_MULTIPLE = 4
"""Each of `VITERBI_ONLY` is a multiple of this many trellis steps."""


class Schedule(StrEnum):
    """How the two component decoders share the ASIPs."""

    SERIAL = "serial"
    """All ASIPs work on decoder 0, then all on decoder 1."""
    SHUFFLED = "shuffled"
    """Half the ASIPs work on each decoder, at the same time."""


class Start(StrEnum):
    """The state in which a convolutional frame's encoder began."""

    ZERO = "zero"
    UNKNOWN = "unknown"


class StopRule(StrEnum):
    """What may end a frame before its last iteration."""

    AUTO = "auto"
    """Parity for an LDPC code, and nothing for any other."""
    NONE = "none"
    """Nothing: every iteration runs, and no check is made."""
    PARITY = "parity"
    """Decisions that satisfy every check of an LDPC code."""
    CRC24A = "crc24a"
    """Information bits that end in their CRC24A, as an LTE transport block does."""
    CRC24B = "crc24b"
    """Information bits that end in their CRC24B, as one of several code blocks does."""
    UNCHANGED = "unchanged"
    """Information bits that equal those of the iteration before."""

    @property
    def is_crc(self) -> bool:
        """Whether the rule is a CRC, in which case `udec.codes.crc` takes it as a name."""
        return self in crc.POLYNOMIALS

    @property
    def is_check(self) -> bool:
        """Whether a frame that meets the rule has passed. One that merely settled may be wrong."""
        return self is StopRule.PARITY or self.is_crc


@dataclass(frozen=True)
class Options:
    """What a user asks for. None leaves the choice to `resolve`.

    iterations: whole iterations, each of both component decoders or of all layers. Viterbi
        decoding ignores it.
    schedule: a `Schedule`, or its name. Turbo only.
    asips: active ASIPs on one component decoder. Turbo only.
    window: window length in symbols of two information bits. Turbo only.
    scale, rounding: the magnitude m of an extrinsic or a check message is sent as
        (scale * m + rounding) >> 4.
    input_shift: each input's magnitude is shifted right by this before it is clipped.
    input_limit: the magnitude at which it is clipped, or 0 for the channel word's largest. Not
        for Viterbi decoding.
    stop: a `StopRule`, or its name.
    soft: whether each information bit leaves as an LLR, a byte with two fractional bits.
    bit_level: a couple's decoders exchange two bits' LLRs, not three symbols'. Double-binary only.
    force_table: the core takes the code from a table even if it need not. No result changes.
    block: information bits that one traceback decides. Viterbi only.
    warm_up, depth: trellis steps that are run before a block, and after it. Viterbi only.
    start: a `Start`, or its name. Viterbi only, and not for a tail-biting frame.
    code_rate: information bits over the bits that were received, if rate matching has made that
        differ from the code's own rate. It only chooses the defaults.
    """

    iterations: int | None = None
    schedule: Schedule | str = Schedule.SERIAL
    asips: int | None = None
    window: int | None = None
    scale: int | None = None
    rounding: int | None = None
    input_shift: int | None = None
    stop: StopRule | str = StopRule.AUTO
    soft: bool = False
    bit_level: bool = False
    force_table: bool = False
    block: int | None = None
    warm_up: int | None = None
    depth: int | None = None
    start: Start | str | None = None
    input_limit: int | None = None
    code_rate: float | Fraction | None = None

    def __post_init__(self) -> None:
        for name, choices in (("schedule", Schedule), ("stop", StopRule), ("start", Start)):
            if (choice := getattr(self, name)) is None and choices is Start:
                continue
            if choice not in tuple(choices):
                raise UdecError(f"{name} must be {' or '.join(choices)}, not {choice!r}")
            object.__setattr__(self, name, choices(choice))
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked_integer(name, value, low, high))
        for name in VITERBI_ONLY:
            if (steps := getattr(self, name)) is not None and steps % STEP_MULTIPLE:
                raise UdecError(f"{name} must be a multiple of {STEP_MULTIPLE}, not {steps}")
        if (rate := self.code_rate) is not None and not (isinstance(rate, Real) and 0 < rate <= 1):
            raise UdecError(f"code_rate must be a number above 0 and at most 1, not {rate!r}")
        for name in ("soft", "bit_level", "force_table"):
            if not isinstance(flag := getattr(self, name), bool | np.bool_):
                raise UdecError(f"{name} must be True or False, not {flag!r}")
            object.__setattr__(self, name, bool(flag))


def stop_rule(code: Code, options: Options) -> StopRule:
    """Return the rule in force, which is never `AUTO`, or raise if the code cannot take it."""
    stop, is_ldpc = StopRule(options.stop), isinstance(code, ParityCheckCode)
    if stop is StopRule.AUTO:
        return StopRule.PARITY if is_ldpc else StopRule.NONE
    if stop is not StopRule.NONE and isinstance(code, ConvolutionalCode):
        raise UdecError(
            f"the {stop} stop is for codes that iterate, and {code.name} is decoded in one pass; "
            "use auto or none"
        )
    if stop is StopRule.PARITY and not is_ldpc:
        raise UdecError(f"the parity stop is for LDPC codes, and {code.name} is a turbo code")
    if stop.is_crc:
        crc.data_bits(code.k, code.name)
    return stop


def filled_in(options: Options, defaults: dict[str, int]) -> dict[str, int]:
    """Return each key of `defaults` as the user gave it, or else its default."""
    given = {name: value for name in defaults if (value := getattr(options, name)) is not None}
    return defaults | given
