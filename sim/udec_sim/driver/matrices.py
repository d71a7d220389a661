"""The few base matrices from which the driver lifts every standard LDPC code."""

from dataclasses import dataclass
from functools import cache
from typing import cast

from udec.codes import LdpcCode
from udec.codes.block_form import block_form
from udec.codes.ccsds_ldpc import ccsds_ldpc_codes, ccsds_tc_ldpc_codes
from udec.codes.ldpc_standards import (
    dtmb_ldpc_codes,
    dvb_s2_ldpc_codes,
    nr_ldpc_codes,
    wifi_ldpc_codes,
    wimax_ldpc_codes,
)
from udec.codes.tables import load_table
from udec_sim.driver.c_text import identifier

_UNNAMED_RATES = {"ccsds-ldpc": "7/8", "ccsds-tc-ldpc": "1/2"}


@dataclass(frozen=True)
class Matrix:
    """A matrix at its largest Z.

    choice: what a caller selects it by, in C: a rate, or the number of NR's base graph.
    scaled: a smaller Z scales the shifts down, rather than taking them modulo Z.
    pattern: from 1 up, and equal for matrices that differ in their shifts only.
    """

    code: LdpcCode
    choice: str
    scaled: bool
    pattern: int


@cache
def matrices() -> tuple[Matrix, ...]:
    """Return the matrices, family by family."""
    wimax = load_table("wimax-ldpc")
    modulo_rates = {entry["rate"] for entry in wimax["codes"] if entry.get("modulo")}
    nr_liftings = {max(sizes) for sizes in load_table("nr-ldpc")["lifting_sets"]}
    patterns: dict[tuple[str, bytes], int] = {}

    def matrix(code: LdpcCode, choice: str = "", *, scaled: bool = False) -> Matrix:
        pattern = patterns.setdefault((code.family, code.edges[:, :2].tobytes()), len(patterns) + 1)
        choice = choice or f"UDEC_RATE_{identifier(_rate(code)).upper()}"
        return Matrix(code, choice, scaled, pattern)

    longest = (code for code in wimax_ldpc_codes() if code.z == max(wimax["lifting_sizes"]))
    graphs = (code for code in nr_ldpc_codes() if code.z in nr_liftings)
    return (
        *(matrix(code, scaled=_rate(code) not in modulo_rates) for code in longest),
        *map(matrix, wifi_ldpc_codes()),
        *(matrix(code, code.name.split("-")[2].removeprefix("bg")) for code in graphs),
        *map(matrix, dtmb_ldpc_codes()),
    )


@cache
def forms() -> tuple[Matrix, ...]:
    """Return the codes that are listed in block form. One that no ring takes has pattern 0."""
    listed, pattern = [], max(matrix.pattern for matrix in matrices())
    for code in (*dvb_s2_ldpc_codes(), *ccsds_ldpc_codes(), *ccsds_tc_ldpc_codes()):
        form = cast(LdpcCode, block_form(code))
        is_plain = form is code and form.most_diagonals == 1
        pattern += is_plain
        rate = code.name.rpartition("-")[2] if "/" in code.name else _UNNAMED_RATES[code.family]
        listed.append(Matrix(form, f"UDEC_RATE_{identifier(rate)}", False, pattern * is_plain))
    return tuple(listed)


def _rate(code: LdpcCode) -> str:
    return code.name.split("-", 3)[3]


def at_every_rate(code: LdpcCode) -> list[LdpcCode]:
    """Return `code` with each number of layers that it can have."""
    return [code.at_rate(rate) for rate in code.rates.values()] if code.fewest_layers else [code]
