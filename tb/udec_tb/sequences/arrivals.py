"""A scenario that times one frame's arrival against the end of the frame before."""

from collections.abc import Sequence
from enum import Enum, auto
from functools import partial

from udec_tb.base.finding import fail
from udec_tb.checking.observation import Tracked
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame


class Milestone(Enum):
    """A moment of the second frame's arrival, named by the stream whose packet then ends."""

    CONTROL = auto()
    LLRS = auto()


class TimedArrivals(Scenario):
    """Pairs of frames: a milestone of the second comes `offset` cycles after the first ends.

    All pairs have the same codes and options, and no stalls. A first pair goes alone, to be timed.
    """

    def __init__(
        self, pairs: Sequence[tuple[Frame, Frame]], timings: Sequence[tuple[Milestone, int]]
    ) -> None:
        super().__init__(*(frame for pair in pairs for frame in pair))
        self._pairs, self._timings = pairs, timings

    async def body(self) -> None:
        await self.begin_alone()
        (first, second), *pairs = self._pairs
        decoding = (await self._alone(first))[0].cycles
        timed, submitted = await self._alone(second)

        for (first, second), (milestone, offset) in zip(pairs, self._timings, strict=True):
            running = await self.submit(first)
            await self.sequencer.tracker.until(partial(getattr, running, "started"))
            aim = (running.started or 0) + decoding + offset
            await self.pause(
                aim - (_cycle_of(timed, milestone) - submitted) - self.config.clock.now - 1
            )
            arriving = await self.submit(second)
            await self.drain()
            if (reached := _cycle_of(arriving, milestone)) != aim:
                fail("the scenario missed its cycle", frame=second, expected=aim, seen=reached)

    async def _alone(self, frame: Frame) -> tuple[Tracked, int]:
        await self.pause(0)
        submitted, seen = self.config.clock.now, await self.submit(frame)
        await self.drain()
        return seen, submitted


def _cycle_of(seen: Tracked, milestone: Milestone) -> int:
    packet = seen.control if milestone is Milestone.CONTROL else seen.llrs
    return packet.cycle if packet else 0
