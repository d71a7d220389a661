"""A frame's decoding options, and whether a build can decode a code with them."""

from dataclasses import dataclass
from enum import StrEnum
from math import ceil
from typing import overload

import numpy as np

from udec.builds import Build, shipped_builds
from udec.codes import Code, LdpcCode, ParityCheckCode, SparseCode, TurboCode, crc
from udec.dealing import deal
from udec.errors import UdecError, checked_integer
from udec.partition import why_matrix_does_not_fit

TURBO_DEFAULTS = {"iterations": 6, "scale": 12, "rounding": 8, "input_shift": 0}
LDPC_DEFAULTS = {"iterations": 10, "scale": 16, "rounding": -16, "input_shift": 1}
FAMILY_DEFAULTS = {"dvb-s2-ldpc": {"iterations": 25, "scale": 14, "rounding": 8}}
DEFAULT_WINDOW = 32
# Shorter sub-blocks cost error rate, so by default a short frame leaves some ASIPs idle.
SHORTEST_DEFAULT_SUB_BLOCK = 32

RANGES = {
    "iterations": (1, 255),
    "asips": (1, 35),
    "window": (1, 128),
    "scale": (1, 16),
    "rounding": (-128, 15),
    "input_shift": (0, 7),
}
TURBO_ONLY = ("schedule", "asips", "window", "bit_level")


class Schedule(StrEnum):
    """How the two component decoders share the ASIPs."""

    SERIAL = "serial"
    """All ASIPs work on decoder 0, then all on decoder 1."""
    SHUFFLED = "shuffled"
    """Half the ASIPs work on each decoder, at the same time."""


class StopRule(StrEnum):
    """What may end a frame before its last iteration."""

    AUTO = "auto"
    """Parity for an LDPC code, and nothing for a turbo code."""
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

    iterations: whole iterations, each of both component decoders or of all layers.
    schedule: a `Schedule`, or its name. Turbo only.
    asips: active ASIPs on one component decoder. Turbo only.
    window: window length in symbols of two information bits. Turbo only.
    scale, rounding: the magnitude m of an extrinsic or a check message is sent as
        (scale * m + rounding) >> 4.
    input_shift: each input's magnitude is shifted right by this before it is clipped.
    stop: a `StopRule`, or its name.
    soft: whether each information bit leaves as an LLR, a byte with two fractional bits.
    bit_level: a couple's decoders exchange two bits' LLRs, not three symbols'. Double-binary only.
    force_table: the core takes the code from a table even if it need not. No result changes.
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

    def __post_init__(self) -> None:
        for name, choices in (("schedule", Schedule), ("stop", StopRule)):
            if (choice := getattr(self, name)) not in tuple(choices):
                raise UdecError(f"{name} must be {' or '.join(choices)}, not {choice!r}")
            object.__setattr__(self, name, choices(choice))
        for name, (low, high) in RANGES.items():
            if (value := getattr(self, name)) is not None:
                object.__setattr__(self, name, checked_integer(name, value, low, high))
        for name in ("soft", "bit_level", "force_table"):
            if not isinstance(flag := getattr(self, name), bool | np.bool_):
                raise UdecError(f"{name} must be True or False, not {flag!r}")
            object.__setattr__(self, name, bool(flag))


@dataclass(frozen=True)
class Settings:
    """`Options` with every default filled in, for one turbo code on one build."""

    iterations: int
    schedule: Schedule
    asips: int
    window: int
    scale: int
    rounding: int
    input_shift: int
    stop: StopRule
    soft: bool
    bit_level: bool

    def sub_block(self, code: TurboCode) -> int:
        """Return the symbols that each active ASIP but the last takes."""
        return ceil(code.symbols / self.asips)

    def table_rows(self, code: TurboCode) -> int:
        """Return the entries of the code's table on one ASIP: one for each of its forward steps."""
        return 2 * self.sub_block(code) // _asip_groups(self.schedule)


@dataclass(frozen=True)
class LdpcSettings:
    """`Options` with every default filled in, for an LDPC code."""

    iterations: int
    scale: int
    rounding: int
    input_shift: int
    stop: StopRule
    soft: bool


@overload
def resolve(code: TurboCode, options: Options, build: Build) -> Settings: ...
@overload
def resolve(code: LdpcCode | SparseCode, options: Options, build: Build) -> LdpcSettings: ...
def resolve(code: Code, options: Options, build: Build) -> Settings | LdpcSettings:
    """Fill in the defaults, or raise `UdecError` if the build cannot decode this frame."""
    if isinstance(code, ParityCheckCode):
        settings: Settings | LdpcSettings = ldpc_settings(code, options)
    else:
        settings = _turbo_settings(code, options, build)
    if reason := _why_it_does_not_fit(code, options, build):
        holder = next((other for other in shipped_builds() if holds(code, options, other)), None)
        hint = f" (build {holder.name} holds it)" if holder else ""
        raise UdecError(f"build {build.name} cannot decode {code.name}: {reason}{hint}")
    return settings


def holds(code: Code, options: Options, build: Build) -> bool:
    """Return whether the build has the mode and the memory for this frame."""
    return _why_it_does_not_fit(code, options, build) is None


def as_configured(code: Code, options: Options, build: Build) -> Code:
    """Return the code as the core takes it: from a table if that is forced, or the only way."""
    if options.force_table:
        return code.with_table()
    may_expand = isinstance(code, LdpcCode) and "any-matrix-ldpc" in build.modes
    return code.with_table() if may_expand and "qc-ldpc" not in build.modes else code


