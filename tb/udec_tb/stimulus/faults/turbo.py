"""Faults of a turbo frame's schedule, address generators and interleaver table."""

from collections.abc import Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.host import Error, formats
from udec.host.formats import EXCHANGE, FRAME, LANES, PIECE, SCHEDULE, Piece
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
    Value,
    addresses,
    faults_of,
    reserved_bit,
    set_field,
    with_word,
)
from udec_tb.stimulus.faults.tables import OF_ANY_TABLE, any_bit, edited, more_beats
from udec_tb.stimulus.faults.trellis import only, trellis_faults
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser
from udec_tb.stimulus.modes.turbo import most_asips


def _beyond_memory(bits: int) -> Value:
    return lambda _, rand: 2 * rand.build.asips * rand.build.symbol_rows + bits


def _symbols(frame: Frame, _: Randomiser) -> int:
    return (frame.code.k + 1) // 2


def _all_to_one_symbol(frame: Frame, _: Randomiser) -> Frame:
    """Give decoder 1 an address generator that stands still."""
    control = (*frame.control[: -formats.RECURRENCE_WORDS], *[0] * formats.RECURRENCE_WORDS)
    return replace(frame, control=control)


def _too_few_symbols(frame: Frame, rand: Randomiser) -> int:
    return (_symbols(frame, rand) - 1) // most_asips(rand.build, frame.options.schedule)


def _too_many_windows(frame: Frame, rand: Randomiser) -> Frame:
    """Ask for one more window than an ASIP holds, in a sub-block that is otherwise legal."""
    build, address = rand.build, formats.TURBO_PACKET.index(SCHEDULE)
    shuffled = SCHEDULE.unpack(frame.control[address])["shuffled"]
    sub_block = max((build.max_windows << shuffled) + 1, _too_few_symbols(frame, rand) + 1)
    word = SCHEDULE.replace(frame.control[address], sub_block=sub_block, window=1)
    return with_word(frame, address, word)


def _unequal_lanes(frame: Frame, rand: Randomiser) -> Frame:
    address = pick(rand.rng, addresses(frame, LANES))
    return with_word(frame, address, frame.control[address] ^ 1)


def _generated(frame: Frame, decoder: int) -> Integers:
    """Return the [symbol, lane] addresses that one of a frame's address generators gives."""
    exchange = EXCHANGE.unpack(frame.control[formats.TURBO_PACKET.index(EXCHANGE)])
    first = len(frame.control) - (2 - decoder) * formats.RECURRENCE_WORDS
    words = frame.control[first : first + 3 + exchange[f"last_step_{decoder}"]]
    address, difference, *steps = ([*LANES.unpack(word).values()] for word in words)
    symbols = frame.code.k // 2
    differences = np.cumsum([difference, *np.resize(steps, (symbols, len(address)))], axis=0)
    return np.asarray(np.cumsum([address, *differences], axis=0)[:symbols] % symbols)


def no_permutation(decoder: int) -> Injector:
    """Change one value of a decoder's address generator, so that some address comes twice."""

    def inject(frame: Frame, rand: Randomiser) -> Frame:
        code = cast(TurboCode, frame.code)
        words = np.reshape(addresses(frame, LANES), (2, -1))[decoder].tolist()
        lanes = [field.name for field in LANES.fields]
        while True:
            address, value = pick(rand.rng, words), between(rand.rng, 0, code.symbols - 1)
            changed = dict.fromkeys(lanes if code.double_binary else [pick(rand.rng, lanes)], value)
            bad = with_word(frame, address, LANES.replace(frame.control[address], **changed))
            if any(len(set(lane)) < code.symbols for lane in _generated(bad, decoder).T.tolist()):
                return bad

    return inject


def _with_a_table_forced(frame: Frame, _: Randomiser) -> Frame:
    """Send a table, and a frame that names it, to a build that has no memory for one."""
    header, length, schedule, exchange, *_rest = frame.control
    control = header, length, SCHEDULE.replace(schedule, from_table=1), exchange, 0
    opening = PIECE.pack(rows=1, piece=Piece.OPENING, version=formats.CONTROL_VERSION)
    return replace(frame, control=control, before=([opening, 0, 0, 0, 0],))


def _bit_beyond_the_frame(entries: Integers, frame: Frame, rand: Randomiser) -> None:
    at = tuple(between(rand.rng, 0, size - 1) for size in entries.shape)
    lane, bit = pick(rand.rng, LANES.fields).name, between(rand.rng, frame.code.k, 0xFFFF)
    entries[at] = LANES.replace(int(entries[at]), **{lane: bit})


