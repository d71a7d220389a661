"""A frame's decoding options, and whether a build can decode a code with them."""

from dataclasses import dataclass
from enum import StrEnum
from math import ceil

from udec.builds import Build
from udec.codes import TurboCode
from udec.errors import UdecError, checked_integer

DEFAULT_TURBO_ITERATIONS = 6
DEFAULT_WINDOW = 32
# Shorter sub-blocks cost error rate, so by default a short frame leaves some ASIPs idle.
_SHORTEST_DEFAULT_SUB_BLOCK = 32

RANGES = {
    "iterations": (1, 255),
    "asips": (1, 32),
    "window": (1, 128),
    "scale": (1, 16),
    "rounding": (-128, 15),
    "input_shift": (0, 7),
}
_OPTIONAL = ("iterations", "asips", "window")


class Schedule(StrEnum):
    """How the two component decoders share the ASIPs."""

    SERIAL = "serial"
    """All ASIPs work on decoder 0, then all on decoder 1."""
    SHUFFLED = "shuffled"
    """Half the ASIPs work on each decoder, at the same time."""


@dataclass(frozen=True)
class Options:
    """What a user asks for. None leaves the choice to `resolve`.

    iterations: whole iterations, each of both component decoders.
    schedule: a `Schedule`, or its name.
    asips: active ASIPs on one component decoder.
    window: window length in symbols of two information bits.
    scale, rounding: an extrinsic's magnitude m is sent as (scale * m + rounding) >> 4.
    input_shift: each input's magnitude is shifted right by this before it is clipped.
    """

    iterations: int | None = None
    schedule: Schedule | str = Schedule.SERIAL
    asips: int | None = None
    window: int | None = None
    scale: int = 12
    rounding: int = 8
    input_shift: int = 0

    def __post_init__(self) -> None:
        if self.schedule not in tuple(Schedule):
            raise UdecError(f"schedule must be {' or '.join(Schedule)}, not {self.schedule!r}")
        object.__setattr__(self, "schedule", Schedule(self.schedule))
        for name, (low, high) in RANGES.items():
            value = getattr(self, name)
            if value is not None or name not in _OPTIONAL:
                object.__setattr__(self, name, checked_integer(name, value, low, high))


@dataclass(frozen=True)
class Settings:
    """`Options` with every default filled in, known to fit one code on one build."""

    iterations: int
    schedule: Schedule
    asips: int
    window: int
    scale: int
    rounding: int
    input_shift: int


def resolve(code: TurboCode, options: Options, build: Build) -> Settings:
    """Fill in the defaults, or raise `UdecError` if the build cannot decode this frame."""
    schedule = Schedule(options.schedule)
    most_asips = build.asips // _asip_groups(schedule)
    default_asips = max(1, min(most_asips, code.symbols // _SHORTEST_DEFAULT_SUB_BLOCK))
    settings = Settings(
        iterations=options.iterations or DEFAULT_TURBO_ITERATIONS,
        schedule=schedule,
        asips=options.asips or default_asips,
        window=options.window or min(DEFAULT_WINDOW, build.max_window),
        scale=options.scale,
        rounding=options.rounding,
        input_shift=options.input_shift,
    )
    if reason := _why_it_does_not_fit(code, settings, build):
        raise UdecError(f"build {build.name} cannot decode {code.name}: {reason}")
    return settings


def _asip_groups(schedule: Schedule) -> int:
    """Two groups each serve one decoder, which leaves an ASIP twice the memory for it."""
    return 2 if schedule is Schedule.SHUFFLED else 1


def _why_it_does_not_fit(code: TurboCode, settings: Settings, build: Build) -> str | None:
    groups = _asip_groups(settings.schedule)
    most_asips = build.asips // groups
    most_symbols = build.symbol_rows * groups
    most_windows = build.max_windows * groups
    sub_block = ceil(code.symbols / settings.asips)
    windows = ceil(sub_block / settings.window)

    if code.mode not in build.modes:
        return f"it leaves out the mode {code.mode}; add that to the build's modes"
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
    return None
