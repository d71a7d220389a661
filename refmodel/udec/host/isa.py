"""The ASIP's instruction encoding. docs/instructions.md gives each instruction's meaning."""

from enum import IntEnum

from udec.host.layout import Field, Layout

ISA_VERSION = 1
PROGRAM_WORDS = 128
LOOP_DEPTH = 4
TREE_WAY_DEGREE = 32
"""The most edges of a check that Tree-Way takes: one for each of a kernel's inputs."""

INSTRUCTION = Layout(
    "instruction", Field("target", 0, 8), Field("operand", 8, 4), Field("opcode", 12, 6), width=18
)


class Opcode(IntEnum):
    """What an instruction does. Zero is illegal, so that a blank word never runs."""

    NOP = 1
    HALT = 2
    JUMP = 3
    LOOP = 4
    WAIT = 5
    TALLY = 6
    BREAK = 7
    REWIND = 8
    SWITCH = 9
    OPEN = 10
    TURN = 11
    EXCHANGE = 12
    BACKWARD = 13
    FORWARD = 14
    BOTH = 15
    LAYER = 16
    GATHER = 17
    SCATTER = 18
    DECIDE = 19
    BEAT = 20
    JUDGE = 21
    CHECK = 22
    INJECT = 23
    SWEEP = 24
    WALK = 25


BRANCHES = frozenset({Opcode.JUMP, Opcode.BREAK})
WITH_TARGET = BRANCHES | {Opcode.LOOP}
"""The opcodes whose word holds an address."""


class Condition(IntEnum):
    """When a `jump` or a `break` is taken."""

    ALWAYS = 0
    SERIAL = 1
    SHUFFLED = 2
    LDPC = 3
    PASSED = 4
    NO_PARITY = 5
    LAST = 6


class Count(IntEnum):
    """Where a `loop` takes its number of passes from."""

    ITERATIONS = 0
    DECODERS = 1
    WINDOWS = 2
    BACKWARD = 3
    FORWARD = 4
    BOTH = 5
    LAYERS = 6
    ROUNDS = 7
    BEATS = 8
    SLOTS = 9
    PASSES = 10
    EARLY = 11


class CheckNode(IntEnum):
    """How a `sweep` finds, for each edge of a check, the least of the others."""

    TWO_MIN = 0
    FORWARD_BACKWARD = 1
    TREE_WAY = 2

    @classmethod
    def named(cls, check_node: str) -> "CheckNode":
        """Return the number of a check node as builds name it, such as "tree-way"."""
        return cls[check_node.upper().replace("-", "_")]


def _span(first: IntEnum, last: IntEnum) -> set[IntEnum]:
    return {member for member in type(first) if first <= member <= last}


_SHARED_OPCODES = _span(Opcode.NOP, Opcode.BREAK) - {Opcode.WAIT} | {Opcode.JUDGE, Opcode.CHECK}

# Whatever else a program uses on a frame of that kind is a fault.
TURBO_OPCODES = _SHARED_OPCODES | {Opcode.WAIT, Opcode.WALK} | _span(Opcode.REWIND, Opcode.BOTH)
LDPC_OPCODES = _SHARED_OPCODES | _span(Opcode.LAYER, Opcode.BEAT)
ANY_MATRIX_OPCODES = _SHARED_OPCODES | {
    Opcode.INJECT,
    Opcode.SWEEP,
    Opcode.GATHER,
    Opcode.DECIDE,
    Opcode.BEAT,
}
VITERBI_OPCODES = _SHARED_OPCODES - {Opcode.JUDGE, Opcode.CHECK} | {
    Opcode.OPEN,
    Opcode.FORWARD,
    Opcode.TURN,
    Opcode.BACKWARD,
}
TURBO_COUNTS = _span(Count.ITERATIONS, Count.BOTH)
LDPC_COUNTS = {Count.ITERATIONS} | _span(Count.LAYERS, Count.EARLY)
ANY_MATRIX_COUNTS = {Count.ITERATIONS, Count.BEATS, Count.SLOTS, Count.EARLY}
VITERBI_COUNTS = {Count.ITERATIONS, Count.FORWARD, Count.BACKWARD}
