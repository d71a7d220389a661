"""The defaults that follow a code, its rate and a build's word widths.

`defaults.toml` has the numbers that were found by search, and this module the rules round them.
The C driver has the same tables, and repeats the rules.
"""

import tomllib
from collections.abc import Sequence
from fractions import Fraction
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from udec.builds import Build
from udec.codes import BaseCode, ParityCheckCode, true_rate
from udec.support.arrays import Integers, for_each

TABLE_PATH = Path(__file__).with_name("defaults.toml")
PER_MILLE = 1000
OTHER_CODES = "other"
"""The table for a matrix of no standard."""

NO_GUARD_BITS, SHORTEST_MESSAGES, NARROW_WORDS = "no-guard-bits", "shortest-messages", "narrow"
"""The tables for every matrix, on builds whose words lack the range for the standards' rows."""

FULL_BITS = 6
"""Of a channel value and a check message, in the words for which the standards' rows were found."""
POSTERIOR_GUARD_BITS = 2
SHORTEST_MESSAGE_BITS = 4


class TurboRow(NamedTuple):
    """For rates up to `most_rate` thousandths. A channel value should have `llr_bits` bits."""

    most_rate: int
    window: int
    iterations: int
    llr_bits: int


class LdpcRow(NamedTuple):
    """For rates up to `most_rate` thousandths."""

    most_rate: int
    input_shift: int
    scale: int
    rounding: int


_Row = TypeVar("_Row", TurboRow, LdpcRow)


def turbo_rows() -> list[TurboRow]:
    """Return the turbo codes' table, by rising rate."""
    return [TurboRow(*row) for row in _tables()["turbo"]]


def ldpc_rows(table: str) -> list[LdpcRow]:
    """Return one of the LDPC tables, by rising rate."""
    return [LdpcRow(*row) for row in _tables()["ldpc"][table]]


def ldpc_table(code: ParityCheckCode, build: Build) -> str:
    """Name the table for a code: the start of a standard's names, or else a general one."""
    guard_bits = build.posterior_bits - build.message_bits
    if not guard_bits:
        return NO_GUARD_BITS
    if build.message_bits == SHORTEST_MESSAGE_BITS:
        return SHORTEST_MESSAGES
    if min(build.channel_bits, build.message_bits) < FULL_BITS or guard_bits < POSTERIOR_GUARD_BITS:
        return NARROW_WORDS
    names = (name for name in _tables()["ldpc"] if name.startswith(code.family))
    return next((name for name in names if code.name.startswith(name)), OTHER_CODES)


def row_at(rows: Sequence[_Row], rate: Fraction | float) -> _Row:
    """Return the row for a rate. The last also serves any higher one."""
    return next((row for row in rows if rate * PER_MILLE <= row.most_rate), rows[-1])


def heard_rates(code: BaseCode, information: Integers, sent: Integers) -> list[Fraction]:
    """Return each frame's rate. One of nothing but erasures and known bits keeps the code's own."""
    pairs, own = zip(information.tolist(), sent.tolist(), strict=True), true_rate(code)
    return for_each(lambda kn: max(own, Fraction(kn[0], max(kn))) if kn[1] > 0 else own, pairs)


def input_limit(code: ParityCheckCode, scale: int, rounding: int, build: Build) -> int:
    """Return a clip for the channel values that leaves the checks the power to overrule them.

    One check must outweigh a wrong bit of degree 1. In DVB-S2 neighbouring parity bits form a
    chain, and two spoilt symbols are mended only if a check from each side outweighs two bits.
    """

    def scaled(magnitude: int) -> int:
        return (scale * magnitude + rounding) >> 4

    strongest = scaled(min(build.message_max, build.posterior_max // 2))
    limit = 3 * strongest // 4
    while code.family == "dvb-s2-ldpc" and limit > 1 and scaled(strongest - limit) <= limit:
        limit -= 1
    return max(1, min(limit, 63))


def three_min_input_limit(build: Build) -> int:
    """Return its clip for every code: that of DVB-S2's chain, less what the corrections take."""
    return 7 * min(build.message_max, build.posterior_max // 2) // 16


@cache
def _tables() -> dict[str, Any]:
    return tomllib.loads(TABLE_PATH.read_text(encoding="utf-8"))
