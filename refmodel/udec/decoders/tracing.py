"""What the traces of every kind of frame have in common."""

from dataclasses import dataclass

import numpy as np

from udec.decoders.arithmetic import output_bytes
from udec.decoders.iteration import Outcome
from udec.options import Settings
from udec.support.arrays import Bits, Integers, PortBytes


@dataclass(frozen=True, eq=False)
class FrameResult:
    """How one traced frame ended.

    The hardware judges the stop rule while the next iteration runs, and then discards that one. So
    if a frame stops before the limit, its trace's arrays hold `iterations + 1` iterations. The
    fields here are those of the iteration that stopped it.

    bits: the information bits in natural order, shape (k,).
    soft: their LLRs as port bytes, shape (k,), whether or not the options ask for them.
        A convolutional frame has none.
    checked: whether the stop rule was parity or a CRC.
    passed: whether that check held.
    stopped: whether any stop rule held, at the limit or before.
    clipped: how many inputs were clipped, a tail included.
    """

    bits: Bits
    soft: PortBytes
    iterations: int
    checked: bool
    passed: bool
    stopped: bool
    clipped: int


def frame_result(outcome: Outcome, settings: Settings, clipped: Integers) -> FrameResult:
    """Return the result of a batch of one frame."""
    (llrs,), (iterations,), (stopped,) = outcome
    return FrameResult(
        bits=(llrs < 0).view(np.uint8),
        soft=output_bytes(llrs, settings),
        iterations=int(iterations),
        checked=settings.stop.is_check,
        passed=bool(stopped) and settings.stop.is_check,
        stopped=bool(stopped),
        clipped=int(clipped[0]),
    )
