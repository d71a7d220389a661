"""Scenarios that reset the core while it works."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from udec.host.registers import DEFAULT_CYCLE_LIMIT
from udec_tb.agents.reset import Reset, ResetKind
from udec_tb.agents.stream import Stalls
from udec_tb.base.uvm import send
from udec_tb.checking.events import Phase, in_phase
from udec_tb.checking.observation import Tracked
from udec_tb.sequences.programs import under_example_program
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame, HostSettings

_UNTIL_THE_RESET = Stalls(first=100_000)

Moment = Callable[[Tracked], object]
"""Tells whether the oldest frame has come far enough."""

MILESTONES: dict[Phase, Moment] = {
    Phase.LOADING: lambda seen: seen.control,
    Phase.DECODING: lambda seen: seen.started,
    Phase.LEAVING: lambda seen: seen.status,
}


def during(phase: Phase) -> Moment:
    """Return the moment at which a phase begins. The core is idle once its frame has left."""
    return lambda seen: in_phase(phase) and (phase is not Phase.IDLE or not seen.awaited)


def second_part(seen: Tracked) -> bool:
    """Tell whether the second part of a frame that streams has started."""
    return len(seen.starts) > 1


class ResetAfter(Scenario):
    """A reset comes `delay` cycles after a moment. Then the last frame must be intact."""

    def __init__(
        self, frames: Sequence[Frame], kind: ResetKind, delay: int, moment: Moment = lambda _: True
    ) -> None:
        super().__init__(*frames)
        self._kind, self._delay, self._moment = kind, delay, moment

    async def body(self) -> None:
        (*lost, after), tracker = self.frames, self.sequencer.tracker
        await self.begin_alone()
        await self.configure(lost[0].host_settings)
        await self.pause(2)  # until the frame before has quite left
        oldest, *_ = [await self.submit(frame) for frame in lost]
        while tracker.in_flight and not self._moment(oldest):
            await self.pause(0)
        await self.config.clock.wait(self._delay)

        if self._kind is ResetKind.HARD:
            await send(self.sequencer.reset, Reset(cycles=1))
            await self.pause(2)
        else:
            await self.soft_reset()
        if self.host_settings != HostSettings():
            await self.read_every_register()
        await self.submit(after)
        await self.configure(HostSettings())


def with_settings_at_stake(frames: Sequence[Frame], kind: ResetKind) -> list[Frame]:
    """Put three frames under a program, a cycle limit and `CONTROL`, which a hard reset loses."""
    first, second, after = (
        replace(under_example_program(frame), cycle_limit=DEFAULT_CYCLE_LIMIT - 1, padded_llrs=True)
        for frame in frames
    )
    first = replace(first, stalls=first.stalls._replace(bits=_UNTIL_THE_RESET))
    return [first, second, after if kind is ResetKind.SOFT else frames[-1]]
