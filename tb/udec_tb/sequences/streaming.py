"""Scenarios in which something happens between the parts of a convolutional frame."""

from dataclasses import replace

import numpy as np

from udec.host import Error, assemble
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream import Stalls
from udec_tb.base.finding import fail
from udec_tb.base.randomness import between, pick
from udec_tb.checking.events import PART_EVENTS
from udec_tb.checking.predictions import predictor
from udec_tb.checking.predictions.viterbi import LLR_ERRORS
from udec_tb.sequences.resets import ResetAfter, second_part
from udec_tb.sequences.scenario import Decode, Scenario
from udec_tb.stimulus.block_corners import find_blocking, in_parts
from udec_tb.stimulus.convolutions import forms
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import Randomiser

TRICKLE = 0.9
"""The chance of a stall at which a short part takes longer to load, or to leave, than to decode."""


def streaming_frame(rand: Randomiser, parts: int, states: int = 64, **stalls: Stalls) -> Frame:
    """Make a frame of several short parts. Only the streams named are held up."""
    among = [form for form in forms(rand.build) if form.states == states and not form.circular]
    return rand.frame(*find_blocking(rand, among, in_parts(parts)), stalls=StreamStalls(**stalls))


def with_late_fault(frame: Frame, rand: Randomiser, error: Error) -> Frame:
    """Corrupt the LLRs in the second half of a frame, after its first parts have been decoded."""
    count, beat_bytes = len(frame.llrs), rand.build.beat_bytes
    if error is Error.LLR_KEEP:
        hole = between(rand.rng, count // 2, count - beat_bytes) // beat_bytes * beat_bytes
        return replace(frame, keep=tuple(byte != hole for byte in range(count)), error=error)
    lengths = (count // 2, count - 1) if error is Error.LLR_SHORT else (count + 1, 2 * count)
    return replace(frame, llrs=np.resize(frame.llrs, between(rand.rng, *lengths)), error=error)


class CommitInMidStream(Scenario):
    """A program that fails any frame is loaded in mid-frame, and fails only the next one."""

    def __init__(self, streaming: Frame, failing: Frame) -> None:
        program = assemble("turn\nhalt")
        super().__init__(streaming, replace(failing, program=program, error=Error.PROGRAM))

    async def body(self) -> None:
        streaming, failing = self.frames
        await self.begin_alone()
        parts = predictor(streaming).starts(streaming, self.config.build)
        seen = await self.submit(streaming)
        await self.sequencer.tracker.until(lambda: seen.starts)
        await self.load(failing.program)
        if not (await self.state())["program_pending"] or len(seen.starts) == parts:
            fail("the program was not pending in mid-frame", frame=streaming)
        await self.submit(failing)
        await self.drain()
        await self.load(None)


def between_parts(rand: Randomiser, after: Frame, event: str) -> Scenario:
    """Make a streaming frame in which one of `PART_EVENTS` is likely, with a frame behind it."""
    _starved, held_up, committed, refused, is_reset = PART_EVENTS
    stalls = {"bits": Stalls(first=600)} if event == held_up else {"llrs": rand.stalls(TRICKLE, 0)}
    frame = streaming_frame(rand, between(rand.rng, 5, 6), 64, **stalls)
    if event == committed:
        return CommitInMidStream(frame, after)
    if event == is_reset:
        kind = pick(rand.rng, list(ResetKind))
        return ResetAfter((frame, after), kind, between(rand.rng, 0, 60), second_part)
    if event == refused:
        frame = with_late_fault(frame, rand, pick(rand.rng, LLR_ERRORS))
    return Decode(frame, after)
