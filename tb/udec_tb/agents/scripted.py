"""A faster agent for an input stream, which lets Python sleep through a packet.

It needs a udec_tb_source on the port, as the project's own bench has.
"""

import numpy as np

from udec_tb.agents.buffers import ProbeBuffer, as_lines, shared_file
from udec_tb.agents.stream import Send, SourceAgent, SourceDriver
from udec_tb.agents.stream_monitor import Packet, StreamMonitor


class ScriptedDriver(SourceDriver):
    """Hands each packet to the source, which leaves no gap unless one is asked for."""

    async def run_phase(self) -> None:
        self.signal("asked").value = self._asked = False
        await self.config.aclk.falling_edge
        self._script = shared_file(f"{self.get_parent().get_name()}.script")
        await self.drive_items(self._send)

    async def _send(self, item: Send) -> None:
        self._script.write(as_lines(item.beats(len(self.signal("tdata")) // 8)))
        self.signal("asked").value = self._asked = not self._asked
        await self.signal("played").value_change


class ScriptedMonitor(StreamMonitor):
    """Reads the beats that the source saw cross the port."""

    async def run_phase(self) -> None:
        layout = (("data", "u1", self.lanes), ("keep", "<u4"))
        self._buffer = ProbeBuffer(self.config, f"{self.port_name}.beats", layout, latency=0)
        await self._buffer.open()
        await super().run_phase()

    async def _watch(self) -> None:
        crossed = self.config.port(f"{self.port_name}_crossed")
        self._buffer.drain()
        while True:
            await crossed.value_change
            if (beats := self._buffer.drain()) is not None:
                kept = beats["keep"][:, None] >> np.arange(self.lanes) & 1 == 1
                began, ended = beats["cycle"][[0, -1]].tolist()
                self.publish(Packet(beats["data"][kept].tobytes(), 0, ended, began))


class ScriptedAgent(SourceAgent):
    """Takes the place of a `SourceAgent`."""

    driver_type = ScriptedDriver
    monitor_type = ScriptedMonitor
