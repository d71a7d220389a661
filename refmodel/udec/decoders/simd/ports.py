"""Moves bytes between frames, [frame, position], and lanes, [position, lane]."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.channel import PORT_MAX, PORT_STEPS_PER_UNIT, to_port
from udec.decoders.simd.vector import (
    TILE,
    cast,
    filled,
    negated_where,
    numbers,
    rows,
    skip,
    transpose_tile,
    zeros,
)
from udec.support.arrays import Flags, Integers, Quantised, Singles
from udec.support.jit import jit

_LANES = 16  # a decoder has a multiple of this


def quantised(llrs: NDArray[Any]) -> Quantised:
    """Do as `to_port`, in one pass if the LLRs are in single precision, as a sweep's are."""
    if llrs.dtype != np.float32 or np.isnan(llrs.min(initial=0)):
        return to_port(llrs)
    port_llrs = np.empty(llrs.shape, np.int8)
    _round(np.require(llrs, requirements=["C", "W"]).ravel(), port_llrs.ravel())
    return port_llrs


@jit
def _round(llrs: Singles, port_llrs: Quantised) -> None:
    """Counting whole half steps is exact, where adding a half would round."""
    most = np.float32(2 * PORT_MAX)
    for i in range(len(llrs)):
        halves = abs(llrs[i]) * np.float32(2 * PORT_STEPS_PER_UNIT)
        magnitude = np.int32(np.int32(halves if halves < most else most) + 1) >> 1  # noqa: FURB136
        port_llrs[i] = -magnitude if llrs[i] < 0 else magnitude


def load(
    frames: Quantised, input_shift: int, channel_max: int, channel: Quantised
) -> tuple[Integers, Flags]:
    """Do as `channel_values`, into the first lanes of `channel`.

    Return each frame's count of clips, and whether it is more than erasures.
    """
    _transpose(frames, channel)
    clipped, largest = zeros((2, channel.shape[1]), np.int32)
    _shift_and_clip(channel, input_shift, channel_max, clipped, largest)
    return clipped[: len(frames)].astype(np.int64), largest[: len(frames)] != 0


def by_frame(llrs: NDArray[Any]) -> Quantised:
    """Turn LLRs, [position, lane], into soft values, [lane, position]."""
    narrow = llrs if llrs.dtype == np.int8 else llrs.clip(-PORT_MAX, PORT_MAX).astype(np.int8)
    frames = np.empty(narrow.shape[::-1], np.int8)
    _transpose(narrow, frames)
    return frames


def _transpose(source: Quantised, target: Quantised) -> None:
    """Fill the top left of `target`."""
    height, width = source.shape
    if min(height, width) < TILE:
        target[:width, :height] = source.T
    else:
        _transpose_tiles(np.require(source, requirements=["C", "W"]), target)


@jit
def _transpose_tiles(source: Quantised, target: Quantised) -> None:
    """Go along the longer side once. The last tile of each side overlaps the one before it."""
    (height, width), stride = source.shape, target.shape[1]
    for along in range(0, max(height, width), TILE):
        for across in range(0, min(height, width), TILE):
            row = min(along if height > width else across, height - TILE)
            column = min(across if height > width else along, width - TILE)
            corner = skip(numbers(source), row * width + column)
            transpose_tile(corner, width, skip(numbers(target), column * stride + row), stride)


@jit
def _shift_and_clip(
    channel: Quantised,
    input_shift: int,
    channel_max: int,
    clipped: NDArray[np.int32],
    largest: NDArray[np.int32],
) -> None:
    values, parts = rows(channel, _LANES), channel.shape[1] // _LANES
    for part in range(parts):
        clips, most = rows(clipped, _LANES)[part], abs(filled(values[0], 0))
        for position in range(len(channel)):
            value = skip(values, position * parts + part)
            magnitude = abs(value[0]) >> input_shift
            clips = clips + cast(magnitude > channel_max, np.int32)
            most = max(most, magnitude)
            value[0] = negated_where(value[0] < 0, cast(min(magnitude, channel_max), np.int8))
        rows(clipped, _LANES)[part] = clips
        rows(largest, _LANES)[part] = cast(most, np.int32)
