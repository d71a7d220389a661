"""Ways to spoil a good frame, each with the error that the core must then report."""

from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from udec.builds import MODES
from udec.host import Error, formats
from udec.host.formats import CONTROL_PACKET, EXCHANGE, FRAME, HEADER, LANES, SCHEDULE, Mode
from udec.host.layout import Layout
from udec_tb.base.randomness import between
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice, most_asips

Fault = Callable[[Frame, Dice], Frame]


def _with_word(frame: Frame, address: int, word: int) -> Frame:
    return replace(frame, control=(*frame.control[:address], word, *frame.control[address + 1 :]))


def _field(layout: Layout, name: str, value: int | Callable[[Frame, Dice], int]) -> Fault:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        address = CONTROL_PACKET.index(layout)
        chosen = value(frame, dice) if callable(value) else value
        return _with_word(frame, address, layout.replace(frame.control[address], **{name: chosen}))

    return spoil


def _reserved_bit(layout: Layout) -> Fault:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        address, used = CONTROL_PACKET.index(layout), sum(field.mask for field in layout.fields)
        bit = int(dice.rng.choice([bit for bit in range(layout.width) if not used >> bit & 1]))
        return _with_word(frame, address, frame.control[address] | 1 << bit)

    return spoil


def _address_beyond_frame(lane: str) -> Fault:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        address = between(dice.rng, CONTROL_PACKET.index(LANES), len(CONTROL_PACKET) - 1)
        word = LANES.replace(frame.control[address], **{lane: frame.code.symbols})
        return _with_word(frame, address, word)

    return spoil


def _control_length(low: int, high: int) -> Fault:
    def spoil(frame: Frame, dice: Dice) -> Frame:
        return replace(frame, control=(frame.control * 3)[: between(dice.rng, low, high)])

    return spoil


def _llr_length(length: Callable[[int], int]) -> Fault:
    return lambda frame, _: replace(frame, llrs=np.resize(frame.llrs, length(len(frame.llrs))))


def _keep_hole(frame: Frame, dice: Dice) -> Frame:
    beat_bytes = dice.build.beat_bytes
    beat = between(dice.rng, 0, len(frame.llrs) // beat_bytes - 1)
    hole = beat * beat_bytes + between(dice.rng, 0, beat_bytes - 2)
    return replace(frame, keep=tuple(byte != hole for byte in range(len(frame.llrs))))


def _beyond_memory(_: Frame, dice: Dice) -> int:
    return 2 * dice.build.asips * dice.build.symbol_rows + 2


def _too_few_symbols(frame: Frame, dice: Dice) -> int:
    return (frame.code.symbols - 1) // most_asips(dice.build, frame.options.schedule)


_WORDS = len(CONTROL_PACKET)
_FAULTS: dict[Error, list[Fault]] = {
    Error.VERSION: [_field(HEADER, "version", v) for v in (0, formats.CONTROL_VERSION + 1)],
    Error.MODE: [_field(HEADER, "mode", mode) for mode in (0, max(Mode) + 1, 0x81)],
    Error.LENGTH: [_field(FRAME, "length", k) for k in (0, 1723, _beyond_memory, 0xFFFFE)],
    Error.OPTION: [
        _field(FRAME, "iterations", 0),
        _field(SCHEDULE, "window", 0),
        _field(SCHEDULE, "window", lambda _, dice: dice.build.max_window + 1),
        _field(SCHEDULE, "sub_block", 0),
        _field(SCHEDULE, "sub_block", _too_few_symbols),
        _field(SCHEDULE, "sub_block", lambda _, dice: 2 * dice.build.symbol_rows + 1),
        _field(EXCHANGE, "scale", 0),
        _field(EXCHANGE, "scale", 17),
        _field(EXCHANGE, "rounding", 16),
        *map(_reserved_bit, (FRAME, SCHEDULE, EXCHANGE)),
    ],
    Error.INTERLEAVER: [_address_beyond_frame(field.name) for field in LANES.fields],
    Error.CONTROL_SHORT: [_control_length(1, 1), _control_length(2, _WORDS - 1)],
    Error.CONTROL_LONG: [
        _control_length(_WORDS + 1, _WORDS + 1),
        _control_length(_WORDS + 2, 3 * _WORDS),
    ],
    Error.LLR_SHORT: [_llr_length(f) for f in (lambda _: 1, lambda n: n // 2, lambda n: n - 1)],
    Error.LLR_LONG: [_llr_length(f) for f in (lambda n: n + 1, lambda n: n + 6, lambda n: 2 * n)],
    Error.LLR_KEEP: [_keep_hole],
}


def input_faults(modes: frozenset[str]) -> Iterator[tuple[Error, list[Fault]]]:
    """Yield each error that a build with these modes can report on its input, with its causes."""
    yield from _FAULTS.items()
    absent = [mode_number(mode) for mode in MODES if mode not in modes]
    if absent:
        yield Error.MODE_ABSENT, [_field(HEADER, "mode", mode) for mode in absent]


def mode_number(mode: str) -> Mode:
    """Return what the control packet calls one of a build's modes."""
    return Mode[mode.upper().replace("-", "_")]


def spoiled(dice: Dice, error: Error, fault: Fault) -> Frame:
    """Make a frame with one fault."""
    return replace(fault(dice.frame(), dice), error=error)
