"""Frames that would show something of earlier ones, were it not for one of the core's guards."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, cast

import numpy as np

from udec.builds.partition import HOME_GROUP
from udec.codes import Code, SparseCode, TurboCode
from udec.host import Error, Table, formats
from udec.host.formats import CODEWORD, CONTENTS, EXCHANGE, LANES, SHARES, STOP, TABLE, Mode
from udec.options import StopRule
from udec.support.arrays import Integers
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.codes import class_of
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import Dice, FrameMaker, stop_rules
from udec_tb.stimulus.matrices import random_sparse_code
from udec_tb.stimulus.programs import with_early_check
from udec_tb.stimulus.spoilers import Fault, Spoiler, addresses, set_field, with_word
from udec_tb.stimulus.table_faults import bit_named_twice

_BUFFERS = 2
_EDGES = 8

# ---------------------------------------------------------------- Interleavers


def generated(frame: Frame, decoder: int) -> Integers:
    """Return the [symbol, lane] addresses that one of a frame's address generators gives."""
    exchange = EXCHANGE.unpack(frame.control[formats.TURBO_PACKET.index(EXCHANGE)])
    first = len(frame.control) - (2 - decoder) * formats.RECURRENCE_WORDS
    words = frame.control[first : first + 3 + exchange[f"last_step_{decoder}"]]
    address, difference, *steps = ([*LANES.unpack(word).values()] for word in words)
    symbols = frame.code.k // 2
    differences = np.cumsum([difference, *np.resize(steps, (symbols, len(address)))], axis=0)
    return np.asarray(np.cumsum([address, *differences], axis=0)[:symbols] % symbols)


def no_permutation(decoder: int) -> Spoiler:
    """Change one value of a decoder's address generator, so that some address comes twice."""

    def spoil(frame: Frame, dice: Dice) -> Frame:
        code = cast(TurboCode, frame.code)
        words = np.reshape(addresses(frame, LANES), (2, -1))[decoder].tolist()
        lanes = [field.name for field in LANES.fields]
        while True:
            address, value = pick(dice.rng, words), between(dice.rng, 0, code.symbols - 1)
            changed = dict.fromkeys(lanes if code.double_binary else [pick(dice.rng, lanes)], value)
            bad = with_word(frame, address, LANES.replace(frame.control[address], **changed))
            if any(len(set(lane)) < code.symbols for lane in generated(bad, decoder).T.tolist()):
                return bad

    return spoil


# ---------------------------------------------------------------- Any matrix


def _short_of_its_table(dice: Dice) -> Frame:
    """Leave out at least a whole row of LLRs, and say so in the control packet."""
    while (code := random_sparse_code(dice)).mother_n - code.k < 2 * HOME_GROUP:
        pass
    frame = dice.frame(code, dice.random_options(code, soft=True))
    count = between(dice.rng, code.k, code.mother_n - 2 * HOME_GROUP)
    return set_field(CODEWORD, "llrs", count)(replace(frame, llrs=frame.llrs[:count]), dice)


def _stop(node: int, slot: int, *flags: str) -> int:
    return STOP.pack(used=1, node=node, slot=slot, **dict.fromkeys(flags, 1))


def _blank(dice: Dice, iterations: int, *sections: Mapping[tuple[int, int], int]) -> Frame:
    """Make a frame of erasures, whose every value must be zero whatever its table.

    The three sections of that table give its entries by row and ASIP. It decides two bits.
    """
    code = SparseCode.from_rows("two bits", HOME_GROUP, [[0, 2], [1, 3]])
    options = dice.options(code, iterations=iterations, stop=StopRule.NONE, soft=True)
    frame = dice.frame(code, options, np.zeros(code.mother_n, np.int8), StreamStalls())

    entries = np.zeros((HOME_GROUP + _EDGES + 1, dice.build.asips), np.int64)
    for first, section in zip((0, HOME_GROUP, HOME_GROUP + _EDGES), sections, strict=True):
        for (row, asip), word in section.items():
            entries[first + row, asip] = word
    contents = CONTENTS.pack(length=code.k, mode=Mode.ANY_MATRIX_LDPC)
    shares = SHARES.pack(sub_block=1, edges=_EDGES)
    table = Table(contents, shares, entries, dice.build.table_buses)
    for layout, word in ((SHARES, shares), (TABLE, table.id)):
        frame = with_word(frame, addresses(frame, layout)[0], word)
    return replace(frame, before=(table.opening(),), after=(), garbled=True)


