"""The few base matrices from which the driver lifts every standard LDPC code."""

from dataclasses import dataclass
from functools import cache

from udec.codes import LdpcCode, all_codes
from udec.codes.tables import load_table
from udec_sim.driver.c_text import identifier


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
    largest = {
        "wimax-ldpc": {max(wimax["lifting_sizes"])},
        "nr-ldpc": {max(sizes) for sizes in load_table("nr-ldpc")["lifting_sets"]},
    }
    patterns: dict[tuple[str, bytes], int] = {}
    found = []
    for code in all_codes(variants=True):
        if isinstance(code, LdpcCode) and code.z in largest.get(code.family, {code.z}):
            size, _, rate = code.name.removeprefix(f"{code.family}-").partition("-")
            is_nr = code.family == "nr-ldpc"
            choice = size.removeprefix("bg") if is_nr else f"UDEC_RATE_{identifier(rate).upper()}"
            scaled = code.family == "wimax-ldpc" and rate not in modulo_rates
            support = (code.family, code.edges[:, :2].tobytes())
            pattern = patterns.setdefault(support, len(patterns) + 1)
            found.append(Matrix(code, choice, scaled, pattern))
    return tuple(found)


def at_every_rate(code: LdpcCode) -> list[LdpcCode]:
    """Return `code` with each number of layers that it can have."""
    if code.fewest_layers is None:
        return [code]
    most_sent = code.columns - code.punctured_columns
    fewest_sent = most_sent - code.layers + code.fewest_layers
    information = len(code.information_columns)
    return [code.at_rate(f"{information}/{sent}") for sent in range(fewest_sent, most_sent + 1)]
