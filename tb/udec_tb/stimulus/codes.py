"""The codes that tests draw from: the standards', and a few of each kind that a user may make."""

from functools import cache

import numpy as np

from udec.builds import Build
from udec.codes import Code, SparseCode, all_codes
from udec.options import Options, as_configured, holds
from udec_tb.base.randomness import pick
from udec_tb.stimulus.convolutions import forms, random_held_convolution
from udec_tb.stimulus.modes import mode_of
from udec_tb.stimulus.trellises import random_turbo_code, trellis_shapes

# The ring holds few of these, and to it those are like any other matrix.
_FOR_THE_ENGINE = ("ccsds-ldpc", "ccsds-tc-ldpc")
_OWN_LENGTHS = (58, 91, 120, 149, 700, 1400)
_CONVOLUTIONAL_LENGTHS = (*range(17, 160, 11), *range(170, 1000, 119))
_TRELLIS_LENGTHS = (42, 57, 64, 75, 90, 101, 126, 149, 170, 233, 316, 501)


def irregular_matrix(
    rng: np.random.Generator, name: str, n: int, checks: int, degrees: tuple[int, int]
) -> SparseCode:
    """Draw each check's degree from that range, and then its bits. The rank is what it is."""
    sizes = rng.integers(*degrees, size=checks, endpoint=True)
    return SparseCode.from_rows(name, n, [rng.choice(n, size, replace=False) for size in sizes])


@cache
def _own_matrices() -> list[SparseCode]:
    return [
        irregular_matrix(np.random.default_rng(n), f"irregular-{n}", n, n // 2, (3, 8))
        for n in _OWN_LENGTHS
    ]


def _own_polynomials(build: Build) -> list[Code]:
    rng, shapes = np.random.default_rng(0), trellis_shapes(build)
    # What an ASIP holds of the most demanding trellis: a step in each row, and two table entries.
    steps = min(build.symbol_rows, build.max_windows * build.max_window, build.table_rows // 2)
    turbo = (k for k in _TRELLIS_LENGTHS if shapes and k < build.asips * steps)
    return [
        *(random_turbo_code(rng, build, pick(rng, shapes), k) for k in turbo),
        *(random_held_convolution(rng, build, k) for k in _CONVOLUTIONAL_LENGTHS if forms(build)),
    ]


def roomiest_options(build: Build) -> Options:
    """Return the options for the longest frames that a build holds in either schedule."""
    paired = build.asips // 2 * 2  # shuffled decoding has no use for an odd one
    return Options(asips=paired, window=build.max_window)


@cache
def codes_of(build: Build) -> tuple[Code, ...]:
    """Return the codes that the build holds, each as its core takes it."""
    options = roomiest_options(build)
    left_out = () if build.has_engine else _FOR_THE_ENGINE
    standard = (code for code in all_codes(variants=True) if code.family not in left_out)
    codes = [*standard, *_own_matrices(), *_own_polynomials(build)]
    configured = (as_configured(code, options, build) for code in codes)
    worthwhile = (code for code in configured if mode_of(code).is_worth_the_time(code))
    return tuple(code for code in worthwhile if holds(code, options, build))
