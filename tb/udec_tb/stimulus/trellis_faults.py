"""Trellis words that a core must refuse. Each is a good one with a single thing wrong."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

from udec.builds import Build
from udec.codes import TurboCode
from udec.host import Error
from udec.host.formats import SCHEDULE, TRELLIS
from udec.options import Schedule
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice, most_asips
from udec_tb.stimulus.spoilers import TRELLIS_ADDRESS, Fault, Spoiler, set_field
from udec_tb.stimulus.trellises import has_own_trellis

_BINARY, _COUPLES = "binary-turbo", "double-binary-turbo"
_GOOD = {
    _BINARY: {"feedback": 0b1011, "parity_0": 0b1101},
    _COUPLES: {"feedback": 0b1101, "parity_0": 0b1011, "b_taps": 0b111},
}
_TWO = {"parity_1": 0b1111}
_THREE = _TWO | {"parity_2": 0b1001}

_OF_BINARY = (
    {"feedback": 0b0011, "parity_0": 0b11},  # two states
    {"feedback": 0b1010},  # no feedback from the last cell
    {"parity_0": 0},
    {"parity_0": 0b10001},  # a tap beyond the register, here and in the next three
    {"feedback": 0b0111},
    {"parity_1": 0b10001},
    _TWO | {"parity_2": 0b10001},
    {"parity_2": 0b1111},  # a third parity, but no second
    {"b_taps": 0b011},
    _TWO | {"unsent": 0b010},  # only a joint tail has the layout for that
    _THREE | {"unsent": 0b001, "joint_tail": 1},
    {"unsent": 0b010, "joint_tail": 1},  # a parity that is not there, here and in the next
    _TWO | {"unsent": 0b100, "joint_tail": 1},
)
_OF_COUPLES = (
    {"b_taps": 0b100},  # two couples would take the same branch
    {"b_taps": 0b1111},
    _THREE,
    _TWO | {"unsent": 0b010},
    {"joint_tail": 1},
)
_NOT_IN_THE_REDUCED_NETWORK = (
    {"b_taps": 0b101},
    {"b_taps": 0b110},
    {"feedback": 0b111, "parity_0": 0b101, "b_taps": 0b11},
    *({"feedback": 0b10011, "b_taps": 0b1101 ^ 1 << tap} for tap in range(3)),
)


def _trellis(changes: dict[str, int]) -> Spoiler:
    """Give a frame this trellis word, in place of any that it has."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        control = set_field(SCHEDULE, "own_trellis", 1)(frame, dice).control
        word = TRELLIS.pack(**_GOOD[frame.code.mode] | changes)
        rest = control[TRELLIS_ADDRESS + has_own_trellis(frame.code) :]
        return replace(frame, control=(*control[:TRELLIS_ADDRESS], word, *rest))

    return spoil


def _too_many_rows(schedule: Schedule) -> Spoiler:
    """With a second parity a symbol takes two rows, and this sub-block is too long for that.

    It is so by one symbol, unless the frame needs more.
    """

    def spoil(frame: Frame, dice: Dice) -> Frame:
        build = dice.build
        options = dice.options(frame.code, schedule=schedule, window=build.max_window)
        rows = build.channel_rows * (2 if schedule is Schedule.SHUFFLED else 1)
        needed = -(-cast(TurboCode, frame.code).symbols // most_asips(build, schedule))
        longer = set_field(SCHEDULE, "sub_block", max(rows // 2 + 1, needed))
        return _trellis(_TWO)(longer(dice.frame(frame.code, options), dice), dice)

    return spoil


def trellis_faults(build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses a trellis."""
    if not build.has_own_trellises:
        yield Fault(Error.TRELLIS, TurboCode, _trellis({}))
        return
    binary, couples = [*_OF_BINARY], [*_OF_COUPLES]
    binary += [{"feedback": 0b10011}] * (build.max_states < 16)
    binary += [_TWO, _THREE][build.max_parities - 1 :]
    couples += _NOT_IN_THE_REDUCED_NETWORK * (build.acs_network == "reduced")
    yield from (Fault(Error.TRELLIS, TurboCode, _trellis(each), _BINARY, True) for each in binary)
    yield from (Fault(Error.TRELLIS, TurboCode, _trellis(each), _COUPLES) for each in couples)
    # A binary code's own trellis needs a table.
    yield Fault(Error.TRELLIS, TurboCode, _trellis({}), _BINARY, table=False)

    longest = min(build.symbol_rows, build.max_window * build.max_windows)
    if build.max_parities > 1 and build.channel_rows // 2 < longest:
        for schedule in Schedule:
            yield Fault(Error.LENGTH, TurboCode, _too_many_rows(schedule), _BINARY, table=True)
