"""The defaults of a convolutional frame, and the limits that a build puts on it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import ceil
from typing import Any, ClassVar

import numpy as np

from udec.builds import Build
from udec.codes import ConvolutionalCode, Termination
from udec.codes.ambiguity import is_ambiguous, is_ambiguous_if_wrapped
from udec.errors import UdecError
from udec.options.request import (
    RANGES,
    STEP_MULTIPLE,
    Options,
    Start,
    StopRule,
    filled_in,
    stop_rule,
)
from udec.support.arrays import Reals, for_each

WORD_WIDTHS: tuple[str, ...] = ("channel_bits",)
VITERBI_LLR_BITS = 6
"""A channel value of fewer bits takes a larger input shift. Any takes at least 1."""

# A shorter block would spend most of its time on the overlaps.
SHORTEST_DEFAULT_BLOCK = 64
# Paths merge within about this many register lengths, over 1 - rate.
_MERGING = Fraction(10, 3)
SPARE_SURVIVOR_ROWS = 4
STATES_IN_A_ROW = 64  # of the survivor memory, for each of two steps
MOST_STATES = 256
_PUNCTURED_RATES = tuple(Fraction(k, k + 1) for k in (8, 7, 5, 3, 2))
_STRETCH = 96  # steps: long enough that faint LLRs, rounded to zero, do not look like puncturing


@dataclass(frozen=True)
class ViterbiSettings:
    """`Options` with every default filled in, for one convolutional code on one build."""

    block: int
    warm_up: int
    depth: int
    input_shift: int
    start: Start | None

    input_limit: ClassVar[int] = 0
    iterations: ClassVar[int] = 1
    stop: ClassVar[StopRule] = StopRule.NONE
    soft: ClassVar[bool] = False


def settings(code: ConvolutionalCode, options: Options, build: Build) -> ViterbiSettings:
    """Fill in the defaults, whether or not the build holds the frame."""
    _check_options(code, options)
    if is_ambiguous_if_wrapped(code):
        raise UdecError(
            f"{_named(code)} is undecodable by the core, which wraps round the frame: with its "
            "puncturing cut short, several paths fit even without noise; use a multiple of "
            f"{len(code.patterns[0])} bits, or the float back end, which tries every start state"
        )
    return _filled_in(code, options, build)


def floating_settings(code: ConvolutionalCode, options: Options) -> dict[str, Any]:
    """Fill in the defaults of floating point."""
    _check_options(code, options)
    return {"start": start_state(code, options)}


def code_rates(
    code: ConvolutionalCode, llrs: Reals, options: Options, build: Build
) -> list[Fraction]:
    """A longer overlap is taken only as far as the build has room for it."""
    if code.rate:
        return []
    highest = _highest_rates(code, llrs)

    @cache
    def held(own: Fraction) -> Fraction:
        lower = (rate for rate in _PUNCTURED_RATES if rate <= own)
        fit = (r for r in lower if not any(limits(code, replace(options, code_rate=r), build)))
        return next(fit, code.nominal_rate)

    return for_each(held, highest)


def _highest_rates(code: ConvolutionalCode, llrs: Reals) -> list[Fraction]:
    """Return the rate of each frame's most punctured stretch, for DAB changes it within a frame."""
    steps = min(_STRETCH, code.steps)
    stretches = llrs[:, : code.steps // steps * steps * code.outputs]
    by_stretch = (stretches != 0).reshape(len(llrs), code.steps // steps, steps * code.outputs)
    heard = by_stretch.view(np.uint8).sum(axis=2, dtype=np.uint16)
    # A stretch with fewer values than steps is a gap, which no overlap can mend.
    fewest = np.where(heard >= steps, heard, steps * code.outputs).min(axis=1)
    # A stretch that is not whole periods may have a value too many.
    return for_each(lambda count: Fraction(steps, max(count - 1, 1)), fewest.tolist())


def _check_options(code: ConvolutionalCode, options: Options) -> None:
    """Refuse what no Viterbi decoder here can give, on any build."""
    stop_rule(code, options)
    if options.soft:
        raise UdecError(f"{code.name} has no soft output: the Viterbi decoder gives only bits")
    known_start = start_state(code, options) is Start.ZERO
    if is_ambiguous(code, known_start=known_start):
        remedy = "use another length or a lower rate"
        if not is_ambiguous(code, known_start=True):
            remedy = "use a longer frame, or the option start = zero if the encoder was reset"
        raise UdecError(
            f"{_named(code)} is undecodable: even without noise, its {code.n} bits fit more than "
            f"one message{'' if known_start else ' and start state'}; {remedy}"
        )


def start_state(code: ConvolutionalCode, options: Options) -> Start | None:
    """Return what the decoder may take the encoder's first state to be; None if tail-biting."""
    if code.termination is Termination.TAIL_BITING:
        return None
    usual = Start.UNKNOWN if code.termination is Termination.CONTINUOUS else Start.ZERO
    return Start(options.start or usual)


def _filled_in(code: ConvolutionalCode, options: Options, build: Build) -> ViterbiSettings:
    overlap = default_overlap(code, options.code_rate)
    shift = max(1, VITERBI_LLR_BITS - build.channel_bits)
    numbers = filled_in(options, {"input_shift": shift, "warm_up": overlap, "depth": overlap})
    longest = _longest_block(code, numbers["warm_up"], numbers["depth"], build)
    block = options.block or _default_block(code, longest, build)
    return ViterbiSettings(block=block, start=start_state(code, options), **numbers)


def default_overlap(code: ConvolutionalCode, code_rate: float | Fraction | None = None) -> int:
    """Return the default warm-up and depth. Punctured paths take longer to differ."""
    rate = Fraction(code_rate or code.nominal_rate).limit_denominator()
    redundancy, most = 1 - max(rate, Fraction(1, 2)), RANGES["depth"][1]
    if not redundancy:
        return most
    return min(most, _rounded_up(_MERGING * (code.constraint_length - 1) / redundancy))


def limits(code: ConvolutionalCode, options: Options, build: Build) -> Iterator[str]:
    """Name each limit of the build that the frame is over."""
    for what, value, key in (
        ("a constraint length of {} is", code.constraint_length, "max_constraint"),
        ("{} outputs are", code.outputs, "max_outputs"),
    ):
        if value > (most := getattr(build, key)):
            yield f"{what.format(value)} over its {key} of {most}; use {key} = {value}"
    if code.termination is Termination.TAIL_BITING and code.k > _steps_held(code, build):
        yield (
            f"a tail-biting frame cannot stream, and its {code.k} steps are over the "
            f"{_steps_held(code, build)} that an ASIP holds; use a larger symbol_rows"
        )
    yield from _block_limits(code, _filled_in(code, options, build), build)


def _named(code: ConvolutionalCode) -> str:
    return f"{code.name} at rate {code.rate}" if code.rate else code.name


def _block_limits(
    code: ConvolutionalCode, settings: ViterbiSettings, build: Build
) -> Iterator[str]:
    block, warm_up, depth = settings.block, settings.warm_up, settings.depth
    longest = _longest_block(code, warm_up, depth, build)
    shorter = f"a block of at most {longest}" if longest > 0 else "a smaller depth"
    if block + depth > (most := _survivor_steps(code, build)):
        yield (
            f"a block of {block} and a depth of {depth} are over the {most} steps of survivors "
            f"that an ASIP holds; use {shorter}, or a larger survivor_rows"
        )
    if block > (most := 2 * build.symbol_rows):
        yield (
            f"a block of {block} is over the {most} decisions that an ASIP holds; "
            f"use {shorter}, or a larger symbol_rows"
        )
    if code.termination is not Termination.TAIL_BITING:
        if warm_up + block + depth > (most := _steps_held(code, build)):
            yield (
                f"a warm-up of {warm_up}, a block of {block} and a depth of {depth} are over the "
                f"{most} steps that an ASIP holds; use {shorter}, a shorter warm-up, "
                "or a larger symbol_rows"
            )
    elif code.k > build.asips * block:
        enough = _rounded_up(Fraction(code.k, build.asips))
        larger = "symbol_rows" if enough > 2 * build.symbol_rows else "survivor_rows"
        remedy = f"a block of at least {enough}" if enough <= longest else f"a larger {larger}"
        yield (
            f"a tail-biting frame cannot stream, and its {code.k} bits are over {build.asips} "
            f"blocks of {block}, one for each ASIP; use {remedy}"
        )


def _default_block(code: ConvolutionalCode, longest: int, build: Build) -> int:
    """The ASIPs decode a block each at a time. Take the fewest such parts, and share evenly."""
    longest = max(longest, STEP_MULTIPLE)  # if none fits, the limits will say why
    blocks = build.asips * ceil(code.k / (build.asips * longest))
    if code.termination is Termination.TAIL_BITING and blocks > build.asips:
        return longest
    return max(_rounded_up(Fraction(code.k, blocks)), min(SHORTEST_DEFAULT_BLOCK, longest))


def _longest_block(code: ConvolutionalCode, warm_up: int, depth: int, build: Build) -> int:
    """Return the longest block that the memories hold, which is not positive if there is none."""
    limits = [RANGES["block"][1], _survivor_steps(code, build) - depth, 2 * build.symbol_rows]
    if code.termination is not Termination.TAIL_BITING:
        limits.append(_steps_held(code, build) - warm_up - depth)
    return min(limits) // STEP_MULTIPLE * STEP_MULTIPLE


def _survivor_steps(code: ConvolutionalCode, build: Build) -> int:
    """A code with more states than a row has is decoded as one of the most states."""
    rows_for_two_steps = 1 if code.states <= STATES_IN_A_ROW else MOST_STATES // STATES_IN_A_ROW
    return 2 * (build.survivor_rows // rows_for_two_steps - SPARE_SURVIVOR_ROWS)


def _steps_held(code: ConvolutionalCode, build: Build) -> int:
    """A row of the frame buffer has eight values, and a step takes two of them or four."""
    return build.symbol_rows * (4 if code.outputs == 2 else 2)


def _rounded_up(steps: Fraction) -> int:
    return ceil(steps / STEP_MULTIPLE) * STEP_MULTIPLE
