"""Reads a frame's control packet as the core does: a module for each mode, and one look-up.

The rules are those of docs/integration.md and docs/tables.md.
"""

from collections.abc import Sequence

from udec.builds import MODES, Build
from udec.host import Error, formats
from udec.host.formats import HEADER, Mode
from udec_tb.vip.modes.any_matrix import AnyMatrixRequest
from udec_tb.vip.modes.block_parallel import BlockParallelRequest
from udec_tb.vip.modes.qc_ldpc import QcLdpcRequest
from udec_tb.vip.modes.request import Request, require
from udec_tb.vip.modes.turbo import TurboRequest
from udec_tb.vip.modes.viterbi import ViterbiRequest

_REQUESTS: dict[int, type[Request]] = {
    Mode.BINARY_TURBO: TurboRequest,
    Mode.DOUBLE_BINARY_TURBO: TurboRequest,
    Mode.QC_LDPC: QcLdpcRequest,
    Mode.ANY_MATRIX_LDPC: AnyMatrixRequest,
    Mode.CONVOLUTIONAL: ViterbiRequest,
}


def read_request(words: Sequence[int], build: Build) -> Request:
    """Read a packet, or raise `RefusalError` with its first fault."""
    header = HEADER.unpack(words[0])
    require(header["version"] == formats.CONTROL_VERSION, Error.VERSION)
    require(header["mode"] in _REQUESTS, Error.MODE)
    built = [Mode.named(name) for name in MODES if name in build.modes]
    require(header["mode"] in built, Error.MODE_ABSENT)
    mode = Mode(header["mode"])
    kind = BlockParallelRequest if mode is Mode.QC_LDPC and build.has_engine else _REQUESTS[mode]
    return kind(mode, words[1:], build)
