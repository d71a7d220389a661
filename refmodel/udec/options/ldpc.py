"""The defaults of an LDPC frame, and the limits that a build puts on it."""

from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from fractions import Fraction
from typing import Any

import numpy as np

from udec.builds import DEFAULT_BUILD, Build
from udec.builds.bank_assignment import assign_banks
from udec.builds.partition import matrix_limits
from udec.codes import LdpcCode, ParityCheckCode, true_rate
from udec.codes.block_form import block_form, followers_of, has_block_form, masked_of
from udec.errors import UdecError
from udec.options.defaults import (
    LdpcRow,
    heard_rates,
    input_limit,
    ldpc_rows,
    ldpc_table,
    row_at,
    three_min_input_limit,
)
from udec.options.request import CheckNode, Options, StopRule, filled_in, stop_rule
from udec.support.arrays import Reals

WORD_WIDTHS: tuple[str, ...] = ("channel_bits", "posterior_bits", "message_bits")
LDPC_ITERATIONS = 10
SATELLITE_ITERATIONS = 25

SATELLITE_FAMILIES = ("dvb-s2-ldpc", "ccsds-ldpc", "ccsds-tc-ldpc")
_UNSCALED = LdpcRow(most_rate=1000, input_shift=0, scale=16, rounding=0)


@dataclass(frozen=True)
class LdpcSettings:
    """`Options` with every default filled in, for an LDPC code."""

    iterations: int
    scale: int
    rounding: int
    input_shift: int
    input_limit: int
    stop: StopRule
    soft: bool
    check_node: CheckNode = CheckNode.MIN_SUM


def settings(code: ParityCheckCode, options: Options, build: Build) -> LdpcSettings:
    """Fill in the defaults, whether or not the build holds the frame."""
    code.check_layers()
    node, row = _check_node(code, options, build), _UNSCALED
    if node is CheckNode.MIN_SUM:
        row = row_at(ldpc_rows(ldpc_table(code, build)), options.code_rate or true_rate(code))
    shift = row.input_shift if options.input_shift is None else options.input_shift
    is_satellite = code.family in SATELLITE_FAMILIES
    defaults = {
        "iterations": SATELLITE_ITERATIONS if is_satellite else LDPC_ITERATIONS,
        "scale": row.scale,
        # An offset keeps its size in coarser steps.
        "rounding": max(row.rounding, row.rounding >> max(0, shift - row.input_shift)),
        "input_shift": shift,
    }
    numbers = filled_in(options, defaults)
    clip = input_limit(code, numbers["scale"], numbers["rounding"], build)
    if node is CheckNode.THREE_MIN:
        clip = three_min_input_limit(build)
    numbers |= filled_in(options, {"input_limit": clip if clip < build.channel_max else 0})
    return LdpcSettings(
        **numbers, stop=stop_rule(code, options), soft=options.soft, check_node=node
    )


def _check_node(code: ParityCheckCode, options: Options, build: Build) -> CheckNode:
    """Whoever gives a scale or a rounding means min-sum."""
    is_scaled = options.scale is not None or options.rounding is not None
    if options.check_node is None:
        is_usual = is_for_the_engine(code, options, build) and not is_scaled
        return CheckNode.THREE_MIN if is_usual else CheckNode.MIN_SUM
    if options.check_node == CheckNode.THREE_MIN and is_scaled:
        raise UdecError("the three-min check node takes no scale or rounding; those are min-sum's")
    return CheckNode(options.check_node)


def is_for_the_engine(code: ParityCheckCode, options: Options, build: Build) -> bool:
    """Tell whether the build would give this frame to its block-parallel engine."""
    return build.has_engine and not options.force_table and has_block_form(code)


def on_the_engine(code: ParityCheckCode, options: Options, build: Build) -> ParityCheckCode:
    """Return the code as the engine takes it. With min-sum it must give the ring's values."""
    return block_form(code, reordered=_check_node(code, options, build) is CheckNode.THREE_MIN)


