"""Ways to spoil a good frame, each with the error that the core must then report."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import cast

import numpy as np

from udec.builds import MODES
from udec.builds.bank_assignment import BANKS
from udec.builds.partition import HOME_GROUP
from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode, TurboCode
from udec.host import Error, formats
from udec.host.formats import (
    CODEWORD,
    COLUMN,
    EDGE,
    EXCHANGE,
    FRAME,
    HEADER,
    LANES,
    MATRIX,
    SCHEDULE,
    SHARES,
    Mode,
)
from udec.host.layout import Layout
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus import table_faults
from udec_tb.stimulus.convolution_faults import convolution_faults
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.leaks import no_permutation
from udec_tb.stimulus.maker import Dice, FrameMaker, most_asips
from udec_tb.stimulus.spoilers import (
    Fault,
    Spoiler,
    Value,
    addresses,
    reserved_bit,
    set_field,
    with_word,
)
from udec_tb.stimulus.trellis_faults import trellis_faults


def _control_length(length: Callable[[int], tuple[int, int]]) -> Spoiler:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        words = between(dice.rng, *length(len(frame.control)))
        return replace(frame, control=(frame.control * 3)[:words])

    return spoil


def _llr_length(length: Callable[[int], int]) -> Spoiler:
    return lambda frame, _: replace(frame, llrs=np.resize(frame.llrs, length(len(frame.llrs))))


def _keep_hole(frame: Frame, dice: Dice) -> Frame:
    """Drop a byte that is not the last of its beat."""
    hole = between(dice.rng, 0, len(frame.llrs) - 2)
    hole -= (hole + 1) % dice.build.beat_bytes == 0
    return replace(frame, keep=tuple(byte != hole for byte in range(len(frame.llrs))))


def _beyond_memory(bits: int) -> Value:
    return lambda _, dice: 2 * dice.build.asips * dice.build.symbol_rows + bits


def _symbols(frame: Frame, _: Dice) -> int:
    return (frame.code.k + 1) // 2


def _beyond_homes(frame: Frame, dice: Dice) -> int:
    sub_block = SHARES.unpack(frame.control[addresses(frame, SHARES)[0]])["sub_block"]
    return HOME_GROUP * dice.build.asips * sub_block + 1


def _all_to_one_symbol(frame: Frame, _: Dice) -> Frame:
    """Give decoder 1 an address generator that stands still."""
    control = (*frame.control[: -formats.RECURRENCE_WORDS], *[0] * formats.RECURRENCE_WORDS)
    return replace(frame, control=control)


def _too_few_symbols(frame: Frame, dice: Dice) -> int:
    return (_symbols(frame, dice) - 1) // most_asips(dice.build, frame.options.schedule)


def _too_many_windows(frame: Frame, dice: Dice) -> Frame:
    """Ask for one more window than an ASIP holds, in a sub-block that is otherwise legal."""
    build, address = dice.build, formats.TURBO_PACKET.index(SCHEDULE)
    shuffled = SCHEDULE.unpack(frame.control[address])["shuffled"]
    sub_block = max((build.max_windows << shuffled) + 1, _too_few_symbols(frame, dice) + 1)
    word = SCHEDULE.replace(frame.control[address], sub_block=sub_block, window=1)
    return with_word(frame, address, word)


def _unequal_lanes(frame: Frame, dice: Dice) -> Frame:
    address = pick(dice.rng, addresses(frame, LANES))
    return with_word(frame, address, frame.control[address] ^ 1)


def _z(frame: Frame, _: Dice) -> int:
    return cast(LdpcCode, frame.code).z


def _repeated(layout: Layout) -> Spoiler:
    """Name one place twice: for two columns, or for two edges of a layer."""

    def spoil(frame: Frame, _: Dice) -> Frame:
        first, second, *_later = addresses(frame, layout)
        fields = layout.unpack(frame.control[first])
        place = {name: fields[name] for name in ("node", "bank", "slot")}
        return with_word(frame, second, layout.replace(frame.control[second], **place))

    return spoil


def _own_matrix(edges: Callable[[Dice], list[dict[str, int]]], layers: Value = 1) -> Spoiler:
    """Replace the matrix by one with these edges, and a column in every place but the last."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        build, (header, frame_word, _, exchange, *_) = dice.build, frame.control
        places = list(np.ndindex(build.column_slots, build.asips, BANKS))[:-1]
        count = layers(frame, dice) if callable(layers) else layers
        control = (
            *(header, FRAME.replace(frame_word, length=len(places))),
            *(MATRIX.pack(lifting=1, columns=len(places), layers=count), exchange),
            *(COLUMN.pack(slot=s, node=n, bank=b, information=1) for s, n, b in places),
            *(EDGE.pack(**edge) for edge in edges(dice)),
        )
        return replace(frame, control=control)

    return spoil


