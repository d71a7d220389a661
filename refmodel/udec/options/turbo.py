"""The defaults of a turbo frame, and the limits that a build puts on it."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import ceil
from typing import Any

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode, true_rate
from udec.codes.trellis import BUILT_IN_TRELLISES, Trellis
from udec.options.defaults import PER_MILLE, heard_rates, row_at, turbo_rows
from udec.options.request import Options, Schedule, StopRule, filled_in, stop_rule
from udec.support.arrays import Reals, count_in_rows, for_each

WORD_WIDTHS: tuple[str, ...] = ("channel_bits", "extrinsic_bits")
TURBO_DEFAULTS = {"iterations": 6, "scale": 12, "rounding": 8, "input_shift": 0, "input_limit": 0}
"""Those of floating point, which has neither windows nor word widths to make up for."""

# Shorter sub-blocks cost error rate, so by default a short frame leaves some ASIPs idle.
SHORTEST_DEFAULT_SUB_BLOCK = 32
# By states: the taps of B after the first cell, for which the reduced network has the links.
_REDUCED_B_TAPS = {8: (1, 1), 16: (1, 0, 1)}


@dataclass(frozen=True)
class TurboSettings:
    """`Options` with every default filled in, for one turbo code on one build."""

    iterations: int
    schedule: Schedule
    asips: int
    window: int
    scale: int
    rounding: int
    input_shift: int
    input_limit: int
    stop: StopRule
    soft: bool
    bit_level: bool

    def sub_block(self, code: TurboCode) -> int:
        """Return the symbols that each active ASIP but the last takes."""
        return ceil(code.symbols / self.asips)

    def table_rows(self, code: TurboCode) -> int:
        """Return the entries of the code's table on one ASIP: one for each of its forward steps."""
        return 2 * self.sub_block(code) // _asip_groups(self.schedule)


def floating_settings(code: TurboCode, options: Options) -> dict[str, Any]:
    """Fill in the defaults of floating point."""
    return {
        **filled_in(options, TURBO_DEFAULTS),
        "stop": stop_rule(code, options),
        "soft": options.soft,
        "bit_level": options.bit_level and code.double_binary,
    }


def code_rates(code: TurboCode, llrs: Reals, _options: Options, _build: Build) -> list[Fraction]:
    """Fillers are known, and are neither information nor sent."""
    information, sent = np.full(len(llrs), code.k), count_in_rows(llrs != 0)
    if (known := np.isinf(llrs)).any():
        systematic = code.positions(0).systematic[: code.steps].ravel()
        information -= count_in_rows(known.take(systematic, axis=1))
        sent -= count_in_rows(known)
    rates = heard_rates(code, information, sent)
    # Frames of one row get equal options, and so are decoded together.
    return for_each(lambda rate: Fraction(row_at(turbo_rows(), rate).most_rate, PER_MILLE), rates)


def settings(code: TurboCode, options: Options, build: Build) -> TurboSettings:
    """Fill in the defaults, whether or not the build holds the frame."""
    schedule = Schedule(options.schedule)
    most_asips = build.asips // _asip_groups(schedule)
    default_asips = max(1, min(most_asips, code.symbols // SHORTEST_DEFAULT_SUB_BLOCK))
    row = row_at(turbo_rows(), options.code_rate or true_rate(code))
    defaults = {
        "window": min(row.window, build.max_window),
        "iterations": row.iterations,
        "input_shift": max(0, row.llr_bits - build.channel_bits),
    }
    given = floating_settings(code, options)
    given.update(filled_in(options, defaults))
    return TurboSettings(schedule=schedule, asips=options.asips or default_asips, **given)


def limits(code: TurboCode, options: Options, build: Build) -> Iterator[str]:
    """Name each limit of the build that the frame is over."""
    yield from _trellis_limits(code.trellis, build)
    yield from _memory_limits(code, settings(code, options, build), build)


def _asip_groups(schedule: Schedule) -> int:
    """Two groups each serve one decoder, which leaves an ASIP twice the memory for it."""
    return 2 if schedule is Schedule.SHUFFLED else 1


def _trellis_limits(trellis: Trellis, build: Build) -> Iterator[str]:
    if trellis in BUILT_IN_TRELLISES:
        return
    if trellis.states > build.max_states:
        yield (
            f"{trellis.states} states are over its max_states of {build.max_states}; "
            f"use max_states = {trellis.states}"
        )
    if trellis.input_bits == 1 and trellis.parity_bits > build.max_parities:
        yield (
            f"{trellis.parity_bits} parities are over its max_parities of {build.max_parities}; "
            f"use max_parities = {trellis.parity_bits}"
        )
    if not build.has_own_trellises and trellis.states <= build.max_states:
        yield (
            "it has only the trellises of LTE, WiMAX and HomePlug; "
            "give it table_rows, or max_states = 16"
        )
    if trellis.input_bits == 2 and build.acs_network == "reduced":
        taps, wired = trellis.input_taps[1][1:], _REDUCED_B_TAPS.get(trellis.states)
        if taps != wired:
            reason = f"connects no double-binary trellis of {trellis.states} states"
            if wired:
                reason = f"needs B's taps after the first cell to be {wired}, not {taps}"
            yield f'its reduced ACS network {reason}; use acs_network = "full"'


def _memory_limits(code: TurboCode, settings: TurboSettings, build: Build) -> Iterator[str]:
    groups = _asip_groups(settings.schedule)
    most_asips = build.asips // groups
    most_symbols = build.symbol_rows * groups
    most_windows = build.max_windows * groups
    sub_block = settings.sub_block(code)
    windows = ceil(sub_block / settings.window)

    if settings.asips > most_asips:
        yield (
            f"the {settings.schedule} schedule has at most {most_asips} ASIPs on a component "
            f"decoder, not {settings.asips}; use fewer"
        )
    if settings.window > build.max_window:
        yield (
            f"a window of {settings.window} symbols is over its max_window of {build.max_window}; "
            "use a shorter window"
        )
    if sub_block > most_symbols:
        enough = ceil(code.symbols / most_symbols)
        remedy = f"at least {enough} ASIPs" if enough <= most_asips else "a larger symbol_rows"
        yield (
            f"a sub-block of {sub_block} symbols is over the {most_symbols} that an ASIP holds; "
            f"use {remedy}"
        )
    most_rows = build.channel_rows * groups
    if not code.double_binary and code.trellis.parity_bits > 1 and 2 * sub_block > most_rows:
        enough = ceil(code.symbols / (most_rows // 2))
        remedy = f"at least {enough} ASIPs" if enough <= most_asips else "a larger symbol_rows"
        yield (
            f"with {code.trellis.parity_bits} parities a symbol takes two rows of channel values, "
            f"so a sub-block of {sub_block} is over the {most_rows // 2} that an ASIP holds; "
            f"use {remedy}"
        )
    if windows > most_windows:
        enough = ceil(sub_block / most_windows)
        fits = enough <= build.max_window
        remedy = f"a window of at least {enough} symbols" if fits else "a larger max_windows"
        yield (
            f"{windows} windows in a sub-block are over the {most_windows} that an ASIP holds; "
            f"use {remedy}"
        )
    if code.table and (rows := settings.table_rows(code)) > build.table_rows:
        yield f"its interleaver's table has {rows} rows, but table_rows is {build.table_rows}"
