"""Trellis words that a core must refuse. Each is a good one with a single thing wrong."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import cast

from udec.builds import Build
from udec.codes import TurboCode
from udec.host import Error
from udec.host.formats import SCHEDULE, TRELLIS
from udec.options import Schedule
from udec_tb.stimulus.faults.injectors import Fault, Injector, addresses, set_field
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser
from udec_tb.stimulus.modes.turbo import TRELLIS_ADDRESS, most_asips

_GOOD = {
    "binary-turbo": {"feedback": 0b1011, "parity_0": 0b1101},
    "double-binary-turbo": {"feedback": 0b1101, "parity_0": 0b1011, "b_taps": 0b111},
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


def only(*, couples: bool | None = None, table: bool | None = None) -> Callable[[TurboCode], bool]:
    """Tell whether a code is double-binary or not, and has a table or not, as far as is asked."""
    return lambda code: couples in (None, code.double_binary) and table in (None, code.table)


def _trellis(changes: dict[str, int]) -> Injector:
    """Give a frame this trellis word, in place of any that it has."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        control = set_field(SCHEDULE, "own_trellis", 1)(frame, rand).control
        word = TRELLIS.pack(**_GOOD[frame.code.mode] | changes)
        rest = control[TRELLIS_ADDRESS + len(addresses(frame, TRELLIS)) :]
        return replace(frame, control=(*control[:TRELLIS_ADDRESS], word, *rest))

    return inject


def _too_many_rows(schedule: Schedule) -> Injector:
    """With a second parity a symbol takes two rows, and this sub-block is too long for that.

    It is so by one symbol, unless the frame needs more.
    """

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        build = rand.build
        options = rand.options(frame.code, schedule=schedule, window=build.max_window)
        rows = build.channel_rows * (2 if schedule is Schedule.SHUFFLED else 1)
        needed = -(-cast(TurboCode, frame.code).symbols // most_asips(build, schedule))
        longer = set_field(SCHEDULE, "sub_block", max(rows // 2 + 1, needed))
        return _trellis(_TWO)(longer(rand.frame(frame.code, options), rand), rand)

    return inject


def trellis_faults(build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses a trellis."""
    if not build.has_own_trellises:
        yield Fault(Error.TRELLIS, _trellis({}))
        return
    binary, couples = [*_OF_BINARY], [*_OF_COUPLES]
    binary += [{"feedback": 0b10011}] * (build.max_states < 16)
    binary += [_TWO, _THREE][build.max_parities - 1 :]
    couples += _NOT_IN_THE_REDUCED_NETWORK * (build.acs_network == "reduced")
    tabled = only(couples=False, table=True)
    yield from (Fault(Error.TRELLIS, _trellis(each), tabled) for each in binary)
    yield from (Fault(Error.TRELLIS, _trellis(each), only(couples=True)) for each in couples)
    # A binary code's own trellis needs a table.
    yield Fault(Error.TRELLIS, _trellis({}), only(couples=False, table=False))

    longest = min(build.symbol_rows, build.max_window * build.max_windows)
    if build.max_parities > 1 and build.channel_rows // 2 < longest:
        yield from (Fault(Error.LENGTH, _too_many_rows(each), tabled) for each in Schedule)
