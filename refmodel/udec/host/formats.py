"""The words on the control and status streams. docs/integration.md explains each field."""

from enum import IntEnum

from udec.host.layout import Field, Layout
from udec.options import RANGES, LdpcSettings, TurboSettings

CONTROL_VERSION = 1
STATUS_VERSION = 1

ADDRESS_LANES = 2
"""A binary symbol holds two bits, each with its own interleaver address."""

MAX_STEPS = 4
"""The longest period of second differences that an address generator holds."""

LEAST_DEPTH, MAX_OVERLAP = RANGES["depth"]
"""Of a Viterbi block: a traceback that covers any tail, and the longest of it or a warm-up."""


class Mode(IntEnum):
    """The kind of code, and with it the rest of the control packet and the order of the LLRs."""

    BINARY_TURBO = 1
    DOUBLE_BINARY_TURBO = 2
    QC_LDPC = 3
    ANY_MATRIX_LDPC = 4
    CONVOLUTIONAL = 5

    @classmethod
    def named(cls, mode: str) -> "Mode":
        """Return the number of a mode as codes and builds name it, such as "qc-ldpc"."""
        return cls[mode.upper().replace("-", "_")]


class Piece(IntEnum):
    """In place of a mode, these mark a control packet that brings a table and no frame."""

    OPENING = 0xF0
    MORE = 0xF1


class Check(IntEnum):
    """The check that may end decoding early."""

    NONE = 0
    PARITY = 1
    CRC24A = 2
    CRC24B = 3
    UNCHANGED = 4
    CRC16 = 5


class Ending(IntEnum):
    """How a convolutional code's trellis ends."""

    ZERO_TAIL = 0
    UNTERMINATED = 1
    TAIL_BITING = 2

    @classmethod
    def of(cls, termination: str) -> "Ending":
        """Return the ending of a code's termination. A piece of a stream just stops."""
        return {"zero-tail": cls.ZERO_TAIL, "tail-biting": cls.TAIL_BITING}.get(
            termination, cls.UNTERMINATED
        )


class Error(IntEnum):
    """Why a frame gave no decisions."""

    NONE = 0
    VERSION = 1
    MODE = 2
    MODE_ABSENT = 3
    LENGTH = 4
    OPTION = 5
    INTERLEAVER = 6
    CONTROL_SHORT = 7
    CONTROL_LONG = 8
    LLR_SHORT = 9
    LLR_LONG = 10
    LLR_KEEP = 11
    PROGRAM = 12
    TIMEOUT = 13
    MATRIX = 14
    TABLE = 15
    TRELLIS = 16


class Stop(IntEnum):
    """Why decoding ended."""

    ERROR = 0
    LIMIT = 1
    PASSED = 2
    """The parity checks, or the CRC."""
    UNCHANGED = 3


HEADER = Layout("header", Field("frame_id", 0, 16), Field("mode", 16, 8), Field("version", 24, 8))
FRAME = Layout(
    "frame", Field("length", 0, 20), Field("iterations", 20, 8), Field("input_shift", 28, 3)
)
SCHEDULE = Layout(
    "schedule",
    Field("sub_block", 0, 16),
    Field("window", 16, 8),
    Field("shuffled", 24, 1),
    Field("from_table", 25, 1),
    Field("one_parity", 26, 1),
    Field("bit_level", 27, 1),
    Field("own_trellis", 28, 1),
)
EXCHANGE = Layout(
    "exchange",
    Field("scale", 0, 5),
    Field("limit_low", 5, 3),
    Field("rounding", 8, 8, signed=True),
    Field("swap", 16, 2),
    Field("three_min", 18, 1),
    Field("last_step_0", 20, 2),
    Field("last_step_1", 22, 2),
    Field("check", 24, 4),
    Field("soft", 28, 1),
    Field("limit_high", 29, 3),
)
"""The option `input_limit` is {limit_high, limit_low}: the word has no six free bits in a row."""


LANES = Layout("lanes", Field("lane_0", 0, 16), Field("lane_1", 16, 16))

RECURRENCE_WORDS = 2 + MAX_STEPS
"""For each component decoder: the first address, the first difference, then the steps."""

