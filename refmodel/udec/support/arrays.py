"""Array types, and the checks that every public function makes on frames."""

from collections.abc import Callable, Iterable
from itertools import groupby
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.errors import UdecError

Bits = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
Quantised = NDArray[np.int8]
Reals = NDArray[np.float64]
Singles = NDArray[np.float32]

_Item = TypeVar("_Item")
_Result = TypeVar("_Result")


def as_numbers(values: ArrayLike, what: str) -> NDArray[Any]:
    """Return `values` as an array of real numbers, none of them NaN."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise UdecError(f"the rows of {what} differ in length") from None
    if array.dtype.kind not in "biuf":
        kind = {"U": "text", "S": "bytes", "O": "Python objects"}.get(array.dtype.kind)
        raise UdecError(f"{what} must be real numbers, not {kind or array.dtype.name}")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise UdecError(f"the {what} contain NaN")
    return array


def as_frames(values: ArrayLike, length: int, what: str) -> NDArray[Any]:
    """Return `values` as one frame, shape (length,), or a batch, shape (frames, length)."""
    array = as_numbers(values, what)
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise UdecError(
            f"expected frames of {length} {what}, not an array of shape {array.shape}"
            f"{_remedy(array.shape, length)}"
        )
    return array


def as_bits(values: ArrayLike, length: int, what: str) -> Bits:
    """Return frames, as `as_frames` does, whose every value is 0 or 1."""
    array = as_frames(values, length, what)
    is_bytes = array.dtype == np.uint8  # which take one pass
    if not (array.max(initial=0) <= 1 if is_bytes else ((array == 0) | (array == 1)).all()):
        raise UdecError(f"{what} must be 0 or 1")
    return array.astype(np.uint8)


def as_llrs(values: ArrayLike, length: int | None, what: str = "LLRs") -> Reals:
    """Return frames of natural-log LLRs, as `as_frames` does; of any one length if that is None."""
    array = as_numbers(values, what)
    if length is None and (array.ndim not in (1, 2) or not array.shape[-1]):
        raise UdecError(
            f"expected a frame of {what}, or one in each row, not an array of shape {array.shape}"
        )
    array = as_frames(array, length or array.shape[-1], what)
    if array.dtype.kind in "bu":
        raise UdecError(
            f"{what} are signed, not {array.dtype.name}; "
            "if these are bits, 4.0 - 8.0 * bits makes LLRs of them"
        )
    return array.astype(np.float64, copy=False)


def count_in_rows(flags: Flags) -> Integers:
    """Count what is true in each row. NumPy is many times faster at it when it has no axis."""
    return np.fromiter(map(np.count_nonzero, flags), np.int64, len(flags))


def for_each(function: Callable[[_Item], _Result], items: Iterable[_Item]) -> list[_Result]:
    """Map, with one call for each run of equal items, which in a batch of frames are long."""
    return [each for item, run in groupby(items) for each in [function(item)] * len(list(run))]


def magnitudes(llrs: Reals) -> Reals:
    """Return the sizes that say something of a level: not erasures, and not certainties."""
    return np.asarray(np.abs(llrs[np.isfinite(llrs) & (llrs != 0)]))


def _remedy(shape: tuple[int, ...], length: int) -> str:
    if len(shape) == 2 and shape[0] == length:
        return "; a frame is a row, so transpose it"
    whole_frames = len(shape) == 1 and 0 < length < shape[0] and shape[0] % length == 0
    if whole_frames or (len(shape) > 2 and shape[-1] == length):
        return f"; for a batch, use reshape(-1, {length})"
    return ""
