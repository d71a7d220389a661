"""The environment of the project's own bench: the VIP, with fast sources, a reset and coverage."""

from pyuvm import uvm_factory

from udec_tb.agents.scripted import ScriptedAgent
from udec_tb.agents.stream import SourceAgent
from udec_tb.checking.events import EventMonitor
from udec_tb.coverage.collector import CoverageCollector
from udec_tb.vip import UdecEnv


class CoreEnv(UdecEnv):
    """All its agents are active."""

    def adopt_the_core(self) -> None:
        self.config.probes = self.config.ports.u_probes
        self.config.ports.slowed.value = 0
        uvm_factory().set_inst_override_by_type(
            SourceAgent, ScriptedAgent, f"{self.get_full_name()}.*"
        )

    def build_phase(self) -> None:
        super().build_phase()
        self.events = EventMonitor.create("events", self)
        self.coverage = CoverageCollector.create("coverage", self)

    def connect_phase(self) -> None:
        super().connect_phase()
        self.sequencer.reset = self.reset.sequencer
        self.tracker.passed.connect(self.coverage.frames)
        self.events.port.connect(self.coverage.events)
        self.control.moments.connect(self.coverage.moments)
        self.control.causes.connect(self.coverage.causes)
        self.registers.monitor.port.connect(self.coverage.transfers)
        self.reset.monitor.port.connect(self.coverage.resets)
        self.coverage.event_monitor = self.events

    def check_phase(self) -> None:
        """The test judges whether anything was compared, since it may have been skipped."""
