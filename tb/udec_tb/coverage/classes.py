"""Sorts codes and frames into the classes that coverage points name."""

from functools import cache

import numpy as np

from udec.builds import Build
from udec.codes import Code, ConvolutionalCode, SparseCode, TurboCode
from udec.options import RANGES, Schedule
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.codes import CONVOLUTIONAL
from udec_tb.stimulus.geometry import Cut
from udec_tb.stimulus.maker import LONG, MEDIUM, SHORT, usable_codes
from udec_tb.stimulus.matrices import MATRIX_TRAITS

LDPC, ANY_MATRIX = "qc-ldpc", "any-matrix-ldpc"
LAYERED, ONE_PASS = "layered", "one pass"
"""What an LDPC frame and a convolutional frame have for a schedule."""

SIZES = {"short": SHORT, "medium": MEDIUM, "long": LONG}
OPTION_ENDS = {name: RANGES[name] for name in ("scale", "rounding", "input_shift", "input_limit")}


@cache
def standard_codes(build_source: str) -> tuple[Code, ...]:
    """Return every code of a build that tests draw from."""
    return tuple(usable_codes(RunSettings(build_source)))


def size_class(code: Code) -> str:
    """Name the first round that would admit a code."""
    return next(name for name, limits in SIZES.items() if limits.admits(code))


def size_class_of_bits(k: int) -> str:
    """Name the size class of a turbo or convolutional code."""
    return next(name for name, limits in SIZES.items() if k <= limits.most_turbo_bits)


def kind_of(mode: str) -> str:
    """Name the part of the instruction set that a mode uses."""
    return {LDPC: "LDPC", ANY_MATRIX: "any matrix", CONVOLUTIONAL: mode}.get(mode, "turbo")


def schedules(code: Code) -> list[str]:
    """Name the schedules that a code can have."""
    if isinstance(code, TurboCode):
        return list(Schedule)
    return [ONE_PASS if isinstance(code, ConvolutionalCode) else LAYERED]


def remainders(cut: Cut) -> tuple[str, str]:
    """Say how a sub-block divides into windows, and how a frame divides into sub-blocks."""
    left_over = cut.sub_block % cut.window if cut.sub_block > cut.window else None
    windows = {None: "one window", 0: "whole windows", 1: "one symbol over"}
    sub_blocks = "equal sub-blocks"
    if cut.windows(cut.last_sub_block) < cut.windows(cut.sub_block):
        sub_blocks = "last sub-block a window short"
    elif cut.last_sub_block < cut.sub_block:
        sub_blocks = "last sub-block shorter"
    return windows.get(left_over, "some symbols over"), sub_blocks


def matrix_traits(code: SparseCode, build: Build) -> set[str]:
    """Name the corners of `MATRIX_TRAITS` that a matrix is in."""
    degrees, columns = (
        code.row_degrees,
        np.bincount(code.edge_bits.ravel(), minlength=code.mother_n),
    )
    holds = (
        degrees.min() == 1,
        degrees.max() == build.max_window,
        (columns[code.information_positions] == 0).any(),
        (columns == 1).any(),
        code.k > code.mother_n - len(degrees),
        len(degrees) < build.asips,
    )
    return {trait for trait, held in zip(MATRIX_TRAITS, holds, strict=True) if held}


def runs(z: int, build: Build) -> tuple[str, str]:
    """Say how a layer's checks divide into runs of lanes."""
    last_run = (z - 1) % build.ldpc_lanes + 1
    return "one run" if z == last_run else "several runs", f"{last_run} in the last"
