"""The fixed-point steps that every family shares: the input and output stages, the scaler."""

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build
from udec.channel import PORT_MAX
from udec.codes import Code
from udec.errors import UdecError
from udec.options import LdpcSettings, Settings, TurboSettings
from udec.support.arrays import Integers, Quantised, Reals, as_frames

CORRECTION_STEPS = (1, 4, 9)
"""Three-min takes one from the lesser of two magnitudes for each of these that their gap is under.

That is log(1 + exp(-gap)), rounded, in steps of 1/4.
"""
HEAVY_DEGREE = 17
"""From so many edges on, three-min sends its least edges a sixteenth less.

The inputs that it ignores then count, and a few confident wrong bits would keep each other wrong.
"""


def as_quantised(code: Code, port_llrs: ArrayLike) -> Quantised:
    """Return one frame, shape (mother_n,), or a batch, if every value is a signed byte."""
    values = as_frames(port_llrs, code.mother_n, "LLRs in mother order")
    if values.dtype == np.int8:
        return values
    if values.dtype.kind not in "iu" or ((values < -128) | (values > 127)).any():
        raise UdecError("port LLRs are integers from -128 to 127; udec.channel.to_port makes them")
    return values.astype(np.int8)


def as_traced_frame(code: Code, port_llrs: ArrayLike) -> Quantised:
    """Return the one frame of a trace as a batch, shape (1, mother_n)."""
    frame = as_quantised(code, port_llrs)
    if frame.ndim != 1:
        raise UdecError(f"a trace is of one frame, not of an array of shape {frame.shape}")
    return frame[None]


def largest_channel_value(settings: Settings, build: Build) -> int:
    """Return the magnitude at which the input stage clips."""
    return min(settings.input_limit or build.channel_max, build.channel_max)


def channel_values(
    port_llrs: Quantised, settings: Settings, build: Build
) -> tuple[Integers, Integers]:
    """Shift and clip quantised LLRs, (frames, n). Return them, and each frame's count of clips."""
    magnitudes = np.abs(port_llrs.astype(np.int64)) >> settings.input_shift
    largest = largest_channel_value(settings, build)
    clipped = (magnitudes > largest).sum(axis=-1)
    return np.sign(port_llrs) * np.minimum(magnitudes, largest), clipped


def soft_values(llrs: Integers | Reals) -> Integers:
    """Saturate a-posteriori LLRs, in channel steps, to a byte.

    They are whole but for a tie that was decided as 1, which is just below zero and so becomes -1.
    """
    return np.floor(llrs).clip(-PORT_MAX, PORT_MAX).astype(np.int64)


def output_bytes(llrs: Integers | Reals, settings: Settings) -> Quantised:
    """Return the soft output. Undoing the input's shift gives it the port's steps of 1/4."""
    return (soft_values(llrs) << settings.input_shift).clip(-PORT_MAX, PORT_MAX).astype(np.int8)


def scale_magnitudes(
    magnitudes: Integers, settings: TurboSettings | LdpcSettings, largest: int
) -> Integers:
    """Scale and round magnitudes, and hold the results from 0 to `largest`."""
    return ((settings.scale * magnitudes + settings.rounding) >> 4).clip(0, largest)