def floating_settings(code: ParityCheckCode, options: Options) -> dict[str, Any]:
    """Fill in the defaults of floating point, which are the default build's.

    Its rounding also has what fixed point loses, on average, by rounding down.
    """
    fixed = settings(code, replace(options, check_node=None), DEFAULT_BUILD)
    lost = sum((fixed.scale * m + fixed.rounding) % 16 for m in range(16)) // 16
    return asdict(fixed) | {"rounding": fixed.rounding - lost * (options.rounding is None)}


def code_rates(
    code: ParityCheckCode, llrs: Reals, _options: Options, _build: Build
) -> list[Fraction]:
    """Faint LLRs round to zero too, so only whole columns at the end count."""
    if not code.fewest_layers:
        return []
    heard = llrs.reshape(len(llrs), code.columns, code.z).any(axis=2)
    columns = code.columns - heard[:, ::-1].argmax(axis=1)
    return heard_rates(code, np.full(len(llrs), code.k), columns * code.z - len(code.punctured))


def limits(code: ParityCheckCode, options: Options, build: Build) -> Iterator[str]:
    """Name each limit of the build that the frame is over."""
    if isinstance(code, LdpcCode) and build.has_engine:
        yield from _engine_limits(code, options, build)
        return
    if options.check_node == CheckNode.THREE_MIN:
        yield "only the block-parallel engine has the three-min check node"
    if options.stop == StopRule.CRC16:
        yield "only the block-parallel engine checks a CRC16"
    yield from _LIMITS[code.mode](code, build)


def _engine_limits(code: LdpcCode, options: Options, build: Build) -> Iterator[str]:
    yield from _lifting_limit(code, build)
    if code.columns > build.max_columns:
        yield f"{code.columns} block columns are over {_places(build)}"
    if code.layers > build.max_rounds:
        yield f"{code.layers} layers are over its max_rounds of {build.max_rounds}"
    if len(code.edges) > build.max_circulants:
        yield f"{len(code.edges)} circulants are over its max_circulants of {build.max_circulants}"
    if (degree := code.row_degrees.max()) > build.max_degree:
        yield f"a row degree of {degree} is over its max_degree of {build.max_degree}"
    if len(unused := np.setdiff1d(np.arange(code.columns), code.edges[:, 1])):
        yield f"its engine needs an edge in every block column, and column {unused[0]} has none"
    stop = StopRule(options.stop)
    if (stop.is_crc or stop is StopRule.UNCHANGED) and followers_of(code)[
        code.information_columns[0]
    ]:
        yield f"its engine splits this code's circulants, and then has no {stop} stop; use parity"


def _places(build: Build) -> str:
    return f"the {build.max_columns} that its asips and column_slots allow"


def _lifting_limit(code: ParityCheckCode, build: Build) -> Iterator[str]:
    if code.z > build.max_lifting:
        yield f"Z = {code.z} is over its max_lifting of {build.max_lifting}"


def _ring_limits(code: LdpcCode, build: Build) -> Iterator[str]:
    if any(followers_of(code)) or masked_of(code):
        yield "its ring takes no interleaved columns"
        return
    if code.most_diagonals > 1:
        yield "its ring takes one diagonal in a block, so this code needs --force-table"
        return
    yield from _lifting_limit(code, build)
    places = _places(build)
    if (degree := code.row_degrees.max()) > build.max_columns:
        yield f"a row degree of {degree} is over {places}"
    if code.columns > build.max_columns:
        yield f"{code.columns} block columns are over {places}"
        rounds, some = code.layers, "at least "
    elif code.layers * build.column_slots > build.max_rounds:
        rounds, some = assign_banks(code, build).total_rounds, ""
    else:
        return  # No assignment can need more than that, so most codes are spared the search.
    if rounds > build.max_rounds:
        yield (
            f"its {code.layers} layers take {some}{rounds} rounds, but the message memory "
            f"has a max_rounds of {build.max_rounds}"
        )


_LIMITS: dict[str, Callable[[Any, Build], Iterator[str]]] = {
    "qc-ldpc": _ring_limits,
    "any-matrix-ldpc": matrix_limits,
}
