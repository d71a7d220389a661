"""What leaves at the ports for a frame of any kind."""

import numpy as np

from udec.builds import Build
from udec.codes import ConvolutionalCode, TurboCode
from udec.decoders import fixed, layered, viterbi
from udec.decoders.tracing import FrameResult
from udec.host import Stop
from udec_tb.core.predictions.viterbi import ViterbiPrediction, llrs_taken, parts_started
from udec_tb.stimulus.frame import Frame


def reference_trace(frame: Frame, build: Build) -> FrameResult:
    """Decode a frame as the resident program does."""
    if isinstance(frame.code, TurboCode):
        return fixed.trace_frame(frame.code, frame.llrs, frame.options, build)
    if isinstance(frame.code, ConvolutionalCode):
        return viterbi.trace_frame(frame.code, frame.llrs, frame.options, build)
    return layered.trace_frame(frame.code, frame.llrs, frame.options, build)


def stop_reason(result: FrameResult) -> Stop:
    """Return what the status gives as the reason for the frame's end."""
    if not result.stopped:
        return Stop.LIMIT
    return Stop.PASSED if result.checked else Stop.UNCHANGED


def decision_packet(result: FrameResult, *, soft: bool) -> bytes:
    """Return the bytes of the decision packet."""
    return (result.soft if soft else np.packbits(result.bits, bitorder="little")).tobytes()


def failure_packets(frame: Frame, build: Build) -> list[bytes]:
    """Return what a failed frame's decision packet may be: its parts' bits so far, and a zero.

    Timing decides in which part a program fails, so then there is a packet for each.
    """
    code, parts = frame.code, parts_started(frame, build)
    if not isinstance(code, ConvolutionalCode) or not parts:
        return [bytes(1)]
    predicted = ViterbiPrediction(code, llrs_taken(frame, build), frame.options, build)
    counts = map(predicted.bits_of_parts, range(parts) if frame.reaches_asips else [parts])
    bits = (np.append(predicted.trace.bits[:count], 0) for count in counts)
    return [np.packbits(each, bitorder="little").tobytes() for each in bits]
