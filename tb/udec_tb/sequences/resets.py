"""Scenarios that reset the core while it works."""

from dataclasses import replace

from udec.host.registers import COMMAND, CONTROL, DEFAULT_CYCLE_LIMIT, Register
from udec_tb.agents.reset import Reset, ResetKind
from udec_tb.agents.stream import Stalls
from udec_tb.base.clock import wait_cycles
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.uvm import send
from udec_tb.checking.events import Phase, in_phase
from udec_tb.sequences.programs import under_example_program
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame

_UNTIL_THE_RESET = Stalls(first=100_000)

SIGNS = {Phase.LOADING: "control", Phase.DECODING: "started", Phase.LEAVING: "status"}
"""What shows that a frame has reached each of the phases that `ResetInMidFrame` takes."""


async def _reset(scenario: Scenario, kind: ResetKind) -> None:
    tracker = scenario.sequencer.tracker
    tracker.expect_reset(kind)
    if kind is ResetKind.HARD:
        await send(scenario.sequencer.reset, Reset(cycles=1))
    else:
        await scenario.write(Register.COMMAND, COMMAND.pack(soft_reset=1))
    await scenario.pause(2)
    if tracker.in_flight:
        fail(f"the {kind} reset did not happen")


class ResetAfter(Scenario):
    """A reset comes `delay` cycles after a frame is sent, or after some of its `parts` start.

    Then a second frame must be intact.
    """

    def __init__(
        self, lost: Frame, after: Frame, kind: ResetKind, delay: int, parts: int = 0
    ) -> None:
        super().__init__(lost, after)
        self._kind, self._delay, self._parts = kind, delay, parts

    async def body(self) -> None:
        lost, after = self.frames
        await self.begin_alone()
        seen = await self.submit(lost)
        await self.sequencer.tracker.until(lambda: len(seen.starts) >= self._parts)
        await self.pause(self._delay)
        await _reset(self, self._kind)
        await self.submit(after)


class ResetInPhase(Scenario):
    """A reset comes `delay` cycles into a phase, or an empty core; then a frame must be intact."""

    def __init__(
        self, lost: Frame, after: Frame, kind: ResetKind, phase: Phase, delay: int = 0
    ) -> None:
        super().__init__(lost, after)
        self._kind, self._phase, self._delay = kind, phase, delay

    async def body(self) -> None:
        lost, after = self.frames
        await self.begin_alone()
        await self.pause(2)  # until the frame before has quite left
        await self.submit(lost)
        if self._phase is Phase.IDLE:
            await self.drain()
        while self.sequencer.tracker.in_flight and not in_phase(self._phase):
            await self.pause(0)
        await wait_cycles(context().clock, self._delay)
        await _reset(self, self._kind)
        await self.submit(after)


class ResetInMidFrame(Scenario):
    """Two frames are lost to a reset, `delay` cycles into a phase; then a third must be intact.

    A loaded program, a cycle limit and `CONTROL` are in place. Only a soft reset keeps them.
    """

    def __init__(
        self, frames: tuple[Frame, Frame, Frame], kind: ResetKind, phase: Phase, delay: int
    ) -> None:
        first, second, after = frames
        first = replace(first, stalls=first.stalls._replace(bits=_UNTIL_THE_RESET))
        after = under_example_program(after) if kind is ResetKind.SOFT else after
        super().__init__(under_example_program(first), under_example_program(second), after)
        self._kind, self._phase, self._delay = kind, phase, delay

    async def body(self) -> None:
        first, second, after = self.frames
        tracker = self.sequencer.tracker
        await self.begin_alone()
        await self.load(first.program)
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT - 1)
        await self.write(Register.CONTROL, CONTROL.pack(padded_llrs=1))

        oldest = await self.submit(first)
        await self.submit(second)
        await tracker.until(lambda: getattr(oldest, SIGNS[self._phase]))
        await self.pause(self._delay)
        await _reset(self, self._kind)

        await self.read_every_register()
        await self.submit(after)
        await self.drain()
        await self.load(None)
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)
        await self.write(Register.CONTROL, 0)
