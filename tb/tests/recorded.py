"""Tests for `make sim` that write down what the RTL did, so that runs can be compared."""

from pathlib import Path

import numpy as np
import pyuvm

from udec.options import Options, StopRule
from udec_tb.base.uvm import Inbox
from udec_tb.core.test import CoreTest
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import SHORT


@pyuvm.test()
class Recorded(CoreTest):
    """Every packet at the ports, with its cycle."""

    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        return (rand.frame() for rand in frames.take(3))

    def build_phase(self):
        super().build_phase()
        self.packets = []
        self.recorder = Inbox("recorder", self, self.packets.append)

    def connect_phase(self):
        for agent in self.env.streams.values():
            agent.monitor.port.connect(self.recorder)

    def report_phase(self):
        lines = sorted(f"{packet.cycle:6} {packet.data.hex()}\n" for packet in self.packets)
        Path("packets.txt").write_text("".join(lines))


@pyuvm.test()
class RecordedValues(CoreTest):
    """Every value that an ASIP computes, by where it did so. The options need 8 ASIPs, no more."""

    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        for code, schedule, asips in zip(
            frames.codes, ("serial", "shuffled", "serial"), (8, 4, 8), strict=True
        ):
            options = Options(iterations=2, schedule=schedule, asips=asips, stop=StopRule.NONE)
            yield frames.next().frame(code, options, stalls=StreamStalls())

    def build_phase(self):
        super().build_phase()
        self.values, self.last_cycle = [], 0
        self.recorder = Inbox("recorder", self, self.record)

    def connect_phase(self):
        for name in ("traces", "edges"):
            self.env.probes[name].port.connect(self.recorder)

    def record(self, records):
        names = [name for name in records.dtype.names if name not in ("cycle", "pc")]
        by_asip = records[np.argsort(records["slot"], kind="stable")]
        self.values += np.column_stack([by_asip[name] for name in names]).tolist()
        self.last_cycle = records["cycle"].max(initial=self.last_cycle)

    def report_phase(self):
        Path("values.txt").write_text("".join(f"{row}\n" for row in self.values))
        Path("last cycle.txt").write_text(str(self.last_cycle))
