"""What leaves at the ports for a good frame, of any kind."""

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.decoders import fixed, layered
from udec.decoders.tracing import FrameResult
from udec.host import Stop
from udec_tb.stimulus.frame import Frame


def reference_trace(frame: Frame, build: Build) -> FrameResult:
    """Decode a frame as the resident program does."""
    if isinstance(frame.code, TurboCode):
        return fixed.trace_frame(frame.code, frame.llrs, frame.options, build)
    return layered.trace_frame(frame.code, frame.llrs, frame.options, build)


def stop_reason(result: FrameResult) -> Stop:
    """Return what the status gives as the reason for the frame's end."""
    if not result.stopped:
        return Stop.LIMIT
    return Stop.PASSED if result.checked else Stop.UNCHANGED


def decision_packet(result: FrameResult, *, soft: bool) -> bytes:
    """Return the bytes of the decision packet."""
    return (result.soft if soft else np.packbits(result.bits, bitorder="little")).tobytes()
