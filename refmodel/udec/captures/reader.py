"""Reads frames of LLRs or bits from a file of any format, a batch at a time."""

import warnings
from collections.abc import Callable, Iterator
from math import ceil
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures.array_frames import array_blocks
from udec.captures.formats import stored_array
from udec.captures.framing import (
    MOST_VALUES_IN_A_FRAME,
    VALUES_IN_MEMORY,
    Block,
    Wanted,
    batches,
    without_a_time,
)
from udec.captures.meaning import Meaning, as_llrs
from udec.captures.source import File, Source, opened
from udec.captures.text_frames import text_blocks
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Bits, Reals

_FRAMES_IN_A_BATCH = 128


def read_llrs(
    file: File,
    length: int,
    *,
    form: str = "auto",
    layout: str = "auto",
    variable: str | None = None,
    scale: float | None = None,
    negate: bool = False,
    soft_bits: int | None = None,
    k: int | None = None,
    decodes: Callable[[Reals], bool] | None = None,
    rescale: bool = True,
    any_length: bool = False,
    batch_size: int | None = None,
    taker: str = "the code",
    warn: Callable[[str], None] = warnings.warn,
) -> Iterator[Reals]:
    """Yield natural-log LLRs, positive for 0, in batches of shape (frames, length).

    Memory does not grow with the file. A fault raises `UdecError` when the reading reaches it.

    file: a path, "-" for standard input, or a binary stream.
    form: one of `FORMATS`. Only raw values in a file with no telling suffix need it.
    layout: one of `LAYOUTS`: frames are the "rows" or the "columns", or a "stream" of values.
    variable: the array of a .mat or .npz file, or the heading of a column of text.
    scale: the LLR that a value of 1 stands for. By default 1, or for int8 the port's 1/4; but
        values that are far from the level of LLRs are brought to it, with a warning.
    negate: the file's values are positive for 1.
    soft_bits: the values run from 0, a certain 0, to this, a certain 1. With 1 they are
        probabilities or hard bits. By default soft bits are refused; 0 says that these are none.
    k: a frame's information bits. With them, the level is judged more closely.
    decodes: says whether frames, at some level and with some sign, decode to data. It tells soft
        bits that fill little of their scale from the LLRs of the zero word.
    rescale: False keeps the level, for transmissions that will be added up.
    any_length: the values are one stream. Those after the last whole frame come as a last batch.
    batch_size: the most frames in a batch. By default 128, or fewer if they are long.
    taker: what takes such frames, for messages.
    warn: is told of each doubt that does not stop the reading.
    """
    if scale is not None and not 0 < scale < np.inf:
        raise UdecError(f"the scale of LLRs must be above 0 and finite, not {scale}")
    if soft_bits is not None:
        checked_integer("the top of the soft bits' scale", soft_bits, 0, 1 << 32)
    if k is not None:
        checked_integer("k", k, 1, MOST_VALUES_IN_A_FRAME)
    wanted = Wanted(length, taker, False, form, layout, variable, any_length)
    meaning = Meaning(scale, negate, soft_bits, None if k is None else k / length, rescale, decodes)
    size = _batch_size(batch_size, length)
    judged = size * ceil(_batch_size(None, length) / size)

    def llrs(source: Source) -> Iterator[Reals]:
        dtype, blocks = _blocks(source, wanted)
        checked = _checked(blocks, *meaning.rule(dtype))
        checked = without_a_time(checked) if layout == "auto" else checked
        return as_llrs(source, dtype, checked, meaning, judged)

    return _read(file, llrs, size, warn)


def read_bits(
    file: File,
    length: int,
    *,
    form: str = "auto",
    layout: str = "auto",
    variable: str | None = None,
    batch_size: int | None = None,
    taker: str = "the code",
    warn: Callable[[str], None] = warnings.warn,
) -> Iterator[Bits]:
    """Yield 0s and 1s in batches of shape (frames, length). The arguments are `read_llrs`'s."""
    wanted = Wanted(length, taker, True, form, layout, variable)

    def bits(source: Source) -> Iterator[Bits]:
        _, blocks = _blocks(source, wanted)
        for _, frames in _checked(blocks, lambda x: (x != 0) & (x != 1), "a bit is 0 or 1"):
            yield frames.astype(np.uint8)

    return _read(file, bits, _batch_size(batch_size, length), warn)


def _batch_size(given: int | None, length: int) -> int:
    if given is None:
        return max(1, min(_FRAMES_IN_A_BATCH, VALUES_IN_MEMORY // length))
    return checked_integer("batch_size", given, 1, 1 << 30)


def _read(
    file: File,
    frames_of: Callable[[Source], Iterator[NDArray[Any]]],
    batch_size: int,
    warn: Callable[[str], None],
) -> Iterator[NDArray[Any]]:
    with opened(file) as source:
        found = False
        for batch in batches(frames_of(source), batch_size):
            # Warnings wait for a batch, so that a refusal is one line.
            while source.warnings:
                warn(source.warnings.pop(0))
            found = True
            yield batch
        if not found:
            raise UdecError(f"{source.name} holds no frames")


def _blocks(source: Source, wanted: Wanted) -> tuple[np.dtype[Any], Iterator[Block]]:
    """Return the type that the values were saved as, and the frames."""
    array = stored_array(source, wanted.form, wanted.variable, wanted.fits)
    if array is None:
        return np.dtype(np.float64), text_blocks(source, wanted)
    dtype = array.dtype if array.declared is None else array.declared
    return dtype, array_blocks(source, array, wanted)


def _checked(
    blocks: Iterator[Block], is_wrong: Callable[[NDArray[Any]], NDArray[np.bool_]], rule: str
) -> Iterator[Block]:
    done = 0
    for block in blocks:
        if (wrong := is_wrong(block.frames)).any():
            frame, at = np.argwhere(wrong)[0]
            raise UdecError(
                f"{block.place}: value {at + 1} of frame {done + frame + 1} "
                f"is {block.frames[frame, at]}, but {rule}"
            )
        done += len(block.frames)
        yield block
