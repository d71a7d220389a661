"""Random scenarios until every bin of the functional coverage is filled."""

from typing import ClassVar

import pyuvm

from udec_tb.base.randomness import frame_rng
from udec_tb.base.settings import RunSettings
from udec_tb.core.test import CoreTest
from udec_tb.coverage.collector import Hole, label
from udec_tb.sequences.constrained import Constraints, draw_scenario
from udec_tb.sequences.steering import Steering
from udec_tb.stimulus.maker import LONG, FrameMaker, usable_codes

_HOLES_NAMED = 5


@pyuvm.test()
class Closure(CoreTest):
    """Constrained-random scenarios, each aimed at a bin that is still empty, until none is."""

    long = adaptive = True
    most_frames: ClassVar[int] = 800

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        if settings.quick or settings.code_names or settings.first_frame:
            return "it needs DEPTH=full and every code, and starts only from frame 0"
        return None if usable_codes(settings) else "the build holds no standard code"

    async def stimulate(self) -> None:
        settings, name = self.context.settings, type(self).__name__
        if self.why_not(settings):
            return
        frames = FrameMaker(name, settings)
        frames.begin(LONG._replace(most_iterations=4), first=False)
        self._steering = Steering(settings.build, frame_rng(settings.seed, f"{name} steering", 0))

        while (holes := self.holes()) and frames.made < self.most_frames:
            await draw_scenario(frames, self.constraints(holes)).start(self.env.sequencer)
        await self.env.drain()
        self.context.outcome.remark = verdict(self.holes(), frames.made)

    def holes(self) -> list[Hole]:
        """Return the empty bins, but for those that `HostStress` fills."""
        return [hole for hole in self.env.coverage.holes() if hole.point != "collisions"]

    def constraints(self, holes: list[Hole]) -> Constraints:
        """Return the constraints of the next scenario."""
        hole = self._steering.choose(holes)
        self.logger.info(
            f"{len(holes)} bins are empty; aiming at {hole.point}: {label(hole.values)}"
        )
        return self._steering.aim(hole)


@pyuvm.test()
class UnsteeredClosure(Closure):
    """The same scenarios with no constraint: the baseline for what steering saves."""

    is_baseline = True
    most_frames = 20_000

    def constraints(self, holes: list[Hole]) -> Constraints:  # noqa: ARG002 (that is the point)
        return Constraints()


def verdict(holes: list[Hole], frames: int) -> str:
    """Say how far a test has come with its bins."""
    if not holes:
        return f"every bin is filled after {frames:,} frames"
    named = "; ".join(f"{hole.point}: {label(hole.values)}" for hole in holes[:_HOLES_NAMED])
    return f"{len(holes)} bins are still empty after {frames:,} frames, among them {named}"
