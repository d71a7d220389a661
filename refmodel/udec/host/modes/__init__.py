"""A module for each mode, with its control words, its table and its timing."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol

from udec.builds import Build
from udec.host.formats import Mode
from udec.host.modes import any_matrix, block_parallel, qc_ldpc, turbo, viterbi
from udec.host.stages import FrameTiming
from udec.host.table import Table


class Compiler(Protocol):
    """What each module has. `code` and `settings` are those of its mode."""

    def words(self, code: Any, settings: Any, build: Build, /) -> Iterable[int]:
        """Return the words of a control packet after the first two."""

    def packet_length(self, packet: Sequence[int], /) -> int | None:
        """Return how long a packet that starts so must be, or None if it is too short to tell."""

    def timing(self, code: Any, settings: Any, build: Build, /) -> FrameTiming:
        """Time a frame, but for the cycle that each word of its packet takes."""


COMPILERS: dict[int, Compiler] = {
    Mode.BINARY_TURBO: turbo,
    Mode.DOUBLE_BINARY_TURBO: turbo,
    Mode.QC_LDPC: qc_ldpc,
    Mode.ANY_MATRIX_LDPC: any_matrix,
    Mode.CONVOLUTIONAL: viterbi,
}
TABLES: dict[int, Callable[[Any, Any, Build], Table | None]] = {
    Mode.BINARY_TURBO: turbo.table,
    Mode.DOUBLE_BINARY_TURBO: turbo.table,
    Mode.ANY_MATRIX_LDPC: any_matrix.table,
}
"""The modes that may have a table."""


def compiler_of(mode: int, build: Build) -> Compiler:
    """Return the module for a mode's frames on a build."""
    return block_parallel if mode == Mode.QC_LDPC and build.has_engine else COMPILERS[mode]
