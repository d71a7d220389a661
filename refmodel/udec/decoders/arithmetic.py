"""The fixed-point steps that every family shares: the input stage and the scaler."""

import numpy as np
from numpy.typing import ArrayLike

from udec.arrays import Integers, PortBytes, as_frames
from udec.builds import Build
from udec.codes import Code
from udec.errors import UdecError
from udec.options import LdpcSettings, Settings


def as_port_bytes(code: Code, port_llrs: ArrayLike) -> PortBytes:
    """Return one frame, shape (mother_n,), or a batch, if every value is a signed byte."""
    values = as_frames(port_llrs, code.mother_n, "LLRs in mother order")
    if values.dtype.kind not in "iu" or ((values < -128) | (values > 127)).any():
        raise UdecError("port LLRs are integers from -128 to 127; udec.channel.to_port makes them")
    return values.astype(np.int8)


def as_traced_frame(code: Code, port_llrs: ArrayLike) -> PortBytes:
    """Return the one frame of a trace as a batch, shape (1, mother_n)."""
    frame = as_port_bytes(code, port_llrs)
    if frame.ndim != 1:
        raise UdecError(f"a trace is of one frame, not of an array of shape {frame.shape}")
    return frame[None]


def channel_values(
    port_llrs: PortBytes, settings: Settings | LdpcSettings, build: Build
) -> tuple[Integers, Integers]:
    """Shift and clip port bytes, (frames, n). Return them, and each frame's count of clips."""
    magnitudes = np.abs(port_llrs.astype(np.int64)) >> settings.input_shift
    clipped = (magnitudes > build.channel_max).sum(axis=-1)
    return np.sign(port_llrs) * np.minimum(magnitudes, build.channel_max), clipped


def scale_magnitudes(
    magnitudes: Integers, settings: Settings | LdpcSettings, largest: int
) -> Integers:
    """Scale and round magnitudes, and hold the results from 0 to `largest`."""
    return ((settings.scale * magnitudes + settings.rounding) >> 4).clip(0, largest)
