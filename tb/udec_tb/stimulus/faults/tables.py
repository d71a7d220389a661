"""Ways to corrupt a good frame's table, each with the error that the frame must then report."""

from collections.abc import Callable
from dataclasses import replace
from typing import cast

from udec.host import Table, compile_table, formats
from udec.host.formats import CONTENTS, PIECE, SHARES
from udec.host.layout import Layout
from udec.options import StopRule
from udec.support.arrays import Integers
from udec_tb.base.randomness import between
from udec_tb.stimulus.faults.injectors import Injector, addresses, with_word
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser

Edit = Callable[[Integers, Frame, Randomiser], None]

_WORDS = len(formats.TABLE_OPENING)


def without_stop_rule(frame: Frame, rand: Randomiser) -> Frame:
    """Make the frame again, so that nothing reads decisions that a bad table leaves unwritten."""
    return rand.frame(frame.code, replace(frame.options, stop=StopRule.NONE), frame.llrs)


def table_of(frame: Frame, rand: Randomiser) -> Table:
    """Return a good frame's table."""
    return cast(Table, compile_table(frame.code, frame.options, rand.build))


def renamed(frame: Frame, rand: Randomiser) -> Frame:
    """Give the table an id of its own, so that no good copy in the core can stand in for it."""
    name, (opening,) = int(rand.rng.integers(1 << 32)), frame.before
    before = [*opening[: _WORDS - 1], name, *opening[_WORDS:]]
    return replace(naming(frame, name), before=(before,))


def naming(frame: Frame, table_id: int) -> Frame:
    """Make the frame ask for another table."""
    return with_word(frame, addresses(frame, formats.TABLE)[0], table_id)


def _never_sent(frame: Frame, rand: Randomiser) -> Frame:
    return replace(renamed(frame, rand), before=(), after=())


def _opening_word(layout: Layout, mask: Callable[[Randomiser], int]) -> Injector:
    """Invert bits in a word of the opening packet."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        frame = renamed(frame, rand)
        words = list(frame.before[0])
        words[formats.TABLE_OPENING.index(layout)] ^= mask(rand)
        return replace(frame, before=(words,))

    return inject


def any_bit(layout: Layout, highest: int = 31) -> Injector:
    """Invert one bit in a word of the opening packet."""
    return _opening_word(layout, lambda rand: 1 << between(rand.rng, 0, highest))


def _cut_opening(frame: Frame, rand: Randomiser) -> Frame:
    frame = renamed(frame, rand)
    return replace(frame, before=(frame.before[0][: between(rand.rng, 1, _WORDS - 1)],))


def more_beats(more: int) -> Injector:
    """Make a table that comes before its frame some beats longer, or shorter."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        frame = renamed(frame, rand)
        words = [*frame.before[0], *(frame.after[0][1:] if frame.after else ())]
        length = len(words) + more * rand.build.table_buses
        return replace(frame, before=([*words, *[0] * 8][:length],), after=())

    return inject


def edited(edit: Edit, *, starts: bool) -> Injector:
    """Change a table's entries. The frame `starts` unless the fault is found before that."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        frame = without_stop_rule(frame, rand)
        table = table_of(frame, rand)
        table = replace(table, entries=table.entries.copy())
        edit(table.entries, frame, rand)
        frame = naming(frame, table.id)
        if not (starts and frame.after):
            return replace(frame, before=(table.opening(),), after=(), garbled=starts)
        return replace(frame, before=(table.opening(0),), after=(table.more(0),), garbled=True)

    return inject


OF_ANY_TABLE = (
    *(_never_sent, _cut_opening, more_beats(1), any_bit(CONTENTS), any_bit(SHARES)),
    any_bit(formats.TABLE),
    _opening_word(PIECE, lambda _: 1 << 15),
)
