"""Puts one frame before all the scoreboards, and picks the finding to report."""

from collections.abc import Iterator
from dataclasses import replace

from pyuvm import uvm_scoreboard

from udec_tb.base.clock import cycle_now
from udec_tb.base.finding import Finding
from udec_tb.checking.observation import (
    ANY_MATRIX_PROBES,
    LDPC_PROBES,
    PROBES,
    TURBO_PROBES,
    VITERBI_PROBES,
    Ending,
    Observation,
)
from udec_tb.checking.predictions.any_matrix import AnyMatrixPrediction
from udec_tb.checking.predictions.ldpc import LdpcPrediction
from udec_tb.checking.predictions.viterbi import ViterbiPrediction
from udec_tb.checking.scoreboards.configuration import ConfigurationScoreboard
from udec_tb.checking.scoreboards.extrinsics import ExtrinsicScoreboard
from udec_tb.checking.scoreboards.messages import MessageScoreboard
from udec_tb.checking.scoreboards.outputs import DecisionScoreboard, StatusScoreboard
from udec_tb.checking.scoreboards.packets import PacketScoreboard
from udec_tb.checking.scoreboards.survivors import SurvivorScoreboard
from udec_tb.checking.scoreboards.tokens import TokenScoreboard


class FrameScoreboard(uvm_scoreboard):
    """One fault upsets all that follows it, so only the earliest difference is worth naming."""

    def build_phase(self) -> None:
        self.configuration = ConfigurationScoreboard.create("configuration", self)
        self.extrinsics = ExtrinsicScoreboard.create("extrinsics", self)
        self.packets = PacketScoreboard.create("packets", self)
        self.messages = MessageScoreboard.create("messages", self)
        self.tokens = TokenScoreboard.create("tokens", self)
        self.survivors = SurvivorScoreboard.create("survivors", self)
        self.decisions = DecisionScoreboard.create("decisions", self)
        self.status = StatusScoreboard.create("status", self)

    def judge(self, seen: Observation, ending: Ending) -> Finding | None:
        """Return the first difference in a frame that has just ended, if there is one."""
        # If the core disagrees about the frame's fate, the other comparisons mean nothing.
        first: Finding | None = self.status.judge_fate(seen)
        if first is None:
            findings = [self.decisions.judge(seen), self.status.judge(seen)]
            if seen.started is not None or ending is Ending.COMPLETE:
                findings += self._judge_inside(seen, ending)
            first = min(filter(None, findings), key=lambda finding: finding.cycle, default=None)
        return first and replace(first, details={"frame": seen.frame, **first.details})

    def _judge_inside(self, seen: Observation, ending: Ending) -> Iterator[Finding | None]:
        predicted, now = seen.prediction, cycle_now()
        yield self.configuration.judge(seen, ending)
        if seen.frame.garbled:
            return
        busy: tuple[str, ...]
        if isinstance(predicted, LdpcPrediction):
            yield self.messages.judge(seen, predicted, ending, now)
            busy = LDPC_PROBES
        elif isinstance(predicted, AnyMatrixPrediction):
            yield self.messages.judge(seen, predicted, ending, now)
            yield self.tokens.judge(seen, ending)
            busy = ANY_MATRIX_PROBES
        elif isinstance(predicted, ViterbiPrediction):
            yield self.survivors.judge(seen, predicted, ending, now)
            busy = VITERBI_PROBES
        else:
            yield self.extrinsics.judge(seen, ending, now)
            yield self.packets.judge(seen, ending, now)
            busy = TURBO_PROBES
        for probe in PROBES:
            if probe not in busy and len(records := getattr(seen, probe)):
                yield Finding(
                    "surplus activity of another mode", records["cycle"][0], {"probe": probe}
                )
