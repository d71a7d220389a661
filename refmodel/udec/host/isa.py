"""The ASIP's instruction encoding. docs/instructions.md gives each instruction's meaning."""

from enum import IntEnum

from udec.host.layout import Field, Layout

ISA_VERSION = 1
PROGRAM_WORDS = 128
LOOP_DEPTH = 4

INSTRUCTION = Layout(
    "instruction", (Field("target", 0, 8), Field("operand", 8, 3), Field("opcode", 11, 5)), width=16
)


class Opcode(IntEnum):
    """What an instruction does. Zero is illegal, so that a blank word never runs."""

    NOP = 1
    HALT = 2
    JUMP = 3
    LOOP = 4
    WAIT = 5
    TALLY = 6
    REWIND = 8
    SWITCH = 9
    OPEN = 10
    TURN = 11
    EXCHANGE = 12
    BACKWARD = 13
    FORWARD = 14
    BOTH = 15


class Condition(IntEnum):
    """When a `jump` is taken."""

    ALWAYS = 0
    SERIAL = 1
    SHUFFLED = 2


class Count(IntEnum):
    """Where a `loop` takes its number of passes from."""

    ITERATIONS = 0
    DECODERS = 1
    WINDOWS = 2
    BACKWARD = 3
    FORWARD = 4
    BOTH = 5
