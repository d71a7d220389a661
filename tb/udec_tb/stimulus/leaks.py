"""Frames that would show something of earlier ones, were it not for one of the core's guards."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.builds.partition import HOME_GROUP
from udec.codes import Code, SparseCode, crc
from udec.host import Error, Table
from udec.host.formats import CODEWORD, CONTENTS, SHARES, STOP, TABLE, Mode
from udec.options import StopRule
from udec_tb.base.randomness import between
from udec_tb.stimulus.faults import in_mode
from udec_tb.stimulus.faults.injectors import Fault, Injector, addresses, set_field, with_word
from udec_tb.stimulus.faults.trellis import only
from udec_tb.stimulus.faults.turbo import bit_named_twice, no_permutation
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import FrameMaker, Randomiser
from udec_tb.stimulus.matrices import random_sparse_code
from udec_tb.stimulus.modes import ANY_MATRIX, QC_LDPC, TURBO, mode_of
from udec_tb.stimulus.patterns import noiseless
from udec_tb.stimulus.programs import with_early_check

_BUFFERS = 2
_EDGES = 8

# ---------------------------------------------------------------- Any matrix


def _short_of_its_table(rand: Randomiser) -> Frame:
    """Leave out at least a whole row of LLRs, and say so in the control packet."""
    while (code := random_sparse_code(rand)).mother_n - code.k < 2 * HOME_GROUP:
        pass
    frame = rand.frame(code, rand.random_options(code, soft=True))
    count = between(rand.rng, code.k, code.mother_n - 2 * HOME_GROUP)
    return set_field(CODEWORD, "llrs", count)(replace(frame, llrs=frame.llrs[:count]), rand)


def _edge(node: int, slot: int, *flags: str) -> int:
    return STOP.pack(used=1, node=node, slot=slot, **dict.fromkeys(flags, 1))


def _blank(rand: Randomiser, iterations: int, *sections: Mapping[tuple[int, int], int]) -> Frame:
    """Make a frame of erasures, whose every value must be zero whatever its table.

    The three sections of that table give its entries by row and ASIP. It decides two bits.
    """
    code = SparseCode.from_rows("two bits", HOME_GROUP, [[0, 2], [1, 3]])
    options = rand.options(code, iterations=iterations, stop=StopRule.NONE, soft=True)
    frame = rand.frame(code, options, np.zeros(code.mother_n, np.int8), StreamStalls())

    entries = np.zeros((HOME_GROUP + _EDGES + 1, rand.build.asips), np.int64)
    for first, section in zip((0, HOME_GROUP, HOME_GROUP + _EDGES), sections, strict=True):
        for (row, asip), word in section.items():
            entries[first + row, asip] = word
    contents = CONTENTS.pack(length=code.k, mode=Mode.ANY_MATRIX_LDPC)
    shares = SHARES.pack(sub_block=1, edges=_EDGES)
    table = Table(contents, shares, entries, rand.build.table_buses)
    for layout, word in ((SHARES, shares), (TABLE, table.id)):
        frame = with_word(frame, addresses(frame, layout)[0], word)
    return replace(frame, before=(table.opening(),), after=(), garbled=True)


_TOP = _EDGES - 1
_ALONE = ("ends_check", "first", "last", "reported")
_DECISIONS = {(0, 0): _edge(0, 0), (0, 1): _edge(0, 1)}


def _unreported(rand: Randomiser) -> Frame:
    """ASIP 0 has no edge, but decides a bit."""
    start, sweep = {(0, 0): _edge(1, _TOP)}, {(0, 1): _edge(1, _TOP, *_ALONE)}
    return replace(_blank(rand, 1, start, sweep, _DECISIONS), error=Error.MATRIX)


def _posterior_before_its_message(rand: Randomiser) -> Frame:
    """ASIP 0's sweep ends within a check, and ASIP 1 sends that edge a posterior all the same.

    The edge's message lies in a half of the channel memory that the frame's LLRs leave alone.
    """
    start = {(0, 0): _edge(0, _TOP), (1, 0): _edge(0, 0), (2, 0): _edge(1, _TOP)}
    sweep = {
        (3, 0): _edge(0, _TOP, *_ALONE),
        (4, 0): _edge(1, _TOP, "checked", "first", "last"),
        (4, 1): _edge(0, 0, *_ALONE),
    }
    return _blank(rand, 2, start, sweep, _DECISIONS)


# ---------------------------------------------------------------- With the frames before them


class Leak(NamedTuple):
    """Which codes a build must hold to have a guard, and how to make frames that need it."""

    needs: Callable[[Code], bool]
    frames: Callable[[FrameMaker], Sequence[Frame]]


def _after_others(make: Callable[[Randomiser], Frame]) -> Callable[[FrameMaker], list[Frame]]:
    def frames(maker: FrameMaker) -> list[Frame]:
        # These leave no zero where the last frame would look: in either buffer, or either decoder.
        codes: Sequence[Code] = maker.turbo_codes or ANY_MATRIX.among(maker.codes)
        code = min(codes, key=lambda code: code.k)
        llrs = np.full(code.mother_n, 5, np.int8)
        earlier = [rand.frame(code, llrs=llrs) for rand in maker.take(_BUFFERS)]
        return [*earlier, make(maker.next())]

    return frames


def _of_an_interleaver(inject: Injector, *, table: bool) -> Leak:
    fault = in_mode(TURBO, Fault(Error.INTERLEAVER, inject, only(table=table)))
    return Leak(fault.suits, _after_others(fault.frame))


def _of_a_matrix(make: Callable[[Randomiser], Frame]) -> Leak:
    return Leak(ANY_MATRIX.has, _after_others(make))


def _has_a_crc(code: Code) -> bool:
    return mode_of(code).iterates and code.k > crc.LENGTH


def _checked_too_early(maker: FrameMaker) -> list[Frame]:
    """Each kind of frame meets its own word in its buffer, under both of the checker's rules."""
    codes = filter(_has_a_crc, _beside_the_engine(maker.codes, maker.build))
    by_length = sorted(codes, key=lambda code: -code.mother_n)
    frames = []
    for code in {mode_of(code): code for code in by_length}.values():
        llrs = noiseless(maker.next(), code, StopRule.CRC24A)
        for rule in (*[StopRule.CRC24A] * (_BUFFERS + 1), StopRule.UNCHANGED):
            rand = maker.next()
            options = rand.options(code, stop=rule, iterations=2)
            frames.append(with_early_check(rand.frame(code, options, llrs)))
    return frames


LEAKS = {
    "decoder 0's generator repeats": _of_an_interleaver(no_permutation(0), table=False),
    "decoder 1's generator repeats": _of_an_interleaver(no_permutation(1), table=False),
    "decoder 0's entries repeat": _of_an_interleaver(bit_named_twice(0), table=True),
    "a check before the decisions": Leak(_has_a_crc, _checked_too_early),
    "a decision that no edge reports": _of_a_matrix(_unreported),
    "a posterior before its message": _of_a_matrix(_posterior_before_its_message),
    "a bit beyond the LLRs": _of_a_matrix(_short_of_its_table),
}
"""In the order of `guards` in tb/hdl/udec_tb_events.sv."""


def _beside_the_engine(codes: Sequence[Code], build: Build) -> list[Code]:
    """Its frames have no use for these guards: it judges only the signs of a whole sweep."""
    return [code for code in codes if not (build.has_engine and QC_LDPC.has(code))]


def leaks_of(codes: Sequence[Code], build: Build) -> Iterator[str]:
    """Name those of `LEAKS` that these codes can try."""
    tried = _beside_the_engine(codes, build)
    return (name for name, leak in LEAKS.items() if any(map(leak.needs, tried)))