_LAST = {"ends_round": 1, "ends_layer": 1}


def _column_never_loaded(dice: Dice) -> list[dict[str, int]]:
    build = dice.build
    return [
        {},
        {"slot": build.column_slots - 1, "node": build.asips - 1, "bank": BANKS - 1} | _LAST,
    ]


def _too_many_rounds_in_a_layer(dice: Dice) -> list[dict[str, int]]:
    banks = [divmod(bank, BANKS) for bank in range(dice.build.column_slots + 1)]
    *edges, last = ({"node": node, "bank": bank, "ends_round": 1} for node, bank in banks)
    return [*edges, last | _LAST]


def _too_many_rounds(dice: Dice) -> list[dict[str, int]]:
    return [{"bank": 1, "ends_round": 1}, *[_LAST] * dice.build.max_rounds]


_OF_THE_HEADER: dict[Error, list[Spoiler]] = {
    Error.VERSION: [set_field(HEADER, "version", v) for v in (0, formats.CONTROL_VERSION + 1)],
    Error.MODE: [set_field(HEADER, "mode", mode) for mode in (0, max(Mode) + 1, 0x81)],
}

_OF_ITERATING_CODES: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [set_field(FRAME, "length", 0xFFFFE)],
    Error.OPTION: [
        set_field(EXCHANGE, "scale", 0),
        set_field(EXCHANGE, "scale", 17),
        set_field(EXCHANGE, "rounding", 16),
        set_field(EXCHANGE, "check", max(formats.Check) + 1),
        reserved_bit(EXCHANGE),
    ],
}

_OF_ANY_CODE: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [set_field(FRAME, "length", 0)],
    Error.OPTION: [set_field(FRAME, "iterations", 0), reserved_bit(FRAME)],
    Error.CONTROL_SHORT: [_control_length(f) for f in (lambda _: (1, 1), lambda n: (2, n - 1))],
    Error.CONTROL_LONG: [
        _control_length(f) for f in (lambda n: (n + 1, n + 1), lambda n: (n + 2, 3 * n))
    ],
    Error.LLR_SHORT: [_llr_length(f) for f in (lambda _: 1, lambda n: n // 2, lambda n: n - 1)],
    Error.LLR_LONG: [_llr_length(f) for f in (lambda n: n + 1, lambda n: n + 6, lambda n: 2 * n)],
    Error.LLR_KEEP: [_keep_hole],
}

_OF_TURBO_CODES: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [set_field(FRAME, "length", _beyond_memory(bits)) for bits in (2, 8)],
    Error.OPTION: [
        set_field(SCHEDULE, "window", 0),
        set_field(SCHEDULE, "window", lambda _, dice: dice.build.max_window + 1),
        set_field(SCHEDULE, "sub_block", 0),
        set_field(SCHEDULE, "sub_block", _too_few_symbols),
        set_field(SCHEDULE, "sub_block", lambda _, dice: 2 * dice.build.symbol_rows + 1),
        set_field(EXCHANGE, "check", formats.Check.PARITY),
        reserved_bit(SCHEDULE),
        _too_many_windows,
    ],
}

_OF_ANY_MATRIX: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [
        set_field(SHARES, "sub_block", 0),
        set_field(SHARES, "sub_block", lambda _, dice: dice.build.symbol_rows + 1),
        set_field(SHARES, "edges", 0),
        set_field(SHARES, "edges", lambda _, dice: dice.build.max_edges + 1),
        set_field(CODEWORD, "llrs", lambda frame, _: frame.code.k - 1),
        set_field(CODEWORD, "llrs", _beyond_homes),
        reserved_bit(CODEWORD),
    ],
}

