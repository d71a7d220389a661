"""The environment of one core: which components there are, and how they are joined."""

from pyuvm import uvm_active_passive_enum, uvm_env

from udec_tb.agents import probe
from udec_tb.agents.interrupt import InterruptMonitor
from udec_tb.agents.registers import RegisterAgent
from udec_tb.agents.reset import ResetAgent, ResetRules
from udec_tb.agents.stream import SinkAgent, SourceAgent
from udec_tb.base.config import UdecConfig
from udec_tb.base.uvm import fail_on_logged_errors
from udec_tb.base.watchdog import Watchdog
from udec_tb.checking.log import TransactionLog
from udec_tb.checking.scoreboards.control import ControlScoreboard
from udec_tb.checking.scoreboards.frame import FrameScoreboard
from udec_tb.checking.scoreboards.registers import RegisterScoreboard
from udec_tb.checking.tracker import FrameTracker
from udec_tb.sequences.scenario import CoreSequencer
from udec_tb.vip.tracker import PassiveTracker

_PROBES = {
    "configs": probe.ConfigMonitor,
    "issues": probe.IssueMonitor,
    "traces": probe.ExtrinsicMonitor,
    "sent": probe.SentPacketMonitor,
    "delivered": probe.DeliveredPacketMonitor,
    "updates": probe.UpdateMonitor,
    "edges": probe.EdgeMonitor,
    "survivors": probe.SurvivorMonitor,
}


class UdecEnv(uvm_env):
    """Checks a `udec_top`. Its `UdecConfig` comes from the ConfigDB, under the key "config".

    A passive one predicts each frame from the packets that it sees. An active one predicts from the
    frames that scenarios send on its `sequencer`.
    """

    def build_phase(self) -> None:
        self.config: UdecConfig = self.cdb_get("config")
        self.adopt_the_core()
        self.reset = ResetAgent.create("reset", self)
        self.reset_rules = ResetRules.create("reset_rules", self)
        self.streams = {
            "control": SourceAgent.create("s_axis_ctrl", self),
            "llrs": SourceAgent.create("s_axis_llr", self),
            "bits": SinkAgent.create("m_axis_bits", self),
            "status": SinkAgent.create("m_axis_status", self),
        }
        self.registers = RegisterAgent.create("s_axil", self)
        self.interrupt = InterruptMonitor.create("interrupt", self)

        is_traced = self.config.probes is not None
        self.probes = {name: kind.create(name, self) for name, kind in _PROBES.items() if is_traced}
        if is_traced:
            self.turns = probe.TurnMonitor.create("turns", self)
            self.activity = probe.ActivityMonitor.create("activity", self)
            self.control_events = probe.ControlMonitor.create("control_events", self)

        self.log = TransactionLog.create("log", self)
        self.watchdog = Watchdog.create("watchdog", self)
        self.tracker = (FrameTracker if self.config.is_active else PassiveTracker).create(
            "tracker", self
        )
        self.frame_scoreboard = FrameScoreboard.create("frame_scoreboard", self)
        self.control = (ControlScoreboard if is_traced else RegisterScoreboard).create(
            "control", self
        )
        if self.config.is_active:
            self.sequencer = CoreSequencer.create("sequencer", self)

    def adopt_the_core(self) -> None:
        """Name the core, and say which agents drive it. Its reset is the design's business."""
        config = self.config
        config.name, config.folder = self.get_name(), config.folder / self.get_name()
        config.folder.mkdir(parents=True, exist_ok=True)
        self.cdb_set("is_active", uvm_active_passive_enum(config.is_active))
        self.cdb_set("is_active", uvm_active_passive_enum.UVM_PASSIVE, "reset")

    def connect_phase(self) -> None:
        tracker, control = self.tracker, self.control
        for name, agent in self.streams.items():
            agent.monitor.port.connect(tracker.streams[name])
        for listener in (self.log, control):
            self.registers.monitor.port.connect(listener.transfers)
            self.reset.monitor.port.connect(listener.resets)
        self.reset.monitor.port.connect(tracker.resets)
        self.interrupt.port.connect(control.levels)
        for name, monitor in self.probes.items():
            monitor.port.connect(tracker.records[name])
        if self.probes:
            self.activity.port.connect(tracker.activity)
            self.turns.port.connect(tracker.turns)
            self.control_events.port.connect(control.records)
            control.monitor = self.control_events

        tracker.probes = list(self.probes.values())
        tracker.scoreboard, tracker.control = self.frame_scoreboard, control
        tracker.watchdog, tracker.log = self.watchdog, self.log
        self.watchdog.find_causes = tracker.causes_of_hang

        if self.config.is_active:
            drivers = {name: each.sequencer for name, each in self.streams.items() if each.active()}
            self.sequencer.streams, self.sequencer.tracker = drivers, tracker
            if self.registers.active():
                self.sequencer.registers = self.registers.sequencer
                self.sequencer.register_model = self.registers.model

    def end_of_elaboration_phase(self) -> None:
        fail_on_logged_errors()

    async def run_phase(self) -> None:
        await self.config.clock.measure()

    async def drain(self) -> None:
        """Wait until every frame that the core has been given has left it, and been judged."""
        await self.tracker.until(lambda: not self.tracker.in_flight)

    def check_phase(self) -> None:
        if not self.config.outcome.frames and not self.tracker.in_flight:
            self.config.fail("no frame was compared")

    def report_phase(self) -> None:
        counts = vars(self.config.outcome)
        names = ("frames", "decisions", "extrinsics", "messages", "survivors", "packets")
        self.logger.info("compared " + ", ".join(f"{counts[name]:,} {name}" for name in names))
