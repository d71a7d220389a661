"""The codes that tests draw from: the standards', and a few of each kind that a user may make."""

from functools import cache

import numpy as np

from udec.builds import Build
from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode, TurboCode, all_codes
from udec.options import Options, as_configured, holds
from udec_tb.base.randomness import pick
from udec_tb.stimulus.convolutions import forms, random_held_convolution
from udec_tb.stimulus.trellises import has_own_trellis, random_turbo_code, trellis_shapes

CONVOLUTIONAL, OWN_TRELLIS = "convolutional", "own-trellis"

# Both sides of each change in the interleaver's rule, and a few lengths between, odd and even.
_UMTS_EDGES = (40, 53, 70, 159, 200, 333, 480, 530, 1000, 2280, 2480, 3160, 3210, 4094, 5113)
_OWN_LENGTHS = (58, 91, 120, 149, 700, 1400)
_MOST_EDGES = 10_000
"""A longer table takes minutes to simulate, and is left to the tests that name its code."""
_MOST_CONVOLUTIONAL_BITS = 4000
_CONVOLUTIONAL_LENGTHS = (*range(17, 160, 11), *range(170, 1000, 119))
_TRELLIS_LENGTHS = (42, 57, 64, 75, 90, 101, 126, 149, 170, 233, 316, 501)


def class_of(code: Code) -> type[Code]:
    """Return the public class of a code, which says how the core decodes it."""
    kinds = (TurboCode, LdpcCode, SparseCode, ConvolutionalCode)
    return next(kind for kind in kinds if isinstance(code, kind))


def family_of(code: Code) -> str:
    """Name a code's standard. Those that bring their polynomials are grouped by kind."""
    if isinstance(code, ConvolutionalCode):
        return CONVOLUTIONAL
    return OWN_TRELLIS if has_own_trellis(code) else code.family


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


def _worth_the_time(code: Code) -> bool:
    if isinstance(code, ConvolutionalCode):
        return code.k <= _MOST_CONVOLUTIONAL_BITS
    if isinstance(code, SparseCode):
        return code.edge_count <= _MOST_EDGES
    return code.family != "umts-turbo" or not {code.k, code.k - 1}.isdisjoint(_UMTS_EDGES)


def roomiest_options(build: Build) -> Options:
    """Return the options with which a build holds the longest frames."""
    return Options(asips=build.asips, window=build.max_window)


@cache
def codes_of(build: Build) -> tuple[Code, ...]:
    """Return the codes that the build holds, each as its core takes it."""
    options = roomiest_options(build)
    codes = [*all_codes(variants=True), *_own_matrices(), *_own_polynomials(build)]
    configured = filter(_worth_the_time, (as_configured(code, options, build) for code in codes))
    return tuple(code for code in configured if holds(code, options, build))