def ldpc_settings(code: LdpcCode | SparseCode, options: Options) -> LdpcSettings:
    """Fill in the defaults, none of which depends on a build."""
    if isinstance(code, LdpcCode) and (degrees := code.row_degrees).min() < 2:
        raise UdecError(
            f"{code.name} cannot be decoded: every layer needs at least 2 edges, "
            f"but layer {degrees.argmin()} has {degrees.min()}"
        )
    numbers = _filled_in(options, LDPC_DEFAULTS | FAMILY_DEFAULTS.get(code.family, {}))
    return LdpcSettings(**numbers, stop=stop_rule(code, options), soft=options.soft)


def turbo_numbers(options: Options) -> dict[str, int]:
    """Fill in those defaults that do not depend on a build: the keys of `TURBO_DEFAULTS`."""
    return _filled_in(options, TURBO_DEFAULTS)


def stop_rule(code: Code, options: Options) -> StopRule:
    """Return the rule in force, which is never `AUTO`, or raise if the code cannot take it."""
    stop, is_ldpc = StopRule(options.stop), isinstance(code, ParityCheckCode)
    if stop is StopRule.AUTO:
        return StopRule.PARITY if is_ldpc else StopRule.NONE
    if stop is StopRule.PARITY and not is_ldpc:
        raise UdecError(f"the parity stop is for LDPC codes, and {code.name} is a turbo code")
    if stop.is_crc:
        crc.data_bits(code.k, code.name)
    return stop


def _filled_in(options: Options, defaults: dict[str, int]) -> dict[str, int]:
    given = {name: getattr(options, name) for name in defaults}
    return defaults | {name: value for name, value in given.items() if value is not None}


def _turbo_settings(code: TurboCode, options: Options, build: Build) -> Settings:
    schedule = Schedule(options.schedule)
    most_asips = build.asips // _asip_groups(schedule)
    default_asips = max(1, min(most_asips, code.symbols // SHORTEST_DEFAULT_SUB_BLOCK))
    return Settings(
        schedule=schedule,
        asips=options.asips or default_asips,
        window=options.window or min(DEFAULT_WINDOW, build.max_window),
        **turbo_numbers(options),
        stop=stop_rule(code, options),
        soft=options.soft,
        bit_level=options.bit_level and code.double_binary,
    )


def _asip_groups(schedule: Schedule) -> int:
    """Two groups each serve one decoder, which leaves an ASIP twice the memory for it."""
    return 2 if schedule is Schedule.SHUFFLED else 1


def _why_it_does_not_fit(code: Code, options: Options, build: Build) -> str | None:
    code = as_configured(code, options, build)
    if code.mode not in build.modes:
        return f"it leaves out the mode {code.mode}; add that to the build's modes"
    if isinstance(code, SparseCode):
        return why_matrix_does_not_fit(code, build)
    if isinstance(code, LdpcCode):
        return _ldpc_limit(code, build)
    return _turbo_limit(code, _turbo_settings(code, options, build), build)


def _ldpc_limit(code: LdpcCode, build: Build) -> str | None:
    if code.z > build.max_lifting:
        return f"Z = {code.z} is over its max_lifting of {build.max_lifting}"
    places = f"the {build.max_columns} that its asips and column_slots allow"
    if (degree := code.row_degrees.max()) > build.max_columns:
        return f"a row degree of {degree} is over {places}"
    if code.columns > build.max_columns:
        return f"{code.columns} block columns are over {places}"
    # No dealing can need more than this, so most codes are spared the search.
    if code.layers * build.column_slots <= build.max_rounds:
        return None
    if (rounds := deal(code, build).total_rounds) > build.max_rounds:
        return (
            f"its {code.layers} layers take {rounds} rounds, but the message memory "
            f"has a max_rounds of {build.max_rounds}"
        )
    return None


def _turbo_limit(code: TurboCode, settings: Settings, build: Build) -> str | None:
    groups = _asip_groups(settings.schedule)
    most_asips = build.asips // groups
    most_symbols = build.symbol_rows * groups
    most_windows = build.max_windows * groups
    sub_block = settings.sub_block(code)
    windows = ceil(sub_block / settings.window)

    if settings.asips > most_asips:
        return (
            f"the {settings.schedule} schedule has at most {most_asips} ASIPs on a component "
            f"decoder, not {settings.asips}; use fewer"
        )
    if settings.window > build.max_window:
        return (
            f"a window of {settings.window} symbols is over its max_window of {build.max_window}; "
            "use a shorter window"
        )
    if sub_block > most_symbols:
        enough = ceil(code.symbols / most_symbols)
        remedy = f"at least {enough} ASIPs" if enough <= most_asips else "a larger symbol_rows"
        return (
            f"a sub-block of {sub_block} symbols is over the {most_symbols} that an ASIP holds; "
            f"use {remedy}"
        )
    if windows > most_windows:
        enough = ceil(sub_block / most_windows)
        fits = enough <= build.max_window
        remedy = f"a window of at least {enough} symbols" if fits else "a larger max_windows"
        return (
            f"{windows} windows in a sub-block are over the {most_windows} that an ASIP holds; "
            f"use {remedy}"
        )
    if code.table and (rows := settings.table_rows(code)) > build.table_rows:
        return f"its interleaver's table has {rows} rows, but table_rows is {build.table_rows}"
    return None
