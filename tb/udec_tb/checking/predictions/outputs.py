"""What leaves at the ports for a frame that fails."""

import numpy as np

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec_tb.checking.predictions.viterbi import ViterbiPrediction, llrs_taken, parts_started
from udec_tb.stimulus.frame import Frame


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
