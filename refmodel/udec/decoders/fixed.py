"""The bit-exact model of the hardware, for any code.

Each kind of code has its own module. `decode` gives their results, and for a batch gets them faster
from `simd`. `exchange=False` predicts a turbo program that passes no state metrics round the ring.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build, load_build
from udec.codes import Code, Kind, TurboCode
from udec.decoders import Decoded, layered, simd, viterbi, windowed
from udec.decoders.arithmetic import as_port_bytes
from udec.decoders.component import batches
from udec.decoders.tracing import FrameResult
from udec.decoders.windowed import Trace
from udec.options import Options, resolve

__all__ = ["Trace", "decode", "decode_plainly", "trace_frame"]

_DEFAULT_OPTIONS = Options()
_DEFAULT_BUILD = load_build("default")


class _Model(NamedTuple):
    decode_batch: Callable[..., Decoded]
    trace_frame: Callable[..., FrameResult]


def _model(code: Code, exchange: bool) -> _Model:
    return {
        Kind.TURBO: _Model(
            partial(windowed.decode_batch, exchange=exchange),
            partial(windowed.trace_frame, exchange=exchange),
        ),
        Kind.LDPC: _Model(layered.decode_batch, layered.trace_frame),
        Kind.CONVOLUTIONAL: _Model(viterbi.decode_batch, viterbi.trace_frame),
    }[code.kind]


def decode(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Decode port bytes in mother order, shape (frames, mother_n); positive means 0."""
    frames = np.atleast_2d(as_port_bytes(code, port_llrs))
    if len(frames) >= simd.FEWEST_FRAMES and simd.covers(code, build):
        return simd.decode(code, frames, options, build, exchange)
    return decode_plainly(code, frames, options, build, exchange=exchange)


def decode_plainly(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Do as `decode`, by the model itself, however many frames there are."""
    frames, settings = batches(as_port_bytes(code, port_llrs)), resolve(code, options, build)
    decode_batch = _model(code, exchange).decode_batch
    return Decoded.join([decode_batch(code, batch, settings, build) for batch in frames])


@overload
def trace_frame(
    code: TurboCode,
    port_llrs: ArrayLike,
    options: Options = ...,
    build: Build = ...,
    *,
    exchange: bool = ...,
) -> Trace: ...
@overload
def trace_frame(
    code: Code, port_llrs: ArrayLike, options: Options = ..., build: Build = ...
) -> FrameResult: ...
def trace_frame(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = _DEFAULT_OPTIONS,
    build: Build = _DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> FrameResult:
    """Decode one frame, shape (mother_n,), and keep every value that the hardware computes."""
    return _model(code, exchange).trace_frame(code, port_llrs, options, build)
