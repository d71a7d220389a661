"""Scenarios that load programs, good and bad."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from udec.builds import Build
from udec.decoders.windowed import trace_frame
from udec.host import Error, Program, assemble_modes
from udec.host.registers import Register
from udec.options import StopRule
from udec.support import shipped
from udec_tb.agents.stream import Stalls
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.randomness import between
from udec_tb.sequences.scenario import Decode, Scenario
from udec_tb.stimulus.frame import Frame, HostSettings
from udec_tb.stimulus.maker import FrameMaker, Randomiser
from udec_tb.stimulus.modes import TURBO
from udec_tb.stimulus.programs import SOURCES

EXAMPLES = shipped.EXAMPLES / "programs"


def under_example_program(frame: Frame) -> Frame:
    """Mark a frame as one that the examples will decode: no α/β exchange, and no LDPC overlap."""
    names = ("no_exchange", "no_overlap", "no_stop")
    turbo, ldpc, any_matrix = (EXAMPLES / f"{name}.asm" for name in names)
    program = assemble_modes(turbo, ldpc, any_matrix, SOURCES / "viterbi.asm")
    return replace(frame, program=program, exchange=False)


def unchecked_frame(rand: Randomiser) -> Frame:
    """Make a frame that suits the examples, which have no stop rule."""
    code = rand.code()
    return rand.frame(code, rand.options(code, stop=StopRule.NONE))


class SwapProgram(Scenario):
    """Decode the same LLRs with the resident program, a loaded one, and the resident one again.

    The program is loaded while the first frame is being decoded and the second already waits, so
    it must take over exactly between the two.
    """

    def __init__(self, resident: Frame, loaded: Frame, restored: Frame) -> None:
        super().__init__(resident, under_example_program(loaded), restored)

    async def body(self) -> None:
        resident, loaded, restored = self.frames
        await self.begin_alone()
        self._require_different_results(loaded)

        first = await self.submit(resident)
        await self.submit(loaded)
        await self.sequencer.tracker.until(lambda: first.started is not None)
        await self.load(loaded.program)
        if (await self.access(Register.PROGRAM, 0)).accepted:
            fail("a program that was still pending could be overwritten")
        if (state := await self.state()) != {"decoding": 1, "program_pending": 1}:
            fail("the program was not pending during the frame", seen=state)
        await self.drain()
        await self.read_every_register()

        await self.load(None)
        await self.submit(restored)

    def _require_different_results(self, frame: Frame) -> None:
        """The RTL must equal the model under both programs, so then its results differ too."""
        for code in TURBO.among([frame.code]):
            inputs = code, frame.llrs, frame.options, context().settings.build
            ring, alone = (trace_frame(*inputs, exchange=exchange) for exchange in (True, False))
            if np.array_equal(ring.extrinsics, alone.extrinsics):
                fail("both programs give the same result, which proves nothing", frame=frame)


class CycleLimits(Scenario):
    """A frame is timed. Its copies get one cycle too few, just enough, and each ample limit."""

    def __init__(self, timed: Frame, copies: Sequence[Frame], ample: Sequence[int]) -> None:
        super().__init__(timed, replace(copies[0], error=Error.TIMEOUT), *copies[1:])
        self._ample = ample

    async def body(self) -> None:
        timed, *limited = self.frames
        await self.begin_alone()
        seen = await self.submit(timed)
        await self.drain()
        for frame, limit in zip(limited, (seen.cycles - 1, seen.cycles, *self._ample), strict=True):
            await self.configure(HostSettings(cycle_limit=limit))
            await self.submit(frame)
        await self.configure(HostSettings())


def late_rows(frame: Frame, build: Build) -> Frame:
    """Make a frame wait for its rows for as long as the cycle limit, which must not count that."""
    limit = replace(frame, after=()).most_cycles(build) // 4
    stalls = frame.stalls._replace(control=Stalls(first=limit))
    return replace(frame, stalls=stalls, cycle_limit=limit)


def failing(frame: Frame, program: Program | None, frames: FrameMaker) -> Decode:
    """Send a frame whose program faults, and then a good frame."""
    limit = frame.most_cycles(frames.build)
    bad = replace(frame, error=Error.PROGRAM, program=program, cycle_limit=limit)
    return Decode(bad, frames.next().frame())


def timing_out(rand: Randomiser, frame: Frame, frames: FrameMaker) -> Decode:
    """Send a frame under too low a cycle limit, and then a good frame."""
    limit = between(rand.rng, 1, frame.least_cycles(frames.build) - 1)
    return Decode(replace(frame, error=Error.TIMEOUT, cycle_limit=limit), frames.next().frame())
