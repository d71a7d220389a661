"""Ways to spoil a good frame's table, each with the error that the frame must then report."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

import numpy as np

from udec.builds.partition import HOME_GROUP
from udec.codes import Code, SparseCode, TurboCode
from udec.host import Error, Table, compile_table, formats
from udec.host.formats import CONTENTS, LANES, PIECE, SCHEDULE, SHARES, STOP, Piece
from udec.host.layout import Layout
from udec.options import StopRule
from udec.support.arrays import Integers
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice
from udec_tb.stimulus.spoilers import Spoiler, addresses, with_word

Edit = Callable[[Integers, Frame, Dice], None]

_WORDS = len(formats.TABLE_OPENING)


def without_stop_rule(frame: Frame, dice: Dice) -> Frame:
    """Make the frame again, so that nothing reads decisions that a bad table leaves unwritten."""
    return dice.frame(frame.code, replace(frame.options, stop=StopRule.NONE), frame.llrs)


def with_a_table_forced(frame: Frame, _: Dice) -> Frame:
    """Send a table, and a frame that names it, to a build that has no memory for one."""
    header, length, schedule, exchange, *_rest = frame.control
    control = header, length, SCHEDULE.replace(schedule, from_table=1), exchange, 0
    opening = PIECE.pack(rows=1, piece=Piece.OPENING, version=formats.CONTROL_VERSION)
    return replace(frame, control=control, before=([opening, 0, 0, 0, 0],))


def _table(frame: Frame, dice: Dice) -> Table:
    return cast(Table, compile_table(frame.code, frame.options, dice.build))


def _renamed(frame: Frame, dice: Dice) -> Frame:
    """Give the table an id of its own, so that no good copy in the core can stand in for it."""
    name, (opening,) = int(dice.rng.integers(1 << 32)), frame.before
    before = [*opening[: _WORDS - 1], name, *opening[_WORDS:]]
    return replace(_naming(frame, name), before=(before,))


def _naming(frame: Frame, table_id: int) -> Frame:
    return with_word(frame, addresses(frame, formats.TABLE)[0], table_id)


# ---------------------------------------------------------------- Packets


def _never_sent(frame: Frame, dice: Dice) -> Frame:
    return replace(_renamed(frame, dice), before=(), after=())


def _opening_word(layout: Layout, mask: Callable[[Dice], int]) -> Spoiler:
    """Invert bits in a word of the opening packet."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        frame = _renamed(frame, dice)
        words = list(frame.before[0])
        words[formats.TABLE_OPENING.index(layout)] ^= mask(dice)
        return replace(frame, before=(words,))

    return spoil


def _any_bit(layout: Layout, highest: int = 31) -> Spoiler:
    return _opening_word(layout, lambda dice: 1 << between(dice.rng, 0, highest))


def _cut_opening(frame: Frame, dice: Dice) -> Frame:
    frame = _renamed(frame, dice)
    return replace(frame, before=(frame.before[0][: between(dice.rng, 1, _WORDS - 1)],))


def _beats(more: int) -> Spoiler:
    """Make a table that comes before its frame some beats longer, or shorter."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        frame = _renamed(frame, dice)
        words = [*frame.before[0], *(frame.after[0][1:] if frame.after else ())]
        length = len(words) + more * dice.build.table_buses
        return replace(frame, before=([*words, *[0] * 8][:length],), after=())

    return spoil


def _too_long(frame: Frame, dice: Dice) -> Frame:
    """Describe a table that the frame's packet agrees with, but that the memory cannot hold."""
    frame, build = _renamed(frame, dice), dice.build
    piece, contents, _, name = frame.before[0]
    shares = SHARES.pack(sub_block=build.symbol_rows, edges=build.max_edges)
    rows = min(HOME_GROUP * build.symbol_rows + 2 * build.max_edges, build.table_rows) + 1
    control = (*frame.control[:2], shares, *frame.control[3:])
    opening = [PIECE.replace(piece, rows=rows), contents, shares, name]
    return replace(frame, control=control, before=(opening,))


def _broken_off(frame: Frame, dice: Dice) -> Frame:
    """Another table opens before the last row of the one on which the frame has started."""
    frame = without_stop_rule(frame, dice)
    table = _table(frame, dice)
    rows = table.more(0, between(dice.rng, 0, table.rows - 1))
    return replace(frame, after=(rows, table.opening(0)[:1]), garbled=True)


# ---------------------------------------------------------------- Entries


