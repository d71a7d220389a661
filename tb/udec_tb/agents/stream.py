"""AXI4-Stream agents: a source for each input port, and a sink for each output port."""

from collections.abc import Callable, Coroutine, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from cocotb.triggers import Event, select
from pyuvm import uvm_sequence_item

from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.stream_monitor import OutputStreamMonitor, StreamMonitor
from udec_tb.base.uvm import Agent, Driver

_JUNK = b"\x80"  # fills the lanes that are not kept; a core that read it would count a clip


@dataclass(frozen=True)
class Stalls:
    """How one packet is held up: `first` cycles before it, then each cycle with some `chance`."""

    chance: float = 0.0
    first: int = 0
    seed: int = 0

    def pattern(self) -> Iterator[bool]:
        """Yield, for ever, whether to stall in the next cycle."""
        rng = np.random.default_rng(self.seed)
        while True:
            yield from (rng.random(256) < self.chance).tolist()

    def gaps(self, beats: int) -> Integers:
        """Return the idle cycles before each beat."""
        gaps = np.random.default_rng(self.seed).geometric(1 - self.chance, beats) - 1
        gaps[0] += self.first
        return gaps

    def cycles_for(self, beats: int) -> int:
        """Return a generous bound on the cycles that a packet of this many beats takes."""
        return self.first + int(3 * (beats + 20) / (1 - self.chance))


class Send(uvm_sequence_item):
    """Send one packet. `keep` has a flag for each byte, or is empty to keep them all."""

    def __init__(self, data: bytes, stalls: Stalls, keep: tuple[bool, ...] = ()) -> None:
        super().__init__("send")
        self.data = data
        self.stalls = stalls
        self.keep = keep

    def beats(self, lanes: int) -> Records:
        """Return udec_tb_source's lines, whose fields are listed from the low byte up."""
        size = len(self.data)
        data = np.frombuffer(self.data + _JUNK * (-size % lanes), np.uint8).reshape(-1, lanes)
        kept = np.zeros(data.shape, bool)
        kept.flat[:size] = self.keep or True
        layout = [("data", "u1", lanes), ("keep", "<u4"), ("last", "u1"), ("gap", "<u4")]
        lines = np.zeros(len(data), layout)
        lines["data"], lines["keep"] = data, kept @ (1 << np.arange(lanes))
        lines["gap"], lines["last"][-1] = self.stalls.gaps(len(lines)), True
        return lines


class Accept(uvm_sequence_item):
    """Take one packet, but nothing before its `turn`."""

    def __init__(self, stalls: Stalls, turn: Event | None = None) -> None:
        super().__init__("accept")
        self.stalls = stalls
        self.turn = turn


class _StreamDriver(Driver):
    """Drives items until a reset, which drops the current one and all that wait behind it."""

    def signal(self, name: str) -> Any:
        return self.config.port(f"{self.get_parent().get_name()}_{name}")

    async def drive_items(self, drive: Callable[[Any], Coroutine[None, None, None]]) -> None:
        reset_n = self.config.reset_n
        while True:
            item = await self.seq_item_port.get_next_item()
            if reset_n.value == 1:
                await select(drive(item), reset_n.falling_edge)
            self.seq_item_port.item_done()


class SourceDriver(_StreamDriver):
    """Drives an input stream, beat by beat."""

    async def run_phase(self) -> None:
        self.signal("tvalid").value = 0
        await self.drive_items(self._send)

    async def _send(self, item: Send) -> None:
        valid, edge = self.signal("tvalid"), self.config.aclk.rising_edge
        await edge
        try:
            for beat in item.beats(len(self.signal("tdata")) // 8):
                valid.value = 0
                await self.config.clock.wait(int(beat["gap"]))
                self.signal("tdata").value = int.from_bytes(beat["data"].tobytes(), "little")
                self.signal("tlast").value, valid.value = int(beat["last"]), 1
                with suppress(AttributeError):  # The control stream has none.
                    self.signal("tkeep").value = int(beat["keep"])
                await edge
                while self.signal("tready").value != 1:
                    await edge
        finally:
            valid.value = 0


class SinkDriver(_StreamDriver):
    """Drives TREADY. With no item it is ready, so that a surplus packet reaches the monitor."""

    async def run_phase(self) -> None:
        self._ready, self._valid, self._last = map(self.signal, ("tready", "tvalid", "tlast"))
        self._ready.value = 1
        await self.drive_items(self._accept)

    async def _accept(self, item: Accept) -> None:
        stalls = item.stalls.pattern()
        try:
            if item.turn:
                self._ready.value = 0
                await item.turn.wait()
            if item.stalls.first:
                # A sink may wait for TVALID before it raises TREADY, so TVALID must not wait.
                self._ready.value = 0
                await self._offered_beat()
                await self.config.clock.wait(item.stalls.first)
            while True:
                self._ready.value = ready = not next(stalls)
                await self._offered_beat()
                if ready and self._last.value == 1:
                    return
        finally:
            self._ready.value = 1

    async def _offered_beat(self) -> None:
        """Return at the next clock edge that has TVALID."""
        while True:
            await self.config.aclk.rising_edge
            if self._valid.value == 1:
                return
            await self._valid.rising_edge


class SourceAgent(Agent):
    """The agent of an input stream."""

    driver_type = SourceDriver
    monitor_type = StreamMonitor


class SinkAgent(Agent):
    """The agent of an output stream."""

    driver_type = SinkDriver
    monitor_type = OutputStreamMonitor
