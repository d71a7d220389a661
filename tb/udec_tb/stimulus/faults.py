"""Ways to spoil a good frame, each with the error that the core must then report."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import NamedTuple, cast

import numpy as np

from udec.builds import MODES, Build
from udec.codes import Code, LdpcCode, SparseCode, TurboCode
from udec.dealing import BANKS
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
from udec.partition import HOME_GROUP
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus import table_faults
from udec_tb.stimulus.codes import class_of
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice, FrameMaker, most_asips

Spoiler = Callable[[Frame, Dice], Frame]
Value = int | Callable[[Frame, Dice], int]


class Fault(NamedTuple):
    """A way to spoil the frames of one kind of code, perhaps only by mode or by `table`."""

    error: Error
    kind: type[Code]
    spoil: Spoiler
    mode: str | None = None
    table: bool | None = None

    def suits(self, code: Code) -> bool:
        """Tell whether a frame of this code can have the fault."""
        return (
            isinstance(code, self.kind)
            and self.mode in (None, code.mode)
            and self.table in (None, code.table)
        )

    def frame(self, dice: Dice) -> Frame:
        """Make a frame with this fault."""
        code = dice.code(self.kind, self.mode, table=self.table)
        return replace(self.spoil(dice.frame(code), dice), error=self.error)


def _addresses(frame: Frame, layout: Layout) -> list[int]:
    """Return where the words of a layout lie in a good frame's control packet."""
    packet: tuple[Layout, ...] = formats.TURBO_PACKET
    if frame.code.table:
        is_turbo = isinstance(frame.code, TurboCode)
        packet = formats.TABLE_TURBO_PACKET if is_turbo else formats.ANY_MATRIX_PACKET
    if isinstance(code := frame.code, LdpcCode):
        packet = (*formats.LDPC_PREAMBLE, *[COLUMN] * code.columns, *[EDGE] * len(code.edges))
    return [address for address, word in enumerate(packet) if word is layout]


def _with_word(frame: Frame, address: int, word: int) -> Frame:
    return replace(frame, control=(*frame.control[:address], word, *frame.control[address + 1 :]))