_TOP = _EDGES - 1
_ALONE = ("ends_check", "first", "last", "reported")
_DECISIONS = {(0, 0): _stop(0, 0), (0, 1): _stop(0, 1)}


def _unreported(dice: Dice) -> Frame:
    """ASIP 0 has no stop, but decides a bit."""
    inject, sweep = {(0, 0): _stop(1, _TOP)}, {(0, 1): _stop(1, _TOP, *_ALONE)}
    return replace(_blank(dice, 1, inject, sweep, _DECISIONS), error=Error.MATRIX)


def _token_before_its_message(dice: Dice) -> Frame:
    """ASIP 0's sweep ends within a check, and ASIP 1 sends that stop its next token all the same.

    The stop's message lies in a half of the channel memory that the frame's LLRs leave alone.
    """
    inject = {(0, 0): _stop(0, _TOP), (1, 0): _stop(0, 0), (2, 0): _stop(1, _TOP)}
    sweep = {
        (3, 0): _stop(0, _TOP, *_ALONE),
        (4, 0): _stop(1, _TOP, "checked", "first", "last"),
        (4, 1): _stop(0, 0, *_ALONE),
    }
    return _blank(dice, 2, inject, sweep, _DECISIONS)


# ---------------------------------------------------------------- With the frames before them


class Leak(NamedTuple):
    """Which codes a build must hold to have a guard, and how to make frames that need it."""

    needs: Callable[[Code], bool]
    frames: Callable[[FrameMaker], Sequence[Frame]]


def _after_others(make: Callable[[Dice], Frame]) -> Callable[[FrameMaker], list[Frame]]:
    def frames(maker: FrameMaker) -> list[Frame]:
        # These leave no zero where the last frame would look: in either buffer, or either decoder.
        kind = TurboCode if maker.turbo_codes else SparseCode
        code = min((code for code in maker.codes if class_of(code) is kind), key=lambda c: c.k)
        llrs = np.full(code.mother_n, 5, np.int8)
        earlier = [dice.frame(code, llrs=llrs) for dice in maker.take(_BUFFERS)]
        return [*earlier, make(maker.next())]

    return frames


def _of_an_interleaver(spoil: Spoiler, *, table: bool) -> Leak:
    fault = Fault(Error.INTERLEAVER, TurboCode, spoil, table=table)
    return Leak(fault.suits, _after_others(fault.frame))


def _of_a_matrix(make: Callable[[Dice], Frame]) -> Leak:
    return Leak(lambda code: isinstance(code, SparseCode), _after_others(make))


def _has_a_crc(code: Code) -> bool:
    return StopRule.CRC24A in stop_rules(code)


def _checked_too_early(maker: FrameMaker) -> list[Frame]:
    """Each kind of frame meets its own word in its buffer, under both of the checker's rules."""
    by_length = sorted(filter(_has_a_crc, maker.codes), key=lambda code: -code.mother_n)
    frames = []
    for code in {class_of(code): code for code in by_length}.values():
        word = maker.next().codeword(code, StopRule.CRC24A)
        llrs = code.depuncture(np.where(word, -12, 12)).astype(np.int8)
        for rule in (*[StopRule.CRC24A] * (_BUFFERS + 1), StopRule.UNCHANGED):
            dice = maker.next()
            options = dice.options(code, stop=rule, iterations=2)
            frames.append(with_early_check(dice.frame(code, options, llrs)))
    return frames


LEAKS = {
    "decoder 0's generator repeats": _of_an_interleaver(no_permutation(0), table=False),
    "decoder 1's generator repeats": _of_an_interleaver(no_permutation(1), table=False),
    "decoder 0's entries repeat": _of_an_interleaver(bit_named_twice(0), table=True),
    "a check before the decisions": Leak(_has_a_crc, _checked_too_early),
    "a decision that no stop reports": _of_a_matrix(_unreported),
    "a token before its message": _of_a_matrix(_token_before_its_message),
    "a bit beyond the LLRs": _of_a_matrix(_short_of_its_table),
}
"""In the order of `guards` in tb/hdl/udec_tb_events.sv."""


def leaks_of(codes: Sequence[Code]) -> Iterator[str]:
    """Name those of `LEAKS` that these codes can try."""
    return (name for name, leak in LEAKS.items() if any(map(leak.needs, codes)))
