"""The environment of the whole core: which components there are, and how they are joined."""

from pyuvm import uvm_env

from udec_tb.agents.probe import (
    ActivityMonitor,
    ConfigMonitor,
    DeliveredPacketMonitor,
    EdgeMonitor,
    ExtrinsicMonitor,
    SentPacketMonitor,
    StartMonitor,
    SurvivorMonitor,
    UpdateMonitor,
)
from udec_tb.agents.registers import RegisterAgent
from udec_tb.agents.reset import ResetAgent, ResetRules
from udec_tb.agents.stream import SinkAgent, SourceAgent
from udec_tb.base.watchdog import Watchdog
from udec_tb.checking.events import EventMonitor
from udec_tb.checking.scoreboards.frame import FrameScoreboard
from udec_tb.checking.scoreboards.registers import RegisterScoreboard
from udec_tb.checking.tracker import FrameTracker
from udec_tb.coverage.collector import CoverageCollector
from udec_tb.sequences.scenario import CoreSequencer


class CoreEnv(uvm_env):
    """The test provides `reset` and `watchdog`, which every bench has."""

    reset: ResetAgent
    watchdog: Watchdog

    def build_phase(self) -> None:
        self.streams = {
            "control": SourceAgent.create("s_axis_ctrl", self),
            "llrs": SourceAgent.create("s_axis_llr", self),
            "bits": SinkAgent.create("m_axis_bits", self),
            "status": SinkAgent.create("m_axis_status", self),
        }
        self.registers = RegisterAgent.create("s_axil", self)
        self.reset_rules = ResetRules.create("reset_rules", self)
        self.starts = StartMonitor.create("starts", self)
        self.activity = ActivityMonitor.create("activity", self)
        self.events = EventMonitor.create("events", self)
        self.probes = {
            "configs": ConfigMonitor.create("configs", self),
            "traces": ExtrinsicMonitor.create("traces", self),
            "sent": SentPacketMonitor.create("sent", self),
            "delivered": DeliveredPacketMonitor.create("delivered", self),
            "updates": UpdateMonitor.create("updates", self),
            "edges": EdgeMonitor.create("edges", self),
            "survivors": SurvivorMonitor.create("survivors", self),
        }
        self.tracker = FrameTracker.create("tracker", self)
        self.frame_scoreboard = FrameScoreboard.create("frame_scoreboard", self)
        self.register_scoreboard = RegisterScoreboard.create("register_scoreboard", self)
        self.coverage = CoverageCollector.create("coverage", self)
        self.sequencer = CoreSequencer.create("sequencer", self)

    def connect_phase(self) -> None:
        tracker = self.tracker
        for name, agent in self.streams.items():
            agent.monitor.port.connect(tracker.streams[name])
        for name, probe in self.probes.items():
            probe.port.connect(tracker.records[name])
        self.activity.port.connect(tracker.activity)
        self.starts.port.connect(tracker.starts)
        self.reset.monitor.port.connect(tracker.resets)
        tracker.probes = list(self.probes.values())
        tracker.scoreboard = self.frame_scoreboard
        tracker.watchdog = self.watchdog
        self.watchdog.find_causes = tracker.causes_of_hang

        self.registers.monitor.port.connect(self.register_scoreboard.transfers)
        self.reset.monitor.port.connect(self.register_scoreboard.resets)
        tracker.passed.connect(self.register_scoreboard.frames)
        self.register_scoreboard.tracker = tracker

        tracker.passed.connect(self.coverage.frames)
        self.events.port.connect(self.coverage.events)
        self.registers.monitor.port.connect(self.coverage.transfers)
        self.reset.monitor.port.connect(self.coverage.resets)
        self.coverage.event_monitor = self.events

        self.sequencer.streams = {name: agent.sequencer for name, agent in self.streams.items()}
        self.sequencer.registers = self.registers.sequencer
        self.sequencer.register_model = self.registers.model
        self.sequencer.reset = self.reset.sequencer
        self.sequencer.tracker = tracker
