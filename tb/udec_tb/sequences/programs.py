"""Scenarios that load programs, good and bad."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.decoders.fixed import trace_frame
from udec.host import Error, Program, assemble_modes
from udec.host.registers import DEFAULT_CYCLE_LIMIT, Register
from udec.options import StopRule
from udec.support import shipped
from udec_tb.agents.stream import Stalls
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice
from udec_tb.stimulus.programs import SOURCES

EXAMPLES = shipped.EXAMPLES / "programs"


def under_example_program(frame: Frame) -> Frame:
    """Mark a frame as one that the examples will decode: no α/β exchange, and no LDPC overlap."""
    names = ("no_exchange", "no_overlap", "no_stop")
    turbo, ldpc, any_matrix = (EXAMPLES / f"{name}.asm" for name in names)
    program = assemble_modes(turbo, ldpc, any_matrix, SOURCES / "viterbi.asm")
    return replace(frame, program=program, exchange=False)


def unchecked_frame(dice: Dice) -> Frame:
    """Make a frame that suits the examples, which have no stop rule."""
    code = dice.code()
    return dice.frame(code, dice.options(code, stop=StopRule.NONE))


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
        if not isinstance(frame.code, TurboCode):
            return
        inputs = frame.code, frame.llrs, frame.options, context().settings.build
        with_ring, without = (trace_frame(*inputs, exchange=exchange) for exchange in (True, False))
        if np.array_equal(with_ring.extrinsics, without.extrinsics):
            fail("both programs give this frame the same result, which proves nothing", frame=frame)


class UnderProgram(Scenario):
    """Load each frame's program, and go back to the resident one after the last."""

    async def body(self) -> None:
        await self.begin_alone()
        for program, frames in groupby(self.frames, key=lambda frame: frame.program):
            await self.load(program)
            for frame in frames:
                await self.submit(frame)
            await self.drain()
        await self.load(None)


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
            await self.write(Register.CYCLE_LIMIT, limit)
            await self.submit(frame)
            await self.drain()
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)


class WithinLimit(Scenario):
    """A frame is not late, though it spends longer in the core than the cycle limit."""

    def __init__(self, frame: Frame, cycle_limit: int) -> None:
        super().__init__(frame)
        self._cycle_limit = cycle_limit

    async def body(self) -> None:
        await self.begin_alone()
        await self.write(Register.CYCLE_LIMIT, self._cycle_limit)
        await self.submit(*self.frames)
        await self.drain()
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)


def late_rows(frame: Frame, build: Build) -> WithinLimit:
    """Make a frame wait for the rows of its table for as long as the cycle limit."""
    limit = replace(frame, after=()).most_cycles(build) // 4
    stalls = frame.stalls._replace(control=Stalls(first=limit))
    return WithinLimit(replace(frame, stalls=stalls), limit)


class FailingProgram(Scenario):
    """A frame that a bad program or a low cycle limit ends with an error, then a good frame."""

    def __init__(
        self,
        failing: Frame,
        good: Frame,
        error: Error,
        program: Program | None = None,
        cycle_limit: int = DEFAULT_CYCLE_LIMIT,
    ) -> None:
        super().__init__(replace(failing, error=error, program=program), good)
        self._cycle_limit = cycle_limit

    async def body(self) -> None:
        failing, good = self.frames
        await self.begin_alone()
        await self.load(failing.program)
        await self.write(Register.CYCLE_LIMIT, self._cycle_limit)
        await self.submit(failing)
        await self.drain()
        await self.read_every_register()

        await self.load(None)
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)
        await self.submit(good)
