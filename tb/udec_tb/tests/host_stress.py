"""The control plane under stress."""

from itertools import product

import pyuvm

from udec_tb.base.settings import RunSettings
from udec_tb.core.test import CoreTest
from udec_tb.coverage.collector import Hole
from udec_tb.coverage.collisions import collision_bins
from udec_tb.sequences.collisions import AimedCollision, EventTimes
from udec_tb.sequences.ports import OUTPUTS
from udec_tb.sequences.stress import BackedUp, BusyHost, SlowAsips
from udec_tb.stimulus.maker import SHORT, FrameMaker, usable_codes
from udec_tb.tests.closure import verdict

_EPISODES = 16
_MOST_FRAMES = 1200


@pyuvm.test()
class HostStress(CoreTest):
    """Reads, programs, commits, tables and soft resets at any cycle, and then each collision."""

    long = adaptive = True

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        if settings.code_names or settings.first_frame:
            return "it needs every code, and starts only from frame 0"
        return None if usable_codes(settings) else "the build holds no standard code"

    def build_phase(self) -> None:
        super().build_phase()
        self.times = EventTimes.create("times", self)

    def connect_phase(self) -> None:
        self.env.control.moments.connect(self.times.analysis_export)

    async def stimulate(self) -> None:
        settings, sequencer = self.context.settings, self.env.sequencer
        if self.why_not(settings):
            return
        frames = FrameMaker(type(self).__name__, settings)
        frames.begin(SHORT, first=False)
        for _ in range(1 if settings.quick else _EPISODES):
            await BusyHost(frames.next(), frames).start(sequencer)
        if settings.quick:
            return
        for stream, refused in product(OUTPUTS, (False, True)):
            await BackedUp(frames, stream, refused=refused).start(sequencer)
        await self.env.drain()
        if frames.turbo_codes:
            await SlowAsips(frames).start(sequencer)

        # Each collision is aimed at once, whatever chance has done, and again while it has a hole.
        bins = collision_bins(frames.codes)
        wanted = list(bins)
        while wanted and frames.made < _MOST_FRAMES:
            for collision in dict.fromkeys(bins[values] for values in wanted):
                await AimedCollision(collision, frames, self.times).start(sequencer)
            wanted = [hole.values for hole in self.env.coverage.holes() if hole.values in bins]
            self.logger.info(f"{len(wanted)} bins are empty: {wanted}")
        holes = [Hole("collisions", values) for values in wanted]
        self.context.outcome.remark = verdict(holes, self.context.outcome.frames)
