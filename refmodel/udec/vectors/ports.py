"""A frame as it enters the core, and the packets that must then leave."""

from typing import NamedTuple

import numpy as np

from udec.codes import Code
from udec.decoders.iteration import FrameResult
from udec.host import Stop, formats
from udec.options import Options
from udec.support.arrays import Quantised


class Frame(NamedTuple):
    """`llrs` are quantised LLRs in mother order, shape (mother_n,); positive means 0."""

    code: Code
    llrs: Quantised
    options: Options = Options()


def decision_packet(result: FrameResult, *, soft: bool) -> bytes:
    """Return the bytes of the decision packet."""
    return (result.soft if soft else np.packbits(result.bits, bitorder="little")).tobytes()


def stop_reason(result: FrameResult) -> Stop:
    """Return what the status gives as the reason for the frame's end."""
    if not result.stopped:
        return Stop.LIMIT
    return Stop.PASSED if result.checked else Stop.UNCHANGED


def status_packet(result: FrameResult, frame_id: int) -> tuple[int, ...]:
    """Return the words of the status packet, with zero for the cycles."""
    return (
        formats.IDENTITY.pack(frame_id=frame_id, version=formats.STATUS_VERSION),
        formats.OUTCOME.pack(
            iterations=result.iterations,
            stop=stop_reason(result),
            checked=result.checked,
            passed=result.passed,
        ),
        formats.CLIPS.pack(clipped=result.clipped),
        formats.EFFORT.pack(cycles=0),
    )
