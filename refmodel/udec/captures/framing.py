"""Cuts values into frames, and gathers frames into batches."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, BinaryIO, NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.captures.formats import FORMATS
from udec.errors import UdecError, checked_integer

LAYOUTS = ("auto", "rows", "columns", "stream")
VALUES_IN_MEMORY = 1 << 20
MOST_VALUES_IN_A_FRAME = 1 << 24
LIKE_A_TIME = (
    "only rises, like a time; remove it, and demap any I and Q first. "
    "If it is a frame, give --layout"
)
_LEVELS_OF_A_TIME = 8


class WrongLengthError(UdecError):
    """The values do not make frames of the length that was asked for."""


@dataclass(frozen=True)
class Wanted:
    """The frames that a caller asks for. `taker` names their code in messages.

    any_length: the values are one stream, so the last frame may be short.
    """

    length: int
    taker: str
    bits: bool
    form: str
    layout: str
    variable: str | None
    any_length: bool = False

    def __post_init__(self) -> None:
        for what, given, known in (
            ("format", self.form, FORMATS),
            ("layout", self.layout, LAYOUTS),
        ):
            if given not in known:
                raise UdecError(f"unknown {what} {given!r}; give one of {', '.join(known)}")
        checked_integer("a frame's length", self.length, 1, MOST_VALUES_IN_A_FRAME)

    @property
    def takes(self) -> str:
        """The start of a message about a wrong length."""
        return f"{self.taker} takes {self.length} {'bits' if self.bits else 'LLRs'}"

    def fits(self, count: int) -> bool:
        """Return whether so many values make such frames."""
        return self.any_length or count % self.length == 0

    def cut_short(self, place: str, count: int) -> UdecError:
        """Return the error for a number of values that ends inside a frame."""
        whole, rest = divmod(count, self.length)
        return WrongLengthError(
            f"{place}: {self.takes} a frame, but frame {whole + 1} is cut short after {rest}"
        )


class Block(NamedTuple):
    """Some frames, shape (frames, length), and where they are. No frames stand for a pause."""

    place: str
    frames: NDArray[Any]


PAUSE = Block("", np.empty((0, 0)))


def consecutive(
    runs: Iterable[NDArray[Any]], wanted: Wanted, place: Callable[[], str]
) -> Iterator[Block]:
    """Yield the frames of values that simply follow each other. An empty run is a pause."""
    held: list[NDArray[Any]] = []
    count = 0
    for run in runs:
        if not run.size:
            yield PAUSE
            continue
        held.append(run)
        whole = (count % wanted.length + len(run)) // wanted.length * wanted.length
        count += len(run)
        if whole:
            values = np.concatenate(held)
            held = [values[whole:]]
            yield Block(place(), values[:whole].reshape(-1, wanted.length))
    if count % wanted.length:
        if not wanted.any_length:
            raise wanted.cut_short(place(), count)
        yield PAUSE  # so that it gets a batch of its own
        yield Block(place(), np.concatenate(held)[None])


def columns_of(
    file: BinaryIO, dtype: np.dtype[Any], rows: range, width: int, place: str
) -> Iterator[Block]:
    """Yield the columns of a table that lies in a file row by row, a few in each pass."""
    at_once = max(1, VALUES_IN_MEMORY // len(rows))
    for first in range(0, width, at_once):
        part = np.empty((len(rows), min(at_once, width - first)), dtype)
        for at, row in enumerate(rows):
            file.seek((row * width + first) * dtype.itemsize)
            part[at] = np.frombuffer(file.read(part[at].nbytes), dtype)
        yield Block(place, part.T)


def is_a_time(values: NDArray[Any], beside: NDArray[Any]) -> bool:
    """Whether these are the axis of the values beside them, as an instrument exports it."""

    def rises(each: NDArray[Any]) -> bool:
        return bool((each[1:] >= each[:-1]).all() and len(np.unique(each)) >= _LEVELS_OF_A_TIME)

    return rises(values) and not (rises(beside) or rises(beside[::-1]))


def without_a_time(blocks: Iterator[Block]) -> Iterator[Block]:
    """Pass on the blocks, unless the first frame is a time. Only one that may be is held back."""
    held: list[Block] = []
    for block in blocks:
        held.append(block)
        frames = [frame for each in held for frame in each.frames[:2]]
        if len(frames) > 1 and is_a_time(*frames[:2]):
            raise UdecError(f"{block.place}: frame 1 {LIKE_A_TIME}")
        if len(frames) > 1 or (frames and not is_a_time(frames[0], frames[0][:0])):
            break
    yield from held
    yield from blocks


def batches(blocks: Iterable[NDArray[Any]], size: int) -> Iterator[NDArray[Any]]:
    """Yield `size` frames at a time, and fewer at a pause and at the end."""
    held: list[NDArray[Any]] = []
    count = 0
    for frames in blocks:
        if not len(frames) and held:
            yield np.concatenate(held)
            held, count = [], 0
        start = 0
        while start < len(frames):
            held.append(frames[start : start + size - count])
            start, count = start + len(held[-1]), count + len(held[-1])
            if count == size:
                yield np.concatenate(held)
                held, count = [], 0
    if held:
        yield np.concatenate(held)
