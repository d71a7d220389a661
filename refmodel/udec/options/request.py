"""The options that a user may give with a frame, before any default is filled in."""

from dataclasses import dataclass, fields
from enum import StrEnum
from fractions import Fraction
from numbers import Real
from typing import Any, NamedTuple

from udec.codes import BaseCode, Kind, crc
from udec.errors import UdecError
from udec.support.declared import check_fields, declared, whole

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


class CheckNode(StrEnum):
    """How an LDPC check makes its messages' magnitudes."""

    MIN_SUM = "min-sum"
    """The least of the other inputs, scaled."""
    THREE_MIN = "three-min"
    """The three least inputs, combined nearly as sum-product would."""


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
    CRC16 = "crc16"
    """Information bits that end in their CRC16, as a short NR transport block does."""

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
    kinds: tuple[Kind, ...]
    usual: str


def _option(
    meaning: str, values: Any, kinds: tuple[Kind, ...] = (), usual: str = "", default: Any = None
) -> Any:
    return declared(values, default, option=Option(meaning, values, kinds or tuple(Kind), usual))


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

    iterations: int | None = _option(
        "the most iterations, each of both component decoders or of all layers",
        whole(1, 255),
        usual="LDPC 10, DVB-S2 and CCSDS 25; turbo 6, and more if it is heavily punctured",
    )
    schedule: Schedule | str = _option(
        "the component decoders in turn, or at once", Schedule, _TURBO, "serial", Schedule.SERIAL
    )
    asips: int | None = _option(
        "active ASIPs on one component decoder",
        whole(1, 35),
        _TURBO,
        "as many as get 32 symbols each",
    )
    window: int | None = _option(
        "window length, in symbols of two bits",
        whole(1, 128),
        _TURBO,
        "32, or 64 if it is heavily punctured",
    )
    scale: int | None = _option(
        "scale of an extrinsic or a check message, in sixteenths",
        whole(1, 16),
        _ITERATIVE,
        _BY_THE_CODE,
    )
    rounding: int | None = _option(
        "added to a scaled magnitude before the division by 16",
        whole(-128, 15),
        _ITERATIVE,
        _BY_THE_CODE,
    )
    input_shift: int | None = _option(
        "right shift of each input's magnitude", whole(0, 7), usual=_BY_THE_CODE
    )
    stop: StopRule | str = _option(
        "the rule for early termination",
        StopRule,
        usual="auto, which for LDPC is parity, except when timing",
        default=StopRule.AUTO,
    )
    soft: bool = _option("output an LLR for each information bit", bool, default=False)
    bit_level: bool = _option(
        "a double-binary code exchanges an LLR for each bit, not three a couple",
        bool,
        _TURBO,
        default=False,
    )
    force_table: bool = _option(
        "take the interleaver or the matrix from a table, even if there is no need",
        bool,
        default=False,
    )
    block: int | None = _option(
        "bits that one traceback decides",
        whole(4, 16384, STEP_MULTIPLE),
        _VITERBI,
        "an even share for each ASIP",
    )
    warm_up: int | None = _option(
        "steps run before a block", whole(0, 252, STEP_MULTIPLE), _VITERBI, _BY_THE_TRELLIS
    )
    depth: int | None = _option(
        "steps run after a block", whole(8, 252, STEP_MULTIPLE), _VITERBI, _BY_THE_TRELLIS
    )
    start: Start | str | None = _option(
        "the encoder's first state", Start, _VITERBI, "zero, unless it is never reset"
    )
    input_limit: int | None = _option(
        "clip each input's shifted magnitude here; 0 is the channel word's largest",
        whole(0, 63),
        _ITERATIVE,
        _BY_THE_CODE,
    )
    code_rate: float | Fraction | None = None
    check_node: CheckNode | str | None = _option(
        "the rule of a check",
        CheckNode,
        (Kind.LDPC,),
        "three-min on the block-parallel engine, unless it is scaled; else min-sum",
    )

    def __post_init__(self) -> None:
        check_fields(self)
        if (rate := self.code_rate) is not None and not (isinstance(rate, Real) and 0 < rate <= 1):
            raise UdecError(f"code_rate must be a number above 0 and at most 1, not {rate!r}")


OPTIONS: dict[str, Option] = {
    each.name: each.metadata["option"] for each in fields(Options) if each.metadata
}
RANGES = {
    name: (option.values[0], option.values[-1])
    for name, option in OPTIONS.items()
    if isinstance(option.values, range)
}
"""The least and the greatest value of each whole number."""


# For each kind of code: what `AUTO` means, the rules that it cannot take, and why not.
_STOP_RULES: dict[Kind, tuple[StopRule, set[StopRule], str]] = {
    Kind.TURBO: (
        StopRule.NONE,
        {StopRule.PARITY, StopRule.CRC16},
        "LDPC codes, and {} is a turbo code",
    ),
    Kind.LDPC: (StopRule.PARITY, set(), ""),
    Kind.CONVOLUTIONAL: (
        StopRule.NONE,
        set(StopRule) - {StopRule.AUTO, StopRule.NONE},
        "codes that iterate, and {} is decoded in one pass; use auto or none",
    ),
}


def stop_rule(code: BaseCode, options: Options) -> StopRule:
    """Return the rule in force, which is never `AUTO`, or raise if the code cannot take it."""
    usual, refused, reason = _STOP_RULES[code.kind]
    if (stop := StopRule(options.stop)) in refused:
        raise UdecError(f"the {stop} stop is for {reason.format(code.name)}")
    if stop.is_crc:
        crc.data_bits(code.k, code.name, stop)
    return usual if stop is StopRule.AUTO else stop


def filled_in(options: Options, defaults: dict[str, int]) -> dict[str, int]:
    """Return each key of `defaults` as the user gave it, or else its default."""
    given = {name: value for name in defaults if (value := getattr(options, name)) is not None}
    return defaults | given
