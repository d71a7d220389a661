"""Frames in bit slices: a row for each position, and in it a bit for each frame.

Encoders only move bits and add them modulo 2, so on slices each operation serves every frame.
"""

import numpy as np

from udec.support.arrays import Bits, Integers


def sliced(frames: Bits) -> Bits:
    """Turn bits, [frame, position], into slices, [position, byte]."""
    packed = np.zeros((-(-len(frames) // 8) or 1, frames.shape[1]), np.uint8)
    for place in range(min(8, len(frames))):
        own = frames[place::8]
        packed[: len(own)] |= own * np.uint8(1 << place)
    return np.ascontiguousarray(packed.T)


def unsliced(slices: Bits, frames: int) -> Bits:
    """Undo `sliced`, for this many frames."""
    packed, bits = np.ascontiguousarray(slices.T), np.empty((frames, len(slices)), np.bool_)
    for place in range(min(8, frames)):
        own = bits[place::8]
        np.not_equal(packed[: len(own)] & np.uint8(1 << place), 0, out=own)
    return bits.view(np.uint8)


def put(slices: Bits, positions: Integers, values: Bits) -> None:
    """Do `slices[positions] = values`, a whole row at a time."""
    row = np.dtype((np.void, slices.shape[1]))
    slices.view(row)[positions, 0] = np.ascontiguousarray(values).view(row)[..., 0]