def _field(layout: Layout, name: str, value: Value, index: int | None = None) -> Spoiler:
    """Change a field in the layout's word of that index, or in any."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        addresses = _addresses(frame, layout)
        address = addresses[between(dice.rng, 0, len(addresses) - 1) if index is None else index]
        chosen = value(frame, dice) if callable(value) else value
        return _with_word(frame, address, layout.replace(frame.control[address], **{name: chosen}))

    return spoil


def _reserved_bit(layout: Layout) -> Spoiler:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        address = pick(dice.rng, _addresses(frame, layout))
        bit = pick(dice.rng, layout.reserved_bits)
        return _with_word(frame, address, frame.control[address] | 1 << bit)

    return spoil


def _control_length(length: Callable[[int], tuple[int, int]]) -> Spoiler:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        words = between(dice.rng, *length(len(frame.control)))
        return replace(frame, control=(frame.control * 3)[:words])

    return spoil


def _llr_length(length: Callable[[int], int]) -> Spoiler:
    return lambda frame, _: replace(frame, llrs=np.resize(frame.llrs, length(len(frame.llrs))))


def _keep_hole(frame: Frame, dice: Dice) -> Frame:
    beat_bytes = dice.build.beat_bytes
    beat = between(dice.rng, 0, len(frame.llrs) // beat_bytes - 1)
    hole = beat * beat_bytes + between(dice.rng, 0, beat_bytes - 2)
    return replace(frame, keep=tuple(byte != hole for byte in range(len(frame.llrs))))


def _beyond_memory(bits: int) -> Value:
    return lambda _, dice: 2 * dice.build.asips * dice.build.symbol_rows + bits


def _symbols(frame: Frame, _: Dice) -> int:
    return (frame.code.k + 1) // 2


def _beyond_homes(frame: Frame, dice: Dice) -> int:
    sub_block = SHARES.unpack(frame.control[_addresses(frame, SHARES)[0]])["sub_block"]
    return HOME_GROUP * dice.build.asips * sub_block + 1


def _all_to_one_symbol(frame: Frame, dice: Dice) -> Frame:
    """Give decoder 1 an address generator that stands still."""
    frame = table_faults.without_stop_rule(frame, dice)
    control = (*frame.control[: -formats.RECURRENCE_WORDS], *[0] * formats.RECURRENCE_WORDS)
    return replace(frame, control=control, garbled=True)


def _too_few_symbols(frame: Frame, dice: Dice) -> int:
    return (_symbols(frame, dice) - 1) // most_asips(dice.build, frame.options.schedule)


def _too_many_windows(frame: Frame, dice: Dice) -> Frame:
    """Ask for one more window than an ASIP holds, in a sub-block that is otherwise legal."""
    build, address = dice.build, formats.TURBO_PACKET.index(SCHEDULE)
    shuffled = SCHEDULE.unpack(frame.control[address])["shuffled"]
    sub_block = max((build.max_windows << shuffled) + 1, _too_few_symbols(frame, dice) + 1)
    word = SCHEDULE.replace(frame.control[address], sub_block=sub_block, window=1)
    return _with_word(frame, address, word)


def _unequal_lanes(frame: Frame, dice: Dice) -> Frame:
    address = pick(dice.rng, _addresses(frame, LANES))
    return _with_word(frame, address, frame.control[address] ^ 1)


def _z(frame: Frame, _: Dice) -> int:
    return cast(LdpcCode, frame.code).z


def _repeated(layout: Layout) -> Spoiler:
    """Name one place twice: for two columns, or for two edges of a layer."""

    def spoil(frame: Frame, _: Dice) -> Frame:
        first, second, *_later = _addresses(frame, layout)
        fields = layout.unpack(frame.control[first])
        place = {name: fields[name] for name in ("node", "bank", "slot")}
        return _with_word(frame, second, layout.replace(frame.control[second], **place))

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


_OF_ANY_CODE: dict[Error, list[Spoiler]] = {
    Error.VERSION: [_field(HEADER, "version", v) for v in (0, formats.CONTROL_VERSION + 1)],
    Error.MODE: [_field(HEADER, "mode", mode) for mode in (0, max(Mode) + 1, 0x81)],
    Error.LENGTH: [_field(FRAME, "length", k) for k in (0, 0xFFFFE)],
    Error.OPTION: [
        _field(FRAME, "iterations", 0),
        _field(EXCHANGE, "scale", 0),
        _field(EXCHANGE, "scale", 17),
        _field(EXCHANGE, "rounding", 16),
        _field(EXCHANGE, "check", max(formats.Check) + 1),
        *map(_reserved_bit, (FRAME, EXCHANGE)),
    ],
    Error.CONTROL_SHORT: [_control_length(f) for f in (lambda _: (1, 1), lambda n: (2, n - 1))],
    Error.CONTROL_LONG: [
        _control_length(f) for f in (lambda n: (n + 1, n + 1), lambda n: (n + 2, 3 * n))
    ],
    Error.LLR_SHORT: [_llr_length(f) for f in (lambda _: 1, lambda n: n // 2, lambda n: n - 1)],
    Error.LLR_LONG: [_llr_length(f) for f in (lambda n: n + 1, lambda n: n + 6, lambda n: 2 * n)],
    Error.LLR_KEEP: [_keep_hole],
}

_OF_TURBO_CODES: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [_field(FRAME, "length", _beyond_memory(bits)) for bits in (2, 8)],
    Error.OPTION: [
        _field(SCHEDULE, "window", 0),
        _field(SCHEDULE, "window", lambda _, dice: dice.build.max_window + 1),
        _field(SCHEDULE, "sub_block", 0),
        _field(SCHEDULE, "sub_block", _too_few_symbols),
        _field(SCHEDULE, "sub_block", lambda _, dice: 2 * dice.build.symbol_rows + 1),
        _field(EXCHANGE, "check", formats.Check.PARITY),
        _reserved_bit(SCHEDULE),
        _too_many_windows,
    ],
}

_OF_ANY_MATRIX: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [
        _field(SHARES, "sub_block", 0),
        _field(SHARES, "sub_block", lambda _, dice: dice.build.symbol_rows + 1),
        _field(SHARES, "edges", 0),
        _field(SHARES, "edges", lambda _, dice: dice.build.max_edges + 1),
        _field(CODEWORD, "llrs", lambda frame, _: frame.code.k - 1),
        _field(CODEWORD, "llrs", _beyond_homes),
        _reserved_bit(CODEWORD),
    ],
}

_OF_SOME_CODES = (
    Fault(Error.LENGTH, TurboCode, _field(FRAME, "length", 1723), table=False),
    Fault(Error.LENGTH, TurboCode, _field(FRAME, "length", 127), "double-binary-turbo", table=True),
    *(
        Fault(Error.INTERLEAVER, TurboCode, _field(LANES, lane.name, _symbols), table=False)
        for lane in LANES.fields
    ),
    Fault(Error.OPTION, TurboCode, _field(SCHEDULE, "one_parity", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, _field(SCHEDULE, "bit_level", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, _field(EXCHANGE, "swap", 1), "binary-turbo"),
    Fault(Error.OPTION, TurboCode, _field(EXCHANGE, "swap", 2), "binary-turbo"),
    Fault(Error.INTERLEAVER, TurboCode, _unequal_lanes, "double-binary-turbo", table=False),
    *(Fault(error, kind, spoil, table=True) for error, kind, spoil in table_faults.ALL),
)

_OF_LDPC_CODES: dict[Error, list[Spoiler]] = {
    Error.LENGTH: [
        _field(FRAME, "length", lambda frame, _: frame.code.k + 1),
        *(_field(MATRIX, field.name, 0) for field in MATRIX.fields),
        _field(MATRIX, "lifting", lambda _, dice: dice.build.max_lifting + 1),
        _field(MATRIX, "columns", lambda _, dice: dice.build.max_columns + 1),
        _field(MATRIX, "layers", lambda _, dice: dice.build.max_rounds + 1),
    ],
    Error.MATRIX: [
        _field(EDGE, "shift", _z),
        _field(EDGE, "ends_round", 0, index=-1),
        *(_field(word, "node", lambda _, dice: dice.build.asips) for word in (COLUMN, EDGE)),
        *(_field(word, "bank", BANKS) for word in (COLUMN, EDGE)),
        *(_field(word, "slot", lambda _, dice: dice.build.column_slots) for word in (COLUMN, EDGE)),
        *map(_reserved_bit, (COLUMN, EDGE)),
        *map(_repeated, (COLUMN, EDGE)),
        _own_matrix(_column_never_loaded),
        _own_matrix(lambda _: [{}, {"slot": 1} | _LAST]),  # two edges of a round in one bank
        _own_matrix(lambda _: [{"ends_round": 1}, _LAST]),  # one column in two rounds of a layer
        _own_matrix(_too_many_rounds_in_a_layer),
        _own_matrix(_too_many_rounds, layers=lambda _, dice: dice.build.max_rounds),
    ],
}


def _limits(frame: Frame, build: Build) -> Iterator[tuple[Layout, str, int, Error]]:
    """Yield the fields of a frame's packet that have a largest value, with the error beyond it."""
    yield HEADER, "version", formats.CONTROL_VERSION, Error.VERSION
    yield HEADER, "mode", max(Mode), Error.MODE
    yield EXCHANGE, "check", max(formats.Check), Error.OPTION
    if isinstance(code := frame.code, LdpcCode):
        yield FRAME, "length", code.k, Error.LENGTH
        yield MATRIX, "lifting", build.max_lifting, Error.LENGTH
        yield MATRIX, "columns", build.max_columns, Error.LENGTH
        yield MATRIX, "layers", build.max_rounds, Error.LENGTH
        yield EDGE, "shift", code.z - 1, Error.MATRIX
        places = {"node": build.asips, "bank": BANKS, "slot": build.column_slots}
        for word, (name, count) in product((COLUMN, EDGE), places.items()):
            yield word, name, count - 1, Error.MATRIX
    elif isinstance(code, SparseCode):
        yield SHARES, "sub_block", build.symbol_rows, Error.LENGTH
        yield SHARES, "edges", build.max_edges, Error.LENGTH
        yield CODEWORD, "llrs", HOME_GROUP * build.asips * build.symbol_rows, Error.LENGTH
    else:
        yield FRAME, "length", 2 * build.asips * build.symbol_rows, Error.LENGTH
        yield SCHEDULE, "window", build.max_window, Error.OPTION
        yield SCHEDULE, "sub_block", 2 * build.symbol_rows, Error.OPTION
        for lane in () if code.table else LANES.fields:
            yield LANES, lane.name, code.symbols - 1, Error.INTERLEAVER


