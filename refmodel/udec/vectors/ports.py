"""A frame as it enters the core, and the packets that must then leave."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from udec.codes import Code
from udec.decoders.iteration import FrameResult
from udec.host import Error, Status, Stop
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


def expected_status(result: FrameResult, frame_id: int = 0) -> Status:
    """Return the status, with zero for the cycles."""
    ending = result.iterations, stop_reason(result), result.checked, result.passed
    return Status(frame_id, Error.NONE, *ending, result.clipped, cycles=0)


def beats(packet: bytes, width: int) -> Iterator[tuple[bytes, bool]]:
    """Yield each beat's kept bytes, and its TLAST."""
    for start in range(0, len(packet), width):
        yield packet[start : start + width], start + width >= len(packet)
