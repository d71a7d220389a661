"""The defaults of an LDPC frame, and the limits that a build puts on the ring."""

from dataclasses import dataclass

from udec.builds import Build
from udec.codes import LdpcCode, SparseCode
from udec.dealing import deal
from udec.errors import UdecError
from udec.options.request import Options, StopRule, filled_in, stop_rule

LDPC_DEFAULTS = {"iterations": 10, "scale": 16, "rounding": -16, "input_shift": 1}


@dataclass(frozen=True)
class LdpcSettings:
    """`Options` with every default filled in, for an LDPC code."""

    iterations: int
    scale: int
    rounding: int
    input_shift: int
    stop: StopRule
    soft: bool


def ldpc_settings(code: LdpcCode | SparseCode, options: Options) -> LdpcSettings:
    """Fill in the defaults, none of which depends on a build."""
    if isinstance(code, LdpcCode) and (degrees := code.row_degrees).min() < 2:
        raise UdecError(
            f"{code.name} cannot be decoded: every layer needs at least 2 edges, "
            f"but layer {degrees.argmin()} has {degrees.min()}"
        )
    numbers = filled_in(code, options, LDPC_DEFAULTS)
    return LdpcSettings(**numbers, stop=stop_rule(code, options), soft=options.soft)


def ring_limit(code: LdpcCode, build: Build) -> str | None:
    """Name the limit of the build that a quasi-cyclic code is over, if any."""
    if code.z > build.max_lifting:
        return f"Z = {code.z} is over its max_lifting of {build.max_lifting}"
    places = f"the {build.max_columns} that its asips and column_slots allow"
    if (degree := code.row_degrees.max()) > build.max_columns:
        return f"a row degree of {degree} is over {places}"
    if code.columns > build.max_columns:
        return f"{code.columns} block columns are over {places}"
    # No dealing can need more than this, so most codes are spared the search.
    if code.layers * build.column_slots <= build.max_rounds:
        return None
    if (rounds := deal(code, build).total_rounds) > build.max_rounds:
        return (
            f"its {code.layers} layers take {rounds} rounds, but the message memory "
            f"has a max_rounds of {build.max_rounds}"
        )
    return None
