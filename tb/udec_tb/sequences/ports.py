"""Scenarios for hosts that cannot do all that AXI4-Stream allows."""

from dataclasses import replace

import numpy as np
from cocotb.triggers import Event

from udec.host import Error
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser

OUTPUTS = ("bits", "status")


def padded(frame: Frame, rand: Randomiser, count: int) -> Frame:
    """Add bytes after the LLRs. Each would count as a clip, and a beat of them is too many."""
    padding = rand.rng.choice(np.array([-128, 127], np.int8), count)
    error = Error.LLR_LONG if count >= rand.build.beat_bytes else Error.NONE
    llrs = np.concatenate([frame.llrs, padding])
    return replace(frame, llrs=llrs, error=error, padded_llrs=True)


class ReadInTurn(Scenario):
    """Take nothing of one output until the frame's whole packet has come on the `first`."""

    def __init__(self, frame: Frame, first: str) -> None:
        super().__init__(frame)
        self._first = first

    async def body(self) -> None:
        (frame,), (second,), turn = self.frames, {*OUTPUTS} - {self._first}, Event()
        await self.begin_alone()
        seen = await self.submit(frame, **{second: turn})
        await self.sequencer.tracker.until(lambda: getattr(seen, self._first))
        turn.set()
        await self.drain()
