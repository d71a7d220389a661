"""The options that a user may give with a frame, before any default is filled in."""

from dataclasses import dataclass
from enum import StrEnum
from fractions import Fraction
from numbers import Real
from typing import Annotated, NamedTuple, get_origin, get_type_hints

import numpy as np

from udec.codes import Code, Kind, crc
from udec.errors import UdecError, checked_integer

STEP_MULTIPLE = 4
"""A block, a warm-up and a depth are each a multiple of this many trellis steps."""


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


class Option(NamedTuple):
    """Declares an option. Its flag, its help, its check and its row in the docs come from this.

    values: a range of whole numbers, an enumeration, or `bool`.
    kinds: those whose decoding heeds it.
    usual: the default, in words.
    """

    meaning: str
    values: range | type[StrEnum] | type[bool]
    kinds: tuple[Kind, ...] = tuple(Kind)
    usual: str = ""

    def checked(self, name: str, value: object) -> object:
        """Return the value in the option's own type, or raise `UdecError`."""
        if isinstance(self.values, range):
            number = checked_integer(name, value, self.values[0], self.values[-1])
            if number not in self.values:
                raise UdecError(f"{name} must be a multiple of {self.values.step}, not {number}")
            return number
        if issubclass(self.values, StrEnum):
            if value not in tuple(self.values):
                raise UdecError(f"{name} must be {' or '.join(self.values)}, not {value!r}")
            return self.values(str(value))
        if not isinstance(value, bool | np.bool_):
            raise UdecError(f"{name} must be True or False, not {value!r}")
        return bool(value)


_TURBO, _VITERBI, _ITERATIVE = (Kind.TURBO,), (Kind.CONVOLUTIONAL,), (Kind.TURBO, Kind.LDPC)
_BY_THE_CODE = "by the code, its rate and the build; `udec config` shows it"
_BY_THE_TRELLIS = "by the code; 40 at constraint length 7 and rate 1/2"


@dataclass(frozen=True)
class Options:
    """What a user asks for. None leaves the choice to `resolve`.

    The magnitude m of an extrinsic or a check message is sent as (scale * m + rounding) >> 4.

    code_rate: information bits over the bits that were received, if rate matching has made that
        differ from the code's own rate. It only chooses the defaults, and has no flag.
    """

    iterations: Annotated[
        int | None,
        Option(
            "the most iterations, each of both component decoders or of all layers",
            range(1, 256),
            usual="LDPC 10, DVB-S2 25; turbo 6, and more if it is heavily punctured",
        ),
    ] = None
    schedule: Annotated[
        Schedule | str,
        Option("the component decoders in turn, or at once", Schedule, _TURBO, "serial"),
    ] = Schedule.SERIAL
    asips: Annotated[
        int | None,
        Option(
            "active ASIPs on one component decoder",
            range(1, 36),
            _TURBO,
            "as many as get 32 symbols each",
        ),
    ] = None
    window: Annotated[
        int | None,
        Option(
            "window length, in symbols of two bits",
            range(1, 129),
            _TURBO,
            "32, or 64 if it is heavily punctured",
        ),
    ] = None
    scale: Annotated[
        int | None,
        Option(
            "scale of an extrinsic or a check message, in sixteenths",
            range(1, 17),
            _ITERATIVE,
            _BY_THE_CODE,
        ),
    ] = None
    rounding: Annotated[
        int | None,
        Option(
            "added to a scaled magnitude before the division by 16",
            range(-128, 16),
            _ITERATIVE,
            _BY_THE_CODE,
        ),
    ] = None
    input_shift: Annotated[
        int | None, Option("right shift of each input's magnitude", range(8), usual=_BY_THE_CODE)
    ] = None
    stop: Annotated[
        StopRule | str,
        Option(
            "the rule for early termination",
            StopRule,
            usual="auto, which for LDPC is parity, except when timing",
        ),
    ] = StopRule.AUTO
    soft: Annotated[bool, Option("output an LLR for each information bit", bool)] = False
    bit_level: Annotated[
        bool,
        Option(
            "a double-binary code exchanges an LLR for each bit, not three a couple", bool, _TURBO
        ),
    ] = False
    force_table: Annotated[
        bool,
        Option("take the interleaver or the matrix from a table, even if there is no need", bool),
    ] = False
    block: Annotated[
        int | None,
        Option(
            "bits that one traceback decides",
            range(4, 16385, STEP_MULTIPLE),
            _VITERBI,
            "an even share for each ASIP",
        ),
    ] = None
    warm_up: Annotated[
        int | None,
        Option("steps run before a block", range(0, 253, STEP_MULTIPLE), _VITERBI, _BY_THE_TRELLIS),
    ] = None
    depth: Annotated[
        int | None,
        Option("steps run after a block", range(8, 253, STEP_MULTIPLE), _VITERBI, _BY_THE_TRELLIS),
    ] = None
    start: Annotated[
        Start | str | None,
        Option("the encoder's first state", Start, _VITERBI, "zero, unless it is never reset"),
    ] = None
    input_limit: Annotated[
        int | None,
        Option(
            "clip each input's shifted magnitude here; 0 is the channel word's largest",
            range(64),
            _ITERATIVE,
            _BY_THE_CODE,
        ),
    ] = None
    code_rate: float | Fraction | None = None

    def __post_init__(self) -> None:
        for name, option in OPTIONS.items():
            if (value := getattr(self, name)) is not None or getattr(Options, name) is not None:
                object.__setattr__(self, name, option.checked(name, value))
        if (rate := self.code_rate) is not None and not (isinstance(rate, Real) and 0 < rate <= 1):
            raise UdecError(f"code_rate must be a number above 0 and at most 1, not {rate!r}")


OPTIONS: dict[str, Option] = {
    name: hint.__metadata__[0]
    for name, hint in get_type_hints(Options, include_extras=True).items()
    if get_origin(hint) is Annotated
}
RANGES = {
    name: (option.values[0], option.values[-1])
    for name, option in OPTIONS.items()
    if isinstance(option.values, range)
}
"""The least and the greatest value of each whole number."""


def stop_rule(code: Code, options: Options) -> StopRule:
    """Return the rule in force, which is never `AUTO`, or raise if the code cannot take it."""
    stop, is_ldpc = StopRule(options.stop), code.kind is Kind.LDPC
    if stop is StopRule.AUTO:
        return StopRule.PARITY if is_ldpc else StopRule.NONE
    if stop is not StopRule.NONE and code.kind is Kind.CONVOLUTIONAL:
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
