"""AXI4-Stream agents: a source for each input port, and a sink for each output port."""

from collections.abc import Callable, Coroutine, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import cocotb
import numpy as np
from cocotb.handle import LogicObject
from cocotb.triggers import Event, select
from cocotbext.axi import AxiStreamBus, AxiStreamFrame, AxiStreamSource
from pyuvm import uvm_driver, uvm_sequence_item

from udec_tb.agents.stream_monitor import OutputStreamMonitor, StreamMonitor
from udec_tb.base.clock import wait_cycles
from udec_tb.base.context import context
from udec_tb.base.uvm import Agent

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


class Accept(uvm_sequence_item):
    """Take one packet, but nothing before its `turn`."""

    def __init__(self, stalls: Stalls, turn: Event | None = None) -> None:
        super().__init__("accept")
        self.stalls = stalls
        self.turn = turn


async def follow_reset(parts: Sequence[Any], reset_n: LogicObject) -> None:
    """Reset cocotbext-axi's parts synchronously, so they offer a beat in a reset's first cycle."""
    while True:
        for part in parts:
            part.assert_reset(True)
            part.clear()
        await reset_n.rising_edge
        for part in parts:
            part.assert_reset(False)
        await reset_n.falling_edge
        await context().clock.rising_edge


class _StreamDriver(uvm_driver):
    """Drives items until a reset, which drops the current one and all that wait behind it."""

    def build_phase(self) -> None:
        self.bus = AxiStreamBus.from_prefix(context().dut, self.get_parent().get_name())

    async def drive_items(self, drive: Callable[[Any], Coroutine[None, None, None]]) -> None:
        reset_n = context().reset_n
        while True:
            item = await self.seq_item_port.get_next_item()
            if reset_n.value == 1:
                await select(drive(item), reset_n.falling_edge)
            self.seq_item_port.item_done()


class SourceDriver(_StreamDriver):
    """Sends packets through cocotbext-axi, with no gap between them unless one is asked for."""

    async def run_phase(self) -> None:
        self._source = AxiStreamSource(self.bus, context().clock)
        self._source.log.setLevel("ERROR")
        cocotb.start_soon(follow_reset([self._source], context().reset_n))
        await self.drive_items(self._send)

    async def _send(self, item: Send) -> None:
        await wait_cycles(context().clock, item.stalls.first)
        last_beat_offered = Event()
        padding = -len(item.data) % self._source.byte_lanes
        frame = AxiStreamFrame(
            item.data + _JUNK * padding,
            [*(item.keep or [True] * len(item.data)), *[False] * padding],
            tx_complete=lambda _: last_beat_offered.set(),
        )
        self._source.set_pause_generator(item.stalls.pattern() if item.stalls.chance else None)
        self._source.pause = False
        self._source.send_nowait(frame)
        await last_beat_offered.wait()
        self._source.clear_pause_generator()


class SinkDriver(_StreamDriver):
    """Drives TREADY. With no item it is ready, so that a surplus packet reaches the monitor."""

    async def run_phase(self) -> None:
        self.bus.tready.value = 1
        await self.drive_items(self._accept)

    async def _accept(self, item: Accept) -> None:
        bus, clock, stalls = self.bus, context().clock, item.stalls.pattern()
        try:
            if item.turn:
                bus.tready.value = 0
                await item.turn.wait()
            if item.stalls.first:
                # A sink may wait for TVALID before it raises TREADY, so TVALID must not wait.
                bus.tready.value = 0
                await self._offered_beat()
                await wait_cycles(clock, item.stalls.first)
            while True:
                ready = not next(stalls)
                bus.tready.value = ready
                await self._offered_beat()
                if ready and bus.tlast.value == 1:
                    return
        finally:
            bus.tready.value = 1

    async def _offered_beat(self) -> None:
        """Return at the next clock edge that has TVALID."""
        while True:
            await context().clock.rising_edge
            if self.bus.tvalid.value == 1:
                return
            await self.bus.tvalid.rising_edge


class SourceAgent(Agent):
    """The agent of an input stream."""

    driver_type = SourceDriver
    monitor_type = StreamMonitor


class SinkAgent(Agent):
    """The agent of an output stream."""

    driver_type = SinkDriver
    monitor_type = OutputStreamMonitor
