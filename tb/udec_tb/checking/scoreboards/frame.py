"""Puts one frame before all the scoreboards, and picks the mismatch to report."""

from collections.abc import Iterator
from dataclasses import replace

from pyuvm import uvm_scoreboard

from udec_tb.base.clock import cycle_now
from udec_tb.base.finding import Mismatch
from udec_tb.checking.observation import PROBES, Ending, Observation
from udec_tb.checking.scoreboards.configuration import ConfigurationScoreboard
from udec_tb.checking.scoreboards.extrinsics import ExtrinsicScoreboard
from udec_tb.checking.scoreboards.messages import MessageScoreboard
from udec_tb.checking.scoreboards.outputs import DecisionScoreboard, StatusScoreboard
from udec_tb.checking.scoreboards.packets import PacketScoreboard
from udec_tb.checking.scoreboards.posteriors import PosteriorScoreboard
from udec_tb.checking.scoreboards.survivors import SurvivorScoreboard


class FrameScoreboard(uvm_scoreboard):
    """One fault upsets all that follows it, so only the earliest difference is worth naming."""

    def build_phase(self) -> None:
        self.configuration = ConfigurationScoreboard.create("configuration", self)
        self.extrinsics = ExtrinsicScoreboard.create("extrinsics", self)
        self.packets = PacketScoreboard.create("packets", self)
        self.messages = MessageScoreboard.create("messages", self)
        self.posteriors = PosteriorScoreboard.create("posteriors", self)
        self.survivors = SurvivorScoreboard.create("survivors", self)
        self.decisions = DecisionScoreboard.create("decisions", self)
        self.status = StatusScoreboard.create("status", self)

    def judge(self, seen: Observation, ending: Ending) -> Mismatch | None:
        """Return the first difference in a frame that has just ended, if there is one."""
        # If the core disagrees about the frame's fate, the other comparisons mean nothing.
        first: Mismatch | None = self.status.judge_fate(seen)
        if first is None:
            mismatches = [self.decisions.judge(seen), self.status.judge(seen)]
            if seen.started is not None or ending is Ending.COMPLETE:
                mismatches += self._judge_inside(seen, ending)
            first = min(filter(None, mismatches), key=lambda mismatch: mismatch.cycle, default=None)
        return first and replace(first, details={"frame": seen.frame, **first.details})

    def _judge_inside(self, seen: Observation, ending: Ending) -> Iterator[Mismatch | None]:
        yield self.configuration.judge(seen, ending)
        if seen.frame.garbled:
            return
        for name in seen.prediction.scoreboards:
            yield getattr(self, name).judge(seen, ending, cycle_now())
        for probe in PROBES:
            if probe not in seen.prediction.probes and len(records := getattr(seen, probe)):
                yield Mismatch(
                    "surplus activity of another mode", records["cycle"][0], {"probe": probe}
                )
