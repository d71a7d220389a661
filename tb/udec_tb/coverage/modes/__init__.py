"""The coverage that is a mode's own: a module for each, and one look-up.

A module has the mode's `OPCODES` and `COUNTS`, the `ERRORS` that only its frames can have, its
`points`, the `samples` of a decoded frame, and `classify`, which gives its family and size.
"""

from types import ModuleType
from typing import Any

from udec_tb.coverage.modes import any_matrix, qc_ldpc, turbo, viterbi
from udec_tb.stimulus.modes import ANY_MATRIX, QC_LDPC, TURBO, VITERBI
from udec_tb.stimulus.modes.mode import Mode

COVERAGE: dict[Mode[Any], ModuleType] = {
    TURBO: turbo,
    QC_LDPC: qc_ldpc,
    ANY_MATRIX: any_matrix,
    VITERBI: viterbi,
}
