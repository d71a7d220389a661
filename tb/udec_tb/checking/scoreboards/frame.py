"""Puts one frame before all the scoreboards, and picks the mismatch to report."""

from collections.abc import Iterator
from dataclasses import replace

from pyuvm import uvm_scoreboard

from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.observation import PROBES, Ending, Observation
from udec_tb.checking.scoreboards.configuration import ConfigurationScoreboard
from udec_tb.checking.scoreboards.extrinsics import ExtrinsicScoreboard
from udec_tb.checking.scoreboards.instructions import InstructionScoreboard
from udec_tb.checking.scoreboards.messages import MessageScoreboard
from udec_tb.checking.scoreboards.outputs import DecisionScoreboard, StatusScoreboard
from udec_tb.checking.scoreboards.packets import PacketScoreboard
from udec_tb.checking.scoreboards.posteriors import PosteriorScoreboard
from udec_tb.checking.scoreboards.survivors import SurvivorScoreboard


class FrameScoreboard(uvm_scoreboard):
    """One fault upsets all that follows it, so only the earliest difference is worth naming."""

    def build_phase(self) -> None:
        self.configuration = ConfigurationScoreboard.create("configuration", self)
        self.instructions = InstructionScoreboard.create("instructions", self)
        self.extrinsics = ExtrinsicScoreboard.create("extrinsics", self)
        self.packets = PacketScoreboard.create("packets", self)
        self.messages = MessageScoreboard.create("messages", self)
        self.posteriors = PosteriorScoreboard.create("posteriors", self)
        self.survivors = SurvivorScoreboard.create("survivors", self)
        self.decisions = DecisionScoreboard.create("decisions", self)
        self.status = StatusScoreboard.create("status", self)

    def judge(self, seen: Observation, ending: Ending) -> Mismatch | None:
        """Return the first difference in a frame that has just ended, if there is one."""
        mismatches = [self.status.judge_fate(seen)]
        # If the core disagrees about the frame's fate, the values mean nothing.
        if not any(mismatches):
            if seen.config.probes is not None:
                mismatches += self._judge_inside(seen, ending)
            mismatches += [self.decisions.judge(seen), self.status.judge(seen)]
        mismatches.append(self.instructions.judge(seen))
        first = min(filter(None, mismatches), key=lambda each: each.cycle, default=None)
        return first and replace(first, details={"frame": seen.frame, **first.details})

    def _judge_inside(self, seen: Observation, ending: Ending) -> Iterator[Mismatch | None]:
        if mismatch := _judge_starts(seen):
            yield mismatch
            return
        busy: tuple[str, ...] = ()
        if seen.starts and seen.starts_due:
            yield self.configuration.judge(seen, ending)
            if seen.frame.garbled:
                return
            busy = seen.prediction.probes
            for name in seen.prediction.scoreboards:
                yield getattr(self, name).judge(seen, ending, seen.config.clock.now)
        for probe in PROBES:
            if probe not in busy and len(records := getattr(seen, probe)):
                details = {"probe": probe}
                yield Mismatch("surplus activity of another mode", records["cycle"][0], details)


def _judge_starts(seen: Observation) -> Mismatch | None:
    starts, due = seen.starts, seen.starts_due
    if len(starts) > due:
        return Mismatch("the ASIPs started, but no good frame was waiting", starts[due])
    if len(starts) < due and seen.status:
        details = {"expected": due, "seen": len(starts)}
        return Mismatch("the ASIPs started too few times", seen.status.cycle, details)
    # A frame's last part waits for the end of its LLRs, and so does a frame in one part.
    is_whole = len(starts) == due and seen.frame.reaches_asips
    if is_whole and not (seen.llrs and seen.llrs.cycle < starts[-1]):
        return Mismatch("a frame was decoded before its LLRs had arrived", starts[-1])
    return None