def bit_named_twice(decoder: int) -> Injector:
    """Give one step the place of another. Only decoder 0's entries are judged as the LLRs load."""

    def edit(entries: Integers, frame: Frame, rand: Randomiser) -> None:
        schedule = SCHEDULE.unpack(frame.control[formats.TURBO_PACKET.index(SCHEDULE)])
        sub_block, code = schedule["sub_block"], cast(TurboCode, frame.code)
        steps, bits = len(code.permutation), 1 + code.double_binary

        def place(bit: int) -> tuple[tuple[int, int], str]:
            asip, row = divmod(bit // 2, sub_block)
            if schedule["shuffled"]:
                return (row, asip + decoder * (rand.build.asips // 2)), f"lane_{bit % 2}"
            return (row + decoder * sub_block, asip), f"lane_{bit % 2}"

        # The last step, and one straight after its twin, are the hardest to notice in time.
        later = pick(rand.rng, (steps - 1, between(rand.rng, 1, steps - 1)))
        earlier = pick(rand.rng, (later - 1, between(rand.rng, 0, later - 1)))
        for bit in range(bits):
            (source, lane), (target, own) = (place(bits * step + bit) for step in (earlier, later))
            value = LANES.unpack(int(entries[source]))[lane]
            entries[target] = LANES.replace(int(entries[target]), **{own: value})

    return edited(edit, starts=decoder == 1)


_OF_EVERY_CODE: dict[Error, list[Injector]] = {
    Error.LENGTH: [set_field(FRAME, "length", _beyond_memory(bits)) for bits in (2, 8)],
    Error.OPTION: [
        set_field(SCHEDULE, "window", 0),
        set_field(SCHEDULE, "window", lambda _, rand: rand.build.max_window + 1),
        set_field(SCHEDULE, "sub_block", 0),
        set_field(SCHEDULE, "sub_block", _too_few_symbols),
        set_field(SCHEDULE, "sub_block", lambda _, rand: 2 * rand.build.symbol_rows + 1),
        set_field(EXCHANGE, "check", formats.Check.PARITY),
        reserved_bit(SCHEDULE),
        _too_many_windows,
    ],
}

_OF_GENERATORS: dict[Error, list[Injector]] = {
    Error.LENGTH: [set_field(FRAME, "length", 1723)],
    Error.INTERLEAVER: [
        *(set_field(LANES, lane.name, _symbols) for lane in LANES.fields),
        _all_to_one_symbol,
        *map(no_permutation, range(2)),
    ],
}

_OF_TABLES: dict[Error, list[Injector]] = {
    Error.TABLE: [*OF_ANY_TABLE, more_beats(-1), any_bit(PIECE, highest=15)],
    Error.INTERLEAVER: [
        edited(_bit_beyond_the_frame, starts=False),
        *map(bit_named_twice, range(2)),
    ],
}

_OF_COUPLES_ALONE = [
    *(set_field(SCHEDULE, name, 1) for name in ("one_parity", "bit_level")),
    *(set_field(EXCHANGE, "swap", value) for value in (1, 2)),
]


def faults(build: Build) -> Iterator[Fault]:
    """Yield a fault for each reason for which the core refuses a turbo frame."""
    for injectors in (OF_ANY_CODE, OF_ITERATING_CODES, OF_OTHERS_THAN_THE_ENGINE, _OF_EVERY_CODE):
        yield from faults_of(injectors)
    yield from faults_of(_OF_GENERATORS, only(table=False))
    yield from faults_of(_OF_TABLES, only(table=True))
    yield from faults_of({Error.OPTION: _OF_COUPLES_ALONE}, only(couples=False))
    yield Fault(Error.LENGTH, set_field(FRAME, "length", 127), only(couples=True, table=True))
    yield Fault(Error.INTERLEAVER, _unequal_lanes, only(couples=True, table=False))
    if not build.table_rows:
        yield Fault(Error.TABLE, _with_a_table_forced)
    yield from trellis_faults(build)


def limits(frame: Frame, build: Build) -> Iterator[Limit]:
    """Yield the fields of a frame's packet that have a largest value."""
    yield CHECK_LIMIT
    yield Limit(FRAME, "length", 2 * build.asips * build.symbol_rows, Error.LENGTH)
    yield Limit(SCHEDULE, "window", build.max_window, Error.OPTION)
    yield Limit(SCHEDULE, "sub_block", 2 * build.symbol_rows, Error.OPTION)
    for lane in () if frame.code.table else LANES.fields:
        yield Limit(LANES, lane.name, (frame.code.k - 1) // 2, Error.INTERLEAVER)