_OF_SOME_CODES = (
    Fault(Error.LENGTH, TurboCode, set_field(FRAME, "length", 1723), table=False),
    Fault(
        Error.LENGTH, TurboCode, set_field(FRAME, "length", 127), "double-binary-turbo", table=True
    ),
    *(
        Fault(Error.INTERLEAVER, TurboCode, set_field(LANES, lane.name, _symbols), table=False)
        for lane in LANES.fields
    ),
    *(
        Fault(Error.INTERLEAVER, TurboCode, spoil, table=False)
        for spoil in (_all_to_one_symbol, no_permutation(0), no_permutation(1))
    ),
    Fault(Error.OPTION, TurboCode, set_field(SCHEDULE, "one_parity", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, set_field(SCHEDULE, "bit_level", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, set_field(EXCHANGE, "swap", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, set_field(EXCHANGE, "swap", 2), "binary-turbo"),
    Fault(Error.INTERLEAVER, TurboCode, _unequal_lanes, "double-binary-turbo", table=False),
    *(Fault(error, kind, spoil, table=True) for error, kind, spoil in table_faults.ALL),
)

_OF_LDPC_CODES: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [
        set_field(FRAME, "length", lambda frame, _: frame.code.k + 1),
        *(set_field(MATRIX, field.name, 0) for field in MATRIX.fields),
        set_field(MATRIX, "lifting", lambda _, dice: dice.build.max_lifting + 1),
        set_field(MATRIX, "columns", lambda _, dice: dice.build.max_columns + 1),
        set_field(MATRIX, "layers", lambda _, dice: dice.build.max_rounds + 1),
    ],
    Error.MATRIX: [
        set_field(EDGE, "shift", _z),
        set_field(EDGE, "ends_round", 0, index=-1),
        *(set_field(word, "node", lambda _, dice: dice.build.asips) for word in (COLUMN, EDGE)),
        *(set_field(word, "bank", BANKS) for word in (COLUMN, EDGE)),
        *(
            set_field(word, "slot", lambda _, dice: dice.build.column_slots)
            for word in (COLUMN, EDGE)
        ),
        *map(reserved_bit, (COLUMN, EDGE)),
        *map(_repeated, (COLUMN, EDGE)),
        _own_matrix(_column_never_loaded),
        _own_matrix(lambda _: [{}, {"slot": 1} | _LAST]),  # two edges of a round in one bank
        _own_matrix(lambda _: [{"ends_round": 1}, _LAST]),  # one column in two rounds of a layer
        _own_matrix(_too_many_rounds_in_a_layer),
        _own_matrix(_too_many_rounds, layers=lambda _, dice: dice.build.max_rounds),
    ],
}


def noise_packet(dice: Dice) -> Frame:
    """Make a frame whose control words are random, but for its id and an unknown version."""
    frame = dice.frame()
    header, *rest = dice.rng.integers(1 << 32, size=len(formats.TURBO_PACKET)).tolist()
    version = between(dice.rng, formats.CONTROL_VERSION + 1, 255)
    header = HEADER.replace(header, frame_id=frame.frame_id, version=version)
    return replace(frame, control=(header, *rest), error=Error.VERSION)


def input_faults(frames: FrameMaker) -> Iterator[list[Fault]]:
    """Yield the faults that these codes can have on this build, grouped by their error."""
    build = frames.build
    absent = [Mode.named(mode) for mode in MODES if mode not in build.modes]
    of_the_build = {Error.MODE_ABSENT: [set_field(HEADER, "mode", mode) for mode in absent]}
    tables: dict[type[Code] | None, tuple[dict[Error, list[Spoiler]], ...]] = {
        None: (_OF_THE_HEADER, of_the_build),
        TurboCode: (_OF_ANY_CODE, _OF_ITERATING_CODES, _OF_TURBO_CODES),
        LdpcCode: (_OF_ANY_CODE, _OF_ITERATING_CODES, _OF_LDPC_CODES),
        SparseCode: (_OF_ANY_CODE, _OF_ITERATING_CODES, _OF_ANY_MATRIX),
        ConvolutionalCode: (_OF_ANY_CODE,),
    }
    no_room = [Fault(Error.TABLE, TurboCode, table_faults.with_a_table_forced)]
    every = [
        *(
            Fault(error, kind, spoil)
            for kind, own in tables.items()
            for table in own
            for error, spoilers in table.items()
            for spoil in spoilers
        ),
        *_OF_SOME_CODES,
        *(() if build.table_rows else no_room),
        *trellis_faults(build),
        *convolution_faults(build),
    ]
    examples = {(code.mode, code.table): code for code in frames.codes}.values()
    for error in Error:
        if faults := [it for it in every if it.error is error and any(map(it.suits, examples))]:
            yield faults
