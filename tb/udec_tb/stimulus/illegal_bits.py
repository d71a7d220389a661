"""Single bits of a control packet that a core must refuse."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from udec.builds import Build
from udec.builds.bank_assignment import BANKS
from udec.builds.partition import HOME_GROUP
from udec.codes import ConvolutionalCode, LdpcCode, SparseCode, Termination
from udec.host import Error, formats
from udec.host.formats import (
    BLOCKS,
    CODEWORD,
    COLUMN,
    CONVOLUTION,
    EDGE,
    EXCHANGE,
    FRAME,
    GENERATORS,
    HEADER,
    LANES,
    MATRIX,
    SCHEDULE,
    SHARES,
    TRELLIS,
    Mode,
)
from udec.host.layout import Layout
from udec_tb.base.randomness import pick
from udec_tb.stimulus.convolutions import Blocking
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice
from udec_tb.stimulus.spoilers import (
    addresses,
    with_word,
)
from udec_tb.stimulus.trellises import has_own_trellis

_OF_RESERVED_BITS = {
    **dict.fromkeys((FRAME, SCHEDULE, EXCHANGE), Error.OPTION),
    **dict.fromkeys((COLUMN, EDGE), Error.MATRIX),
    **dict.fromkeys((CONVOLUTION, GENERATORS), Error.TRELLIS),
    CODEWORD: Error.LENGTH,
}


def _limits(frame: Frame, build: Build) -> Iterator[tuple[Layout, str, int, Error]]:
    """Yield the fields of a frame's packet that have a largest value, with the error beyond it."""
    yield HEADER, "version", formats.CONTROL_VERSION, Error.VERSION
    yield HEADER, "mode", max(Mode), Error.MODE
    if isinstance(code := frame.code, ConvolutionalCode):
        yield BLOCKS, "block", Blocking.of(code, frame.options, build).most("block"), Error.OPTION
        for field in GENERATORS.fields:
            yield GENERATORS, field.name, 2 * code.states - 1, Error.TRELLIS
        return
    yield EXCHANGE, "check", max(formats.Check), Error.OPTION
    if isinstance(code, LdpcCode):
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
    """Yield each bit that is reserved, or is alone beyond its field's range, with its error.

    Of a frame with its own trellis, or a tail-biting one, these are only the bits that it adds.
    """
    if has_own_trellis(frame.code):
        yield from ((TRELLIS, bit, Error.TRELLIS) for bit in TRELLIS.reserved_bits)
        return
    code = frame.code
    if isinstance(code, ConvolutionalCode) and code.termination is Termination.TAIL_BITING:
        beyond = range((4 * build.symbol_rows).bit_length(), FRAME["length"].width)
        yield from ((FRAME, bit, Error.LENGTH) for bit in beyond)
        return
    for layout, name, most, error in _limits(frame, build):
        field = layout[name]
        yield from (
            (layout, field.lsb + bit, error) for bit in range(most.bit_length(), field.width)
        )
    for layout, error in _OF_RESERVED_BITS.items():
        if addresses(frame, layout):
            yield from ((layout, bit, error) for bit in layout.reserved_bits)


def with_bit(frame: Frame, dice: Dice, layout: Layout, bit: int, error: Error) -> Frame:
    """Set one of `illegal_bits`, in any word that has it. Such a frame needs no table."""
    frame = replace(frame, before=(), after=())
    address = pick(dice.rng, addresses(frame, layout))
    return replace(with_word(frame, address, frame.control[address] | 1 << bit), error=error)