def illegal_bits(frame: Frame, build: Build) -> Iterator[tuple[Layout, int, Error]]:
    """Yield each bit that is reserved, or is alone beyond its field's range, with its error."""
    for layout, name, most, error in _limits(frame, build):
        field = layout[name]
        yield from (
            (layout, field.lsb + bit, error) for bit in range(most.bit_length(), field.width)
        )
    errors = {COLUMN: Error.MATRIX, EDGE: Error.MATRIX, CODEWORD: Error.LENGTH}
    for layout, error in (
        dict.fromkeys((FRAME, SCHEDULE, EXCHANGE), Error.OPTION) | errors
    ).items():
        if _addresses(frame, layout):
            yield from ((layout, bit, error) for bit in layout.reserved_bits)


def with_bit(frame: Frame, dice: Dice, layout: Layout, bit: int, error: Error) -> Frame:
    """Set one of `illegal_bits`, in any word that has it."""
    address = pick(dice.rng, _addresses(frame, layout))
    return replace(_with_word(frame, address, frame.control[address] | 1 << bit), error=error)


def noise_packet(dice: Dice) -> Frame:
    """Make a frame whose control words are random, but for its id and an unknown version."""
    frame = dice.frame()
    header, *rest = dice.rng.integers(1 << 32, size=len(formats.TURBO_PACKET)).tolist()
    version = between(dice.rng, formats.CONTROL_VERSION + 1, 255)
    header = HEADER.replace(header, frame_id=frame.frame_id, version=version)
    return replace(frame, control=(header, *rest), error=Error.VERSION)


