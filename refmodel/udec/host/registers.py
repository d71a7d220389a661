"""The AXI4-Lite register map. docs/registers.md explains each register."""

from udec.host.assembler import Program
from udec.host.register_map import (
    ADDRESS_BITS,
    CAPACITY,
    COMMAND,
    CONTROL,
    DEFAULT_CYCLE_LIMIT,
    FEATURES,
    KERNEL,
    LDPC_CAPACITY,
    LDPC_WIDTHS,
    MAGIC,
    PROGRAM_COMMIT,
    READ,
    STATE,
    TABLE_CAPACITY,
    VERSIONS,
    VITERBI_CAPACITY,
    VITERBI_ENTRY,
    WIDTHS,
    WRITTEN,
    Register,
)

__all__ = [
    "ADDRESS_BITS",
    "CAPACITY",
    "COMMAND",
    "CONTROL",
    "DEFAULT_CYCLE_LIMIT",
    "FEATURES",
    "KERNEL",
    "LDPC_CAPACITY",
    "LDPC_WIDTHS",
    "MAGIC",
    "PROGRAM_COMMIT",
    "READ",
    "STATE",
    "TABLE_CAPACITY",
    "VERSIONS",
    "VITERBI_CAPACITY",
    "VITERBI_ENTRY",
    "WIDTHS",
    "WRITTEN",
    "Register",
    "program_writes",
]


def program_writes(program: Program | None) -> list[tuple[int, int]]:
    """List the (address, value) writes that load `program`; `None` restores the resident one.

    The core refuses them while `STATE.program_pending` shows that an earlier load still waits.
    """
    program = program or Program(())
    commit = PROGRAM_COMMIT.pack(
        length=len(program.words),
        ldpc_entry=program.ldpc_entry,
        any_matrix_entry=program.any_matrix_entry,
        version=program.version,
    )
    words = [(Register.PROGRAM + 4 * address, word) for address, word in enumerate(program.words)]
    entry = (int(Register.VITERBI_ENTRY), VITERBI_ENTRY.pack(address=program.viterbi_entry))
    return [*words, entry, (int(Register.PROGRAM_COMMIT), commit)]
