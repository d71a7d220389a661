"""An array in a binary file, whose values are read a chunk at a time."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from math import prod
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures.source import Source
from udec.errors import UdecError
from udec.support.text import CHUNK_BYTES

Fits = Callable[[int], bool]
"""Whether a variable with this number of values may be the one that is meant."""

_MOST_NAMES_SHOWN = 8


@dataclass(frozen=True)
class StoredArray:
    """What a file says of an array, and the means to read it.

    shape: None for a raw stream of unknown length.
    data: yields the bytes; an empty chunk is a pause.
    by_column: the first index runs fastest, as in MATLAB.
    holds: what the values are, if they are not real numbers.
    declared: the type that the user saved, if the values come in another.
    """

    name: str
    shape: tuple[int, ...] | None
    dtype: np.dtype[Any]
    data: Callable[[], Iterable[bytes]]
    by_column: bool = False
    holds: str | None = None
    declared: np.dtype[Any] | None = None

    @classmethod
    def of(cls, name: str, values: NDArray[Any] | str) -> "StoredArray":
        """Return MATLAB's or Octave's variable: its real numbers, or else what it holds."""
        if isinstance(values, str):
            return cls(name, (), np.dtype(np.uint8), tuple, holds=values)
        flat = values.ravel(order="F")
        starts = range(0, flat.size, CHUNK_BYTES)
        return cls(
            name,
            values.shape,
            values.dtype,
            lambda: (flat[at : at + CHUNK_BYTES].tobytes() for at in starts),
            by_column=True,
        )

    @property
    def size(self) -> int:
        """The number of values that the file promises."""
        return prod(self.shape or ())

    @property
    def dimensions(self) -> str:
        """The shape in words."""
        return " x ".join(map(str, self.shape or [1]))

    def values(self, place: str) -> Iterator[NDArray[Any]]:
        """Yield the values in the order stored. An empty array is a pause."""
        width, count, rest = self.dtype.itemsize, 0, b""
        for chunk in self.data():
            rest += chunk
            values = np.frombuffer(rest, self.dtype, len(rest) // width)
            rest, count = rest[values.nbytes :], count + len(values)
            if self.shape is not None:
                self.check_bytes(place, max(count * width + len(rest), self.size * width))
            if values.size or not chunk:
                yield values
        if self.shape is not None:
            self.check_bytes(place, count * width + len(rest))
        elif rest:
            raise UdecError(f"{place}: cut short in the middle of value {count + 1}")

    def check_bytes(self, place: str, found: int) -> None:
        """Refuse data of another length than the shape needs."""
        if found < self.size * self.dtype.itemsize:
            whole = found // self.dtype.itemsize
            raise UdecError(f"{place}: cut short after {whole} of its {self.dimensions} values")
        if found > self.size * self.dtype.itemsize:
            raise UdecError(
                f"{place}: more data follows the {self.dimensions} values; save one array a file"
            )


def chosen(
    source: Source, arrays: Sequence[StoredArray], name: str | None, fits: Fits | None
) -> StoredArray:
    """Return the variable of this name, or else the only one whose number of values fits."""
    if not arrays:
        raise source.error("the file holds no variables")
    if name is not None:
        if named := [array for array in arrays if array.name == name]:
            return named[0]
        raise source.error(f"there is no variable {name!r}, only {_listed(arrays)}")
    large = [array for array in arrays if array.size > 1 or array.holds]
    if len(large) == 1 or len(arrays) == 1:
        return (large or arrays)[0]
    if fits is None:
        raise source.error(f"there are several variables: {_listed(arrays)}; save one alone")
    fitting = [array for array in large if not array.holds and fits(array.size)]
    if len(fitting) != 1:
        raise source.error(
            f"{'several variables fit' if fitting else 'no variable fits'}: "
            f"{_listed(fitting or arrays)}; name one with --variable, or save it alone"
        )
    source.warnings.append(
        f"{source.name}: reading {fitting[0].name!r}, the only variable that fits; "
        "--variable names one"
    )
    return fitting[0]


def _listed(arrays: Sequence[StoredArray]) -> str:
    names = [f"{array.name!r} ({array.holds or array.dimensions})" for array in arrays]
    return ", ".join(names[:_MOST_NAMES_SHOWN]) + ", ..." * (len(names) > _MOST_NAMES_SHOWN)