TURBO_PACKET = (HEADER, FRAME, SCHEDULE, EXCHANGE, *[LANES] * (2 * RECURRENCE_WORDS))

TRELLIS = Layout(
    "trellis",
    Field("feedback", 0, 5),
    Field("parity_0", 5, 5),
    Field("parity_1", 10, 5),
    Field("parity_2", 15, 5),
    Field("b_taps", 20, 4),
    Field("unsent", 24, 3),
    Field("joint_tail", 27, 1),
)
"""With `own_trellis`, this word comes between `EXCHANGE` and the rest of a turbo packet."""

CONVOLUTION = Layout(
    "convolution",
    Field("constraint_length", 0, 4),
    Field("outputs", 4, 3),
    Field("ending", 8, 2),
    Field("unknown_start", 10, 1),
    Field("inverted", 12, 4),
)
BLOCKS = Layout("blocks", Field("block", 0, 16), Field("warm_up", 16, 8), Field("depth", 24, 8))
GENERATORS = Layout("generators", Field("first", 0, 9), Field("second", 16, 9))

CONVOLUTIONAL_PACKET = (HEADER, FRAME, CONVOLUTION, BLOCKS, GENERATORS, GENERATORS)

MATRIX = Layout("matrix", Field("lifting", 0, 16), Field("columns", 16, 8), Field("layers", 24, 8))
_PLACE = (Field("node", 0, 8), Field("bank", 8, 4), Field("slot", 12, 4))
COLUMN = Layout("column", *_PLACE, Field("information", 16, 1), Field("followers", 17, 8))
EDGE = Layout(
    "edge",
    *_PLACE,
    Field("shift", 16, 12),
    Field("ends_round", 28, 1),
    Field("ends_layer", 29, 1),
    Field("masked", 30, 1),
)

LDPC_PREAMBLE = (HEADER, FRAME, MATRIX, EXCHANGE)
"""A `COLUMN` word for each block column follows, and then an `EDGE` word for each circulant."""

TABLE = Layout("table", Field("table_id", 0, 32))
SHARES = Layout("shares", Field("sub_block", 0, 16), Field("edges", 16, 16))
CODEWORD = Layout("codeword", Field("llrs", 0, 20))

TABLE_TURBO_PACKET = (HEADER, FRAME, SCHEDULE, EXCHANGE, TABLE)
ANY_MATRIX_PACKET = (HEADER, FRAME, SHARES, EXCHANGE, TABLE, CODEWORD)

PIECE = Layout("piece", Field("rows", 0, 16), Field("piece", 16, 8), Field("version", 24, 8))
CONTENTS = Layout(
    "contents", Field("length", 0, 20), Field("mode", 20, 8), Field("shuffled", 28, 1)
)
STOP = Layout(
    "stop",
    Field("slot", 0, 16),
    Field("used", 16, 1),
    Field("checked", 17, 1),
    Field("ends_check", 18, 1),
    Field("first", 19, 1),
    Field("last", 20, 1),
    Field("reported", 21, 1),
    Field("node", 22, 6),
)

TABLE_OPENING = (PIECE, CONTENTS, SHARES, TABLE)
"""Entries follow, here or after a `PIECE` word of their own: `LANES` words, or `STOP` words."""

IDENTITY = Layout(
    "identity", Field("frame_id", 0, 16), Field("error", 16, 8), Field("version", 24, 8)
)
OUTCOME = Layout(
    "outcome",
    Field("iterations", 0, 8),
    Field("stop", 8, 4),
    Field("checked", 12, 1),
    Field("passed", 13, 1),
)
CLIPS = Layout("clips", Field("clipped", 0, 24))
EFFORT = Layout("effort", Field("cycles", 0, 32))

STATUS_PACKET = (IDENTITY, OUTCOME, CLIPS, EFFORT)


def exchange_word(settings: TurboSettings | LdpcSettings) -> int:
    """Pack the options that every mode with iterations has."""
    high, low = divmod(settings.input_limit, 1 << EXCHANGE["limit_low"].width)
    return EXCHANGE.pack(
        limit_high=high,
        limit_low=low,
        scale=settings.scale,
        rounding=settings.rounding,
        check=Check[settings.stop.name],
        soft=settings.soft,
    )