def _entries(edit: Edit, *, starts: bool) -> Spoiler:
    """Change a table's entries. The frame `starts` unless the fault is found before that."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        frame = without_stop_rule(frame, dice)
        table = _table(frame, dice)
        table = replace(table, entries=table.entries.copy())
        edit(table.entries, frame, dice)
        frame = _naming(frame, table.id)
        if isinstance(frame.code, TurboCode) or not starts:
            return replace(frame, before=(table.opening(),), after=(), garbled=starts)
        return replace(frame, before=(table.opening(0),), after=(table.more(0),), garbled=True)

    return spoil


def _bit_beyond_the_frame(entries: Integers, frame: Frame, dice: Dice) -> None:
    at = tuple(between(dice.rng, 0, size - 1) for size in entries.shape)
    lane, bit = pick(dice.rng, LANES.fields).name, between(dice.rng, frame.code.k, 0xFFFF)
    entries[at] = LANES.replace(int(entries[at]), **{lane: bit})


def bit_named_twice(decoder: int) -> Spoiler:
    """Give one step the place of another. Only decoder 0's entries are judged as the LLRs load."""

    def edit(entries: Integers, frame: Frame, dice: Dice) -> None:
        schedule = SCHEDULE.unpack(frame.control[formats.TURBO_PACKET.index(SCHEDULE)])
        sub_block, code = schedule["sub_block"], cast(TurboCode, frame.code)
        steps, bits = len(code.permutation), 1 + code.double_binary

        def place(bit: int) -> tuple[tuple[int, int], str]:
            asip, row = divmod(bit // 2, sub_block)
            if schedule["shuffled"]:
                return (row, asip + decoder * (dice.build.asips // 2)), f"lane_{bit % 2}"
            return (row + decoder * sub_block, asip), f"lane_{bit % 2}"

        # The last step, and one straight after its twin, are the hardest to notice in time.
        later = pick(dice.rng, (steps - 1, between(dice.rng, 1, steps - 1)))
        earlier = pick(dice.rng, (later - 1, between(dice.rng, 0, later - 1)))
        for bit in range(bits):
            (source, lane), (target, own) = (place(bits * step + bit) for step in (earlier, later))
            value = LANES.unpack(int(entries[source]))[lane]
            entries[target] = LANES.replace(int(entries[target]), **{own: value})

    return _entries(edit, starts=decoder == 1)


def _used(entries: Integers, frame: Frame, dice: Dice, section: int) -> list[tuple[int, int]]:
    """Return two of the entries in use in a section of an any-matrix table."""
    shares = SHARES.unpack(_table(frame, dice).shares)
    ends = np.cumsum([0, HOME_GROUP * shares["sub_block"], shares["edges"], len(entries)])
    used = np.argwhere(entries[ends[section] : ends[section + 1]] & STOP["used"].mask)
    return [(row + ends[section], asip) for row, asip in dice.rng.permutation(used)[:2].tolist()]


def _stop(section: int, change: Callable[[int, Frame, Dice], int]) -> Edit:
    def edit(entries: Integers, frame: Frame, dice: Dice) -> None:
        at, _ = _used(entries, frame, dice, section)
        entries[at] = change(int(entries[at]), frame, dice)

    return edit


def _beyond_the_asips(word: int, _: Frame, dice: Dice) -> int:
    return STOP.replace(word, node=between(dice.rng, dice.build.asips, 63))


def _beyond_the_slots(word: int, frame: Frame, dice: Dice) -> int:
    edges = SHARES.unpack(_table(frame, dice).shares)["edges"]
    return STOP.replace(word, slot=between(dice.rng, edges, 0xFFFF))


def _beyond_the_decisions(word: int, frame: Frame, dice: Dice) -> int:
    home = HOME_GROUP * SHARES.unpack(_table(frame, dice).shares)["sub_block"]
    node, slot = pick(dice.rng, [divmod(frame.code.k, home), (0, home)])
    return STOP.replace(word, node=node, slot=slot)


def _reserved_bit(word: int, _: Frame, dice: Dice) -> int:
    return word | 1 << pick(dice.rng, STOP.reserved_bits)


def _left_out(word: int, _: Frame, __: Dice) -> int:
    return STOP.replace(word, used=0)


def _decided_twice(entries: Integers, frame: Frame, dice: Dice) -> None:
    first, second = _used(entries, frame, dice, 2)
    entries[first] = entries[second]


_OUT_OF_RANGE = (
    *(_stop(section, _beyond_the_asips) for section in range(3)),
    *(_stop(section, _beyond_the_slots) for section in range(2)),
    _stop(1, _reserved_bit),
    _stop(2, _beyond_the_decisions),
    _stop(2, _left_out),
)
_OF_ANY_TABLE = (
    *(_never_sent, _cut_opening, _beats(1), _any_bit(CONTENTS), _any_bit(SHARES)),
    _any_bit(formats.TABLE),
    _opening_word(PIECE, lambda _: 1 << 15),
)

ALL: list[tuple[Error, type[Code], Spoiler]] = [
    *((Error.TABLE, kind, spoil) for kind in (TurboCode, SparseCode) for spoil in _OF_ANY_TABLE),
    (Error.TABLE, TurboCode, _beats(-1)),
    (Error.TABLE, TurboCode, _any_bit(PIECE, highest=15)),
    (Error.TABLE, SparseCode, _too_long),
    (Error.TABLE, SparseCode, _broken_off),
    (Error.INTERLEAVER, TurboCode, _entries(_bit_beyond_the_frame, starts=False)),
    *((Error.INTERLEAVER, TurboCode, bit_named_twice(decoder)) for decoder in range(2)),
    *(
        (Error.MATRIX, SparseCode, _entries(edit, starts=number % 2 == 0))
        for number, edit in enumerate(_OUT_OF_RANGE)
    ),
    (Error.MATRIX, SparseCode, _entries(_stop(0, _left_out), starts=True)),
    (Error.MATRIX, SparseCode, _entries(_decided_twice, starts=True)),
]
"""Each fault's error, the kind of code that can have it, and how to give it to a frame."""
