"""Array types, and the checks that every public function makes on frames."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.errors import UdecError

Bits = NDArray[np.uint8]
Flags = NDArray[np.bool_]
Integers = NDArray[np.int64]
PortBytes = NDArray[np.int8]
Reals = NDArray[np.float64]


def as_numbers(values: ArrayLike, what: str) -> NDArray[Any]:
    """Return `values` as an array of real numbers, none of them NaN."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise UdecError(f"the rows of {what} differ in length") from None
    if array.dtype.kind not in "biuf":
        raise UdecError(f"{what} must be real numbers, not {array.dtype.name}")
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise UdecError(f"the {what} contain NaN")
    return array


def as_frames(values: ArrayLike, length: int, what: str) -> NDArray[Any]:
    """Return `values` as one frame, shape (length,), or a batch, shape (frames, length)."""
    array = as_numbers(values, what)
    if array.ndim not in (1, 2) or array.shape[-1] != length:
        raise UdecError(f"expected frames of {length} {what}, not an array of shape {array.shape}")
    return array


def as_bits(values: ArrayLike, length: int, what: str) -> Bits:
    """Return frames, as `as_frames` does, whose every value is 0 or 1."""
    array = as_frames(values, length, what)
    if not ((array == 0) | (array == 1)).all():
        raise UdecError(f"{what} must be 0 or 1")
    return array.astype(np.uint8)
