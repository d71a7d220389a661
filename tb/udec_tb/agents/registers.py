"""The agent on the AXI4-Lite port."""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import cocotb
from cocotb.triggers import gather, select
from cocotbext.axi import AxiLiteBus, AxiResp
from cocotbext.axi import axil_channels as axil
from pyuvm import (
    uvm_access_e,
    uvm_reg_adapter,
    uvm_reg_bus_op,
    uvm_sequence_item,
    uvm_status_e,
)

from udec_tb.agents.handshake import Channel, Payload
from udec_tb.agents.register_model import udec_regs
from udec_tb.agents.stream import Stalls
from udec_tb.base.config import UdecConfig
from udec_tb.base.uvm import Agent, Driver, Monitor, between_resets

WORD_BYTES = 4
ALL_STROBES = (1 << WORD_BYTES) - 1


class Access(uvm_sequence_item):
    """A read if `value` is None, or else a write.

    The driver fills in `accepted`, and a read's `value`. It also starts those `alongside`, without
    waiting for any answer.
    """

    def __init__(
        self, address: int, value: int | None, stalls: Stalls, strobes: int = ALL_STROBES
    ) -> None:
        super().__init__("access")
        self.address = address
        self.value = value
        self.stalls = stalls
        self.strobes = strobes
        self.accepted = False
        self.alongside: list[Access] = []


class Transfer(NamedTuple):
    """An answered access. A read has no strobes; `asked` is the cycle that took its address."""

    address: int
    value: int
    strobes: int | None
    response: AxiResp
    asked: int


async def _follow_reset(config: UdecConfig, channels: Sequence[Any]) -> None:
    """Reset cocotbext-axi's parts synchronously, so they offer a beat in a reset's first cycle."""
    while True:
        for channel in channels:
            channel.assert_reset(True)
            channel.clear()
        await config.aresetn.rising_edge
        for channel in channels:
            channel.assert_reset(False)
        await config.aresetn.falling_edge
        await config.aclk.rising_edge


class RegisterDriver(Driver):
    """Drives cocotbext-axi's five channels, and stalls each on its own. A reset drops an item.

    Its master would do too, but cannot make an unaligned address with all four strobes.
    """

    async def run_phase(self) -> None:
        config = self.config
        bus = AxiLiteBus.from_prefix(config.ports, config.prefix + self.get_parent().get_name())
        self._aw = axil.AxiLiteAWSource(bus.write.aw, config.aclk)
        self._w = axil.AxiLiteWSource(bus.write.w, config.aclk)
        self._b = axil.AxiLiteBSink(bus.write.b, config.aclk)
        self._ar = axil.AxiLiteARSource(bus.read.ar, config.aclk)
        self._r = axil.AxiLiteRSink(bus.read.r, config.aclk)
        channels = [self._aw, self._w, self._b, self._ar, self._r]
        self._aw.log.setLevel(logging.WARNING)  # All five share it, and report each reset.
        cocotb.start_soon(_follow_reset(config, channels))

        while True:
            item = await self.seq_item_port.get_next_item()
            for number, channel in enumerate(channels if item.stalls.chance else ()):
                stalls = Stalls(item.stalls.chance, seed=item.stalls.seed + number)
                channel.set_pause_generator(stalls.pattern())
            await select(self._make([item, *item.alongside]), config.aresetn.falling_edge)
            for channel in channels:
                channel.clear_pause_generator()
                channel.pause = False
            self.seq_item_port.item_done()

    async def _make(self, items: list[Access]) -> None:
        for item in items:
            if item.value is None:
                self._ar.send_nowait(axil.AxiLiteARTransaction(araddr=item.address))
            else:
                self._aw.send_nowait(axil.AxiLiteAWTransaction(awaddr=item.address))
                self._w.send_nowait(axil.AxiLiteWTransaction(wdata=item.value, wstrb=item.strobes))
        for item in items:
            if item.value is None:
                answer = await self._r.recv()
                item.value, response = int(answer.rdata), answer.rresp
            else:
                response = (await self._b.recv()).bresp
            item.accepted = int(response) == AxiResp.OKAY


class RegisterMonitor(Monitor):
    """Publishes a `Transfer` as each response is first offered, by when it has had its effect."""

    async def run_phase(self) -> None:
        await between_resets(self._watch, self.config.aresetn)

    async def _watch(self) -> None:
        self._requests = {name: deque[Payload]() for name in ("aw", "w", "ar")}
        responses = self._responses("b", self._written), self._responses("r", self._read)
        await gather(*map(self._note_requests, self._requests), *responses)

    def _channel(self, name: str) -> Channel:
        prefix = f"{self.get_parent().get_name()}_{name}"
        return Channel(self.config, prefix, ["addr", "data", "strb", "resp"])

    async def _note_requests(self, name: str) -> None:
        channel = self._channel(name)
        while True:
            self._requests[name].append(await channel.transfer() | {"cycle": self.config.clock.now})

    async def _responses(self, name: str, on_offer: Callable[[Payload], None]) -> None:
        channel = self._channel(name)
        while True:
            await channel.transfer(on_offer)

    def _request(self, name: str) -> Payload:
        if not self._requests[name]:
            self.config.fail("a register response came with no request", channel=name)
        return self._requests[name].popleft()

    def _written(self, answer: Payload) -> None:
        where, what, response = self._request("aw"), self._request("w"), AxiResp(answer["resp"])
        self.publish(Transfer(where["addr"], what["data"], what["strb"], response, where["cycle"]))

    def _read(self, answer: Payload) -> None:
        where, response = self._request("ar"), AxiResp(answer["resp"])
        self.publish(Transfer(where["addr"], answer["data"], None, response, where["cycle"]))


class RegisterAdapter(uvm_reg_adapter):
    """Turns the register model's operations into accesses, and their answers back."""

    def reg2bus(self, rw: uvm_reg_bus_op) -> Access:
        return Access(rw.addr, rw.data if rw.kind == uvm_access_e.UVM_WRITE else None, Stalls())

    def bus2reg(self, bus_item: Access, rw: uvm_reg_bus_op) -> None:
        rw.data = bus_item.value or 0
        rw.status = uvm_status_e.UVM_IS_OK if bus_item.accepted else uvm_status_e.UVM_NOT_OK


class RegisterAgent(Agent):
    """Drives and watches the register port. `model` reaches it by register and field name."""

    driver_type = RegisterDriver
    monitor_type = RegisterMonitor

    def build_phase(self) -> None:
        super().build_phase()
        self.model = udec_regs()
        self.model.build()
        self.model.lock_model()

    def connect_phase(self) -> None:
        super().connect_phase()
        if self.active():
            bus = self.model.get_default_map()
            bus.set_sequencer(self.sequencer, RegisterAdapter("adapter"))
            bus.set_auto_predict(True)
