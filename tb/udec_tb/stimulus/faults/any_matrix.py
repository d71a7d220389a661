"""Faults of a matrix that comes in a table."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from udec.builds import Build
from udec.builds.partition import HOME_GROUP
from udec.host import Error
from udec.host.formats import CODEWORD, PIECE, SHARES, STOP
from udec.support.arrays import Integers
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.faults.common import (
    CHECK_LIMIT,
    OF_ANY_CODE,
    OF_ITERATING_CODES,
    OF_OTHERS_THAN_THE_ENGINE,
)
from udec_tb.stimulus.faults.injectors import (
    Fault,
    Injector,
    Limit,
    addresses,
    faults_of,
    reserved_bit,
    set_field,
)
from udec_tb.stimulus.faults.tables import (
    OF_ANY_TABLE,
    Edit,
    edited,
    naming,
    renamed,
    table_of,
    without_stop_rule,
)
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser


def _beyond_homes(frame: Frame, rand: Randomiser) -> int:
    sub_block = SHARES.unpack(frame.control[addresses(frame, SHARES)[0]])["sub_block"]
    return HOME_GROUP * rand.build.asips * sub_block + 1


def _too_long(frame: Frame, rand: Randomiser) -> Frame:
    """Describe a table that the frame's packet agrees with, but that the memory cannot hold."""
    frame, build = renamed(frame, rand), rand.build
    piece, contents, _, name = frame.before[0]
    shares = SHARES.pack(sub_block=build.symbol_rows, edges=build.max_edges)
    rows = min(HOME_GROUP * build.symbol_rows + 2 * build.max_edges, build.table_rows) + 1
    control = (*frame.control[:2], shares, *frame.control[3:])
    opening = [PIECE.replace(piece, rows=rows), contents, shares, name]
    return replace(frame, control=control, before=(opening,))


def _more_decisions_than_edges(frame: Frame, rand: Randomiser) -> Frame:
    """Pad a good table with unused entries, to one row more than its edges can fill."""
    table = table_of(frame, rand)
    shares = SHARES.unpack(table.shares)
    more = HOME_GROUP * shares["sub_block"] + 2 * shares["edges"] + 1 - table.rows
    table = replace(table, entries=np.pad(table.entries, ((0, more), (0, 0))))
    return replace(naming(frame, table.id), before=(table.opening(),), after=())


def _broken_off(frame: Frame, rand: Randomiser) -> Frame:
    """Another table opens before the last row of the one on which the frame has started."""
    frame = without_stop_rule(frame, rand)
    table = table_of(frame, rand)
    rows = table.more(0, between(rand.rng, 0, table.rows - 1))
    return replace(frame, after=(rows, table.opening(0)[:1]), garbled=True)


def _used(entries: Integers, frame: Frame, rand: Randomiser, section: int) -> list[tuple[int, int]]:
    """Return two of the entries in use in a section of an any-matrix table."""
    shares = SHARES.unpack(table_of(frame, rand).shares)
    ends = np.cumsum([0, HOME_GROUP * shares["sub_block"], shares["edges"], len(entries)])
    used = np.argwhere(entries[ends[section] : ends[section + 1]] & STOP["used"].mask)
    return [(row + ends[section], asip) for row, asip in rand.rng.permutation(used)[:2].tolist()]


def _entry(section: int, change: Callable[[int, Frame, Randomiser], int]) -> Edit:
    def edit(entries: Integers, frame: Frame, rand: Randomiser) -> None:
        at, _ = _used(entries, frame, rand, section)
        entries[at] = change(int(entries[at]), frame, rand)

    return edit


def _beyond_the_asips(word: int, _: Frame, rand: Randomiser) -> int:
    return STOP.replace(word, node=between(rand.rng, rand.build.asips, 63))


def _beyond_the_slots(word: int, frame: Frame, rand: Randomiser) -> int:
    edges = SHARES.unpack(table_of(frame, rand).shares)["edges"]
    return STOP.replace(word, slot=between(rand.rng, edges, 0xFFFF))


def _beyond_the_decisions(word: int, frame: Frame, rand: Randomiser) -> int:
    home = HOME_GROUP * SHARES.unpack(table_of(frame, rand).shares)["sub_block"]
    node, slot = pick(rand.rng, [divmod(frame.code.k, home), (0, home)])
    return STOP.replace(word, node=node, slot=slot)


def _reserved_bit(word: int, _: Frame, rand: Randomiser) -> int:
    return word | 1 << pick(rand.rng, STOP.reserved_bits)


def _left_out(word: int, _: Frame, __: Randomiser) -> int:
    return STOP.replace(word, used=0)


def _decided_twice(entries: Integers, frame: Frame, rand: Randomiser) -> None:
    first, second = _used(entries, frame, rand, 2)
    entries[first] = entries[second]


_OUT_OF_RANGE = (
    *(_entry(section, _beyond_the_asips) for section in range(3)),
    *(_entry(section, _beyond_the_slots) for section in range(2)),
    _entry(1, _reserved_bit),
    _entry(2, _beyond_the_decisions),
    _entry(2, _left_out),
)

_OF_THE_MATRIX: dict[Error, list[Injector]] = {
    Error.LENGTH: [
        set_field(SHARES, "sub_block", 0),
        set_field(SHARES, "sub_block", lambda _, rand: rand.build.symbol_rows + 1),
        set_field(SHARES, "edges", 0),
        set_field(SHARES, "edges", lambda _, rand: rand.build.max_edges + 1),
        set_field(CODEWORD, "llrs", lambda frame, _: frame.code.k - 1),
        set_field(CODEWORD, "llrs", _beyond_homes),
        reserved_bit(CODEWORD),
    ],
    Error.TABLE: [*OF_ANY_TABLE, _too_long, _more_decisions_than_edges, _broken_off],
    Error.MATRIX: [
        *(edited(edit, starts=number % 2 == 0) for number, edit in enumerate(_OUT_OF_RANGE)),
        edited(_entry(0, _left_out), starts=True),
        edited(_decided_twice, starts=True),
    ],
}


def faults(_build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses an any-matrix frame."""
    for injectors in (OF_ANY_CODE, OF_ITERATING_CODES, OF_OTHERS_THAN_THE_ENGINE, _OF_THE_MATRIX):
        yield from faults_of(injectors)


def limits(_frame: Frame, build: Build) -> Iterator[Limit]:
    """Yield the fields of a frame's packet that have a largest value."""
    yield CHECK_LIMIT
    yield Limit(SHARES, "sub_block", build.symbol_rows, Error.LENGTH)
    yield Limit(SHARES, "edges", build.max_edges, Error.LENGTH)
    yield Limit(CODEWORD, "llrs", HOME_GROUP * build.asips * build.symbol_rows, Error.LENGTH)