def input_faults(frames: FrameMaker) -> Iterator[list[Fault]]:
    """Yield the faults that these codes can have on this build, grouped by their error."""
    absent = [Mode.named(mode) for mode in MODES if mode not in frames.build.modes]
    of_the_build = {Error.MODE_ABSENT: [_field(HEADER, "mode", mode) for mode in absent]}
    own: dict[type[Code], dict[Error, list[Spoiler]]] = {
        TurboCode: _OF_TURBO_CODES,
        LdpcCode: _OF_LDPC_CODES,
        SparseCode: _OF_ANY_MATRIX,
    }
    # Only a build with tables looks for packets that reach one address.
    if frames.build.table_rows:
        of_some = Fault(Error.INTERLEAVER, TurboCode, _all_to_one_symbol, table=False)
    else:
        of_some = Fault(Error.TABLE, TurboCode, table_faults.with_a_table_forced)
    kinds = dict.fromkeys(class_of(code) for code in frames.codes)
    for error in Error:
        faults = [
            Fault(error, kind, spoil)
            for kind in kinds
            for table in (_OF_ANY_CODE, of_the_build, own[kind])
            for spoil in table.get(error, ())
        ]
        faults += [
            fault
            for fault in (*_OF_SOME_CODES, of_some)
            if fault.error is error and any(fault.suits(codes[0]) for codes in frames.families)
        ]
        if faults:
            yield faults
