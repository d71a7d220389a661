"""Ways to corrupt a good frame, each with the error that the core must then report.

Each mode has a module, with its `faults` and the `limits` of its fields.
"""

from collections.abc import Iterator
from dataclasses import replace
from types import ModuleType
from typing import Any

from udec.builds import Build
from udec.host import Error, formats
from udec.host.formats import HEADER
from udec.host.layout import Layout
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.faults import any_matrix, qc_ldpc, turbo, viterbi
from udec_tb.stimulus.faults.injectors import (
    Fault,
    Limit,
    addresses,
    faults_of,
    set_field,
    with_word,
)
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import FrameMaker, Randomiser
from udec_tb.stimulus.modes import ANY_MATRIX, BY_NAME, QC_LDPC, TURBO, VITERBI, mode_of
from udec_tb.stimulus.modes.mode import Mode

_MODULES: dict[Mode[Any], ModuleType] = {
    TURBO: turbo,
    QC_LDPC: qc_ldpc,
    ANY_MATRIX: any_matrix,
    VITERBI: viterbi,
}
_HEADER_LIMITS = (
    Limit(HEADER, "version", formats.CONTROL_VERSION, Error.VERSION),
    Limit(HEADER, "mode", max(formats.Mode), Error.MODE),
)
_OF_RESERVED_BITS = {
    **dict.fromkeys((formats.FRAME, formats.SCHEDULE, formats.EXCHANGE), Error.OPTION),
    **dict.fromkeys((formats.COLUMN, formats.EDGE), Error.MATRIX),
    **dict.fromkeys((formats.TRELLIS, formats.CONVOLUTION, formats.GENERATORS), Error.TRELLIS),
    formats.CODEWORD: Error.LENGTH,
}


def in_mode(mode: Mode[Any], fault: Fault) -> Fault:
    """Keep a fault to the codes of a mode."""
    return fault._replace(suits=lambda code: mode.has(code) and fault.suits(code))


def input_faults(frames: FrameMaker) -> Iterator[list[Fault]]:
    """Yield the faults that these codes can have on this build, grouped by their error."""
    build = frames.build
    absent = [formats.Mode.named(name) for name in BY_NAME if name not in build.modes]
    of_the_header = {
        Error.VERSION: [set_field(HEADER, "version", v) for v in (0, formats.CONTROL_VERSION + 1)],
        Error.MODE: [set_field(HEADER, "mode", mode) for mode in (0, max(formats.Mode) + 1, 0x81)],
        Error.MODE_ABSENT: [set_field(HEADER, "mode", mode) for mode in absent],
    }
    every = [*faults_of(of_the_header)]
    every += [in_mode(mode, fault) for mode, own in _MODULES.items() for fault in own.faults(build)]
    examples = {(code.mode, code.table): code for code in frames.codes}.values()
    for error in Error:
        if faults := [it for it in every if it.error is error and any(map(it.suits, examples))]:
            yield faults


def noise_packet(rand: Randomiser) -> Frame:
    """Make a frame whose control words are random, but for its id and an unknown version."""
    frame = rand.frame()
    header, *rest = rand.rng.integers(1 << 32, size=len(formats.TURBO_PACKET)).tolist()
    version = between(rand.rng, formats.CONTROL_VERSION + 1, 255)
    header = HEADER.replace(header, frame_id=frame.frame_id, version=version)
    return replace(frame, control=(header, *rest), error=Error.VERSION)


def illegal_bits(frame: Frame, build: Build) -> Iterator[tuple[Layout, int, Error]]:
    """Yield each bit that is reserved, or is alone beyond its field's range, with its error."""
    limits = *_HEADER_LIMITS, *_MODULES[mode_of(frame.code)].limits(frame, build)
    for layout, name, most, error in limits:
        beyond = range(most.bit_length(), layout[name].width)
        yield from ((layout, layout[name].lsb + bit, error) for bit in beyond)
    for layout, error in _OF_RESERVED_BITS.items():
        if addresses(frame, layout):
            yield from ((layout, bit, error) for bit in layout.reserved_bits)


def with_bit(frame: Frame, rand: Randomiser, layout: Layout, bit: int, error: Error) -> Frame:
    """Set one of `illegal_bits`, in any word that has it. Such a frame needs no table."""
    frame = replace(frame, before=(), after=())
    address = pick(rand.rng, addresses(frame, layout))
    return replace(with_word(frame, address, frame.control[address] | 1 << bit), error=error)
