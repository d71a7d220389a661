"""The UVM plumbing that every agent, sequence and environment would otherwise repeat."""

from collections.abc import Callable, Coroutine
from typing import Any, ClassVar

from cocotb.handle import LogicObject
from cocotb.triggers import select
from pyuvm import (
    uvm_agent,
    uvm_analysis_export,
    uvm_analysis_port,
    uvm_component,
    uvm_driver,
    uvm_monitor,
    uvm_sequence,
    uvm_sequence_item,
    uvm_sequencer,
)

from udec_tb.base.context import context


class _OneItem(uvm_sequence):
    def __init__(self, item: uvm_sequence_item) -> None:
        super().__init__("one_item")
        self._item = item

    async def body(self) -> None:
        await self.start_item(self._item)
        await self.finish_item(self._item)


async def send(sequencer: uvm_sequencer, item: uvm_sequence_item) -> None:
    """Run one item on a sequencer, and return when its driver is done with it."""
    await _OneItem(item).start(sequencer)


async def between_resets(
    watch: Callable[[], Coroutine[None, None, None]], reset_n: LogicObject | None = None
) -> None:
    """Run `watch` afresh after every reset, and stop it when the next one begins."""
    reset_n = context().reset_n if reset_n is None else reset_n
    while True:
        await reset_n.rising_edge
        await select(watch(), reset_n.falling_edge)


class Inbox(uvm_analysis_export):
    """An analysis export that calls a function, for components that listen to several ports."""

    def __init__(self, name: str, parent: uvm_component, write: Callable[[Any], None]) -> None:
        super().__init__(name, parent)
        self.write = write


class Monitor(uvm_monitor):
    """A passive component that publishes what it sees on `port`."""

    def build_phase(self) -> None:
        self.port = uvm_analysis_port("port", self)

    def publish(self, item: object) -> None:
        """Hand an item to every subscriber."""
        self.port.write(item)


class Agent(uvm_agent):
    """A sequencer, a driver and a monitor, all made through the factory so tests can swap them.

    An agent's name is the prefix of its signals.
    """

    driver_type: ClassVar[type[uvm_driver]]
    monitor_type: ClassVar[type[Monitor]]

    def build_phase(self) -> None:
        super().build_phase()
        self.sequencer = uvm_sequencer.create("sequencer", self)
        self.driver = self.driver_type.create("driver", self)
        self.monitor = self.monitor_type.create("monitor", self)

    def connect_phase(self) -> None:
        self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
