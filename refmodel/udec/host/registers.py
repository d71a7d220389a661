"""The AXI4-Lite register map. docs/ports.md explains each register."""

from enum import IntEnum

from udec.host.assembler import Program
from udec.host.layout import Field, Layout

MAGIC = int.from_bytes(b"UDEC", "big")
ADDRESS_BITS = 12
DEFAULT_CYCLE_LIMIT = 1 << 26
"""More than the resident program needs for any frame, at 255 iterations on one ASIP."""


class Register(IntEnum):
    """Byte addresses."""

    MAGIC = 0x000
    VERSIONS = 0x004
    FEATURES = 0x008
    WIDTHS = 0x00C
    CAPACITY = 0x010
    LDPC_WIDTHS = 0x014
    LDPC_CAPACITY = 0x018
    COMMAND = 0x040
    STATE = 0x044
    CYCLE_LIMIT = 0x048
    PROGRAM_COMMIT = 0x04C
    FRAMES = 0x080
    FAILED_FRAMES = 0x084
    BUSY_CYCLES = 0x088
    PROGRAM = 0x800


VERSIONS = Layout("versions", (Field("control", 0, 8), Field("status", 8, 8), Field("isa", 16, 8)))
FEATURES = Layout(
    "features", (Field("modes", 0, 16), Field("asips", 16, 8), Field("beat_bytes", 24, 8))
)
WIDTHS = Layout(
    "widths",
    (Field("channel_bits", 0, 8), Field("extrinsic_bits", 8, 8), Field("max_window", 16, 8)),
)
CAPACITY = Layout("capacity", (Field("symbol_rows", 0, 16), Field("max_windows", 16, 16)))
LDPC_WIDTHS = Layout(
    "ldpc_widths",
    (Field("posterior_bits", 0, 8), Field("message_bits", 8, 8), Field("ldpc_lanes", 16, 8)),
)
LDPC_CAPACITY = Layout(
    "ldpc_capacity",
    (Field("max_lifting", 0, 16), Field("max_rounds", 16, 8), Field("column_slots", 24, 8)),
)
COMMAND = Layout("command", (Field("soft_reset", 0, 1),))
STATE = Layout("state", (Field("decoding", 0, 1), Field("program_pending", 1, 1)))
PROGRAM_COMMIT = Layout(
    "program_commit", (Field("length", 0, 8), Field("ldpc_entry", 8, 8), Field("version", 24, 8))
)

READ = (VERSIONS, FEATURES, WIDTHS, CAPACITY, LDPC_WIDTHS, LDPC_CAPACITY, STATE, PROGRAM_COMMIT)
WRITTEN = (COMMAND, PROGRAM_COMMIT)


def program_writes(program: Program | None) -> list[tuple[int, int]]:
    """List the (address, value) writes that load `program`; `None` restores the resident one.

    The core refuses them while `STATE.program_pending` shows that an earlier load still waits.
    """
    program = program or Program(())
    commit = PROGRAM_COMMIT.pack(
        length=len(program.words), ldpc_entry=program.ldpc_entry, version=program.version
    )
    words = [(Register.PROGRAM + 4 * address, word) for address, word in enumerate(program.words)]
    return [*words, (int(Register.PROGRAM_COMMIT), commit)]
