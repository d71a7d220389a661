"""A test for `make sim` that writes down every packet at the ports, with its cycle."""

from pathlib import Path

import pyuvm

from udec_tb.base.uvm import Inbox
from udec_tb.core.test import CoreTest
from udec_tb.stimulus.maker import SHORT


@pyuvm.test()
class Recorded(CoreTest):
    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames):
        return (dice.frame() for dice in frames.take(3))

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
