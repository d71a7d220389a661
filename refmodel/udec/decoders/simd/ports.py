"""Moves bytes between frames, [frame, position], and lanes, [position, lane]."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.channel import PORT_MAX, PORT_STEPS_PER_UNIT, to_port
from udec.decoders.simd.vector import (
    TILE,
    numbers,
    rows,
    skip,
    transpose_tile,
)
from udec.support.arrays import Bits, Flags, Integers, Quantised, Singles
from udec.support.jit import jit

_BYTES = 32  # a row of a decoder's state has this many, or two or four times as many
_ROWS_AT_ONCE = 128


def quantised(llrs: NDArray[Any]) -> Quantised:
    """Do as `to_port`, in one pass if the LLRs are in single precision, as a sweep's are."""
    if llrs.dtype != np.float32:
        return to_port(llrs)
    port_llrs = np.empty(llrs.shape, np.int8)
    has_nan = _round(np.require(llrs, requirements=["C", "W"]).ravel(), port_llrs.ravel())
    return to_port(llrs) if has_nan else port_llrs  # which refuses it


@jit
def _round(llrs: Singles, port_llrs: Quantised) -> bool:
    """Counting whole half steps is exact, where adding a half would round."""
    most, has_nan = np.float32(2 * PORT_MAX), False
    for i in range(len(llrs)):
        halves = abs(llrs[i]) * np.float32(2 * PORT_STEPS_PER_UNIT)
        magnitude = np.int32(np.int32(halves if halves < most else most) + 1) >> 1  # noqa: FURB136
        port_llrs[i] = -magnitude if llrs[i] < 0 else magnitude
        has_nan |= np.isnan(halves)
    return has_nan


def channel_values(
    frames: Quantised, input_shift: int, channel_max: int
) -> tuple[Quantised, Integers, Flags]:
    """Do as in `arithmetic`, and say too whether each frame is more than erasures."""
    values, clipped = np.empty(frames.shape, np.int8), np.empty(len(frames), np.int64)
    source = np.require(frames, requirements=["C", "W"])
    _shift_and_clip(source, np.uint8(input_shift), np.uint8(channel_max), values, clipped)
    return values, clipped, values.view(np.uint8).max(axis=1, initial=0) != 0


def load(frames: Quantised, lanes: Integers, target: NDArray[Any]) -> None:
    """Put frames into these lanes, which rise, of the first rows of `target`."""
    if lanes[-1] < len(lanes) and target.dtype == np.int8:
        _transpose(frames, target)
    else:
        _load_lanes(frames, lanes, target)


def decisions(llrs: NDArray[Any], information: Integers) -> Bits:
    """Return the bits, [lane, bit], that these rows of LLRs, [row, lane], decide."""
    ones = (llrs.take(information, axis=0) < 0).view(np.int8)
    frames = np.empty(ones.shape[::-1], np.int8)
    _transpose(ones, frames)
    return frames.view(np.uint8)


def clear(array: NDArray[Any], lanes: Integers) -> None:
    """Zero these lanes of an array from `zeros`, whose rows are whole multiples of 32 bytes."""
    _clear(array.reshape(-1, array.shape[-1]).view(np.int8), lanes, array.itemsize)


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
    frames: Quantised, input_shift: Any, channel_max: Any, values: Quantised, clipped: Integers
) -> None:
    """Each step is cast back to a narrow type, which lets LLVM fill its vectors."""
    for frame in range(len(frames)):
        clips = np.int32(0)
        for i in range(frames.shape[1]):
            value = frames[frame, i]
            magnitude = np.uint8(np.uint8(-value if value < 0 else value) >> (input_shift & 7))
            clips = np.int32(clips + (magnitude > channel_max))
            limited = np.int8(min(magnitude, channel_max))
            values[frame, i] = -limited if value < 0 else limited
        clipped[frame] = clips


@jit
def _load_lanes(frames: Quantised, lanes: Integers, target: NDArray[Any]) -> None:
    """Take a few rows at a time, so that they stay in the first cache for every lane."""
    length, width = frames.shape[1], target.shape[1]
    for first in range(0, length, _ROWS_AT_ONCE):
        for frame, lane in enumerate(lanes):
            source, column = skip(numbers(frames), frame * length), skip(numbers(target), lane)
            for i in range(first, min(first + _ROWS_AT_ONCE, length)):
                column[i * width] = source[i]


@jit
def _clear(array: Quantised, lanes: Integers, lane_bytes: int) -> None:
    """The first row lends its aligned bytes to the mask."""
    first, values, last = array[0].copy(), rows(array, _BYTES), array.shape[1] // _BYTES - 1
    array[0] = -1
    for lane in lanes:
        for byte in range(lane * lane_bytes, (lane + 1) * lane_bytes):
            array[0, byte] = first[byte] = 0
    for at in range(last + 1, array.size // _BYTES):
        values[at] = values[at] & values[at & last]
    for byte in range(len(first)):
        array[0, byte] = first[byte]
