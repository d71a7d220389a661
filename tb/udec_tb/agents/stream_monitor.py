"""Passive AXI4-Stream monitors, and the rules that the core's outputs must keep."""

from typing import NamedTuple

import numpy as np

from udec_tb.agents.buffers import ProbeBuffer
from udec_tb.agents.handshake import Channel
from udec_tb.base.clock import cycle_now
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.uvm import Monitor, between_resets


class Beat(NamedTuple):
    """One transfer. A port with no TKEEP keeps every byte."""

    data: int
    last: int
    keep: int
    id: int


class Packet(NamedTuple):
    """The kept bytes of one packet, its TID, and the cycles of its last and first beats."""

    data: bytes
    tid: int
    cycle: int
    began: int


class InputStreamMonitor(Monitor):
    """Publishes each `Packet` that crosses the port. A reset drops a packet that has begun."""

    async def run_phase(self) -> None:
        dut, name = context().dut, self.get_parent().get_name()
        self._crossed = getattr(dut, f"{name}_crossed")
        self._lanes = len(getattr(dut, f"{name}_tdata")) // 8
        layout = (("data", "u1", self._lanes), ("keep", "<u4"))
        self._buffer = ProbeBuffer(f"{name}.beats", layout, latency=0)
        await self._buffer.open()
        await between_resets(self._watch)

    async def _watch(self) -> None:
        self._buffer.drain()
        while True:
            await self._crossed.value_change
            if (beats := self._buffer.drain()) is not None:
                kept = beats["keep"][:, None] >> np.arange(self._lanes) & 1 == 1
                began, ended = beats["cycle"][[0, -1]].tolist()
                self.publish(Packet(beats["data"][kept].tobytes(), 0, ended, began))


class OutputStreamMonitor(Monitor):
    """Also holds the core to its promises: steady beats, packed from the low byte, zero padding."""

    def build_phase(self) -> None:
        super().build_phase()
        self.port_name = self.get_parent().get_name()
        self._channel = Channel(f"{self.port_name}_t", Beat._fields, driven_by_design=True)
        self._lanes = len(self._channel.payload["data"]) // 8
        self.all_lanes = (1 << self._lanes) - 1

    async def run_phase(self) -> None:
        await between_resets(self._watch)

    async def _watch(self) -> None:
        absent, beats = {"keep": self.all_lanes, "id": 0}, []
        while True:
            beats.append(Beat(**absent | await self._channel.transfer()))
            if len(beats) == 1:
                began = cycle_now()
            self._check_latest(beats)
            if beats[-1].last:
                self.publish(Packet(self._kept_bytes(beats), beats[0].id, cycle_now(), began))
                beats = []

    def _kept_bytes(self, beats: list[Beat]) -> bytes:
        return bytes(
            byte
            for beat in beats
            for lane, byte in enumerate(beat.data.to_bytes(self._lanes, "little"))
            if beat.keep >> lane & 1
        )

    def _check_latest(self, beats: list[Beat]) -> None:
        beat, kept = beats[-1], beats[-1].keep.bit_count()
        where = {"port": self.port_name, "beat": len(beats) - 1, "seen": beat}
        if beat.keep != ((1 << max(kept, 1)) - 1 if beat.last else self.all_lanes):
            fail("TKEEP leaves a gap", **where)
        if beat.data >> 8 * kept:
            fail("bytes that are not kept are not zero", **where)
        if beat.id != beats[0].id:
            fail("TID changed within a packet", **where)
