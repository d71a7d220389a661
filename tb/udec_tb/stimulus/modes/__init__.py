"""What the stimulus knows of each mode: a module for each, and one look-up."""

from typing import Any

from udec.codes import Code
from udec_tb.stimulus.modes.any_matrix import AnyMatrix
from udec_tb.stimulus.modes.mode import Mode
from udec_tb.stimulus.modes.qc_ldpc import QcLdpc
from udec_tb.stimulus.modes.turbo import Turbo
from udec_tb.stimulus.modes.viterbi import Viterbi

TURBO, QC_LDPC, ANY_MATRIX, VITERBI = Turbo(), QcLdpc(), AnyMatrix(), Viterbi()
MODES: tuple[Mode[Any], ...] = (TURBO, QC_LDPC, ANY_MATRIX, VITERBI)
"""In the order in which the trace port numbers them."""

BY_NAME = {name: mode for mode in MODES for name in mode.build_names}


def mode_of(code: Code) -> Mode[Any]:
    """Return the mode that decodes a code."""
    return BY_NAME[code.mode]
