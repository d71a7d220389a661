"""Passive AXI4-Stream monitors, and the rules that the core's outputs must keep."""

from itertools import compress
from typing import NamedTuple

from udec_tb.agents.handshake import Channel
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
    keep: tuple[bool, ...] = ()
    """A flag for each byte lane of its beats, if one before the last that is kept is not."""


class StreamMonitor(Monitor):
    """Publishes each `Packet` that crosses the port. A reset drops a packet that has begun."""

    def build_phase(self) -> None:
        super().build_phase()
        self.port_name = self.get_parent().get_name()
        self.lanes = len(self.config.port(f"{self.port_name}_tdata")) // 8

    async def run_phase(self) -> None:
        await between_resets(self._watch, self.config.reset_n)

    def check_latest(self, beats: list[Beat]) -> None:
        """Hold a packet's latest beat to any rules beyond the handshake's."""

    async def _watch(self) -> None:
        channel, clock = (
            Channel(self.config, f"{self.port_name}_t", Beat._fields),
            self.config.clock,
        )
        absent, beats = {"keep": (1 << self.lanes) - 1, "id": 0}, []
        while True:
            beats.append(Beat(**absent | await channel.transfer()))
            if len(beats) == 1:
                began = clock.now
            self.check_latest(beats)
            if beats[-1].last:
                data = b"".join(beat.data.to_bytes(self.lanes, "little") for beat in beats)
                keep = [bool(beat.keep >> lane & 1) for beat in beats for lane in range(self.lanes)]
                kept = bytes(compress(data, keep))
                gaps = () if all(keep[: len(kept)]) else tuple(keep)
                self.publish(Packet(kept, beats[0].id, clock.now, began, gaps))
                beats = []


class OutputStreamMonitor(StreamMonitor):
    """Also holds the core to its promises: beats packed from the low byte, and zero padding."""

    def check_latest(self, beats: list[Beat]) -> None:
        beat, kept = beats[-1], beats[-1].keep.bit_count()
        where = {"port": self.port_name, "beat": len(beats) - 1, "seen": beat}
        if beat.keep != (1 << (max(kept, 1) if beat.last else self.lanes)) - 1:
            self.config.fail("TKEEP leaves a gap", **where)
        if beat.data >> 8 * kept:
            self.config.fail("bytes that are not kept are not zero", **where)
        if beat.id != beats[0].id:
            self.config.fail("TID changed within a packet", **where)
