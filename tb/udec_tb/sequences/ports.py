"""Scenarios for hosts that cannot do all that AXI4-Stream allows."""

from dataclasses import replace

import numpy as np
from cocotb.triggers import Event

from udec.host import Error
from udec.host.registers import CONTROL, Register
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice

OUTPUTS = ("bits", "status")


def padded(frame: Frame, dice: Dice, count: int) -> Frame:
    """Add bytes after the LLRs. Each would count as a clip, and a beat of them is too many."""
    padding = dice.rng.choice(np.array([-128, 127], np.int8), count)
    error = Error.LLR_LONG if count >= dice.build.beat_bytes else Error.NONE
    return replace(frame, llrs=np.concatenate([frame.llrs, padding]), error=error)


class WithPadding(Scenario):
    """Send frames while the core allows padding."""

    async def body(self) -> None:
        await self.begin_alone()
        await self.write(Register.CONTROL, CONTROL.pack(padded_llrs=1))
        for frame in self.frames:
            await self.submit(frame)
        await self.drain()
        await self.write(Register.CONTROL, 0)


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
