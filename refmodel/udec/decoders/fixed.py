"""The bit-exact model of the hardware, for any code.

Each kind of code has its own module. `decode` gives their results, and for a batch gets them faster
from `simd`. `exchange=False` predicts a turbo program that passes no state metrics round the ring.
"""

from typing import Any, cast

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import DEFAULT_BUILD, Build
from udec.codes import Code, Kind
from udec.decoders import Decoded, layered, simd, viterbi, windowed
from udec.decoders.arithmetic import as_quantised
from udec.decoders.component import batches
from udec.decoders.iteration import FrameResult
from udec.decoders.windowed import Trace
from udec.options import Options, as_decoded, resolve

__all__ = ["Trace", "decode", "decode_plainly", "trace_frame"]


def _model(code: Code, exchange: bool) -> tuple[Any, dict[str, bool]]:
    """Return the module with `decode_batch` and `trace_frame`, and the keywords that they take."""
    return {
        Kind.TURBO: (windowed, {"exchange": exchange}),
        Kind.LDPC: (layered, {}),
        Kind.CONVOLUTIONAL: (viterbi, {}),
    }[code.kind]


def decode(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Decode quantised LLRs in mother order, shape (frames, mother_n); positive means 0."""
    frames = np.atleast_2d(as_quantised(code, port_llrs))
    if len(frames) >= simd.FEWEST_FRAMES and simd.covers(code, build):
        return simd.decode(code, frames, options, build, exchange)
    return decode_plainly(code, frames, options, build, exchange=exchange)


def decode_plainly(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> Decoded:
    """Do as `decode`, by the model itself, however many frames there are."""
    frames, settings = batches(as_quantised(code, port_llrs)), resolve(code, options, build)
    code = as_decoded(code, options, build)
    model, own = _model(code, exchange)
    return Decoded.join([model.decode_batch(code, each, settings, build, **own) for each in frames])


def trace_frame(
    code: Code,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
    *,
    exchange: bool = True,
) -> FrameResult:
    """Decode one frame, shape (mother_n,), and keep every value that the hardware computes."""
    model, own = _model(code, exchange)
    return cast("FrameResult", model.trace_frame(code, port_llrs, options, build, **own))
