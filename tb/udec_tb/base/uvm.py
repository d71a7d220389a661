"""The UVM plumbing that every agent, sequence and environment would otherwise repeat."""

import logging
from collections.abc import Callable, Coroutine
from functools import cache, cached_property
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

from udec_tb.base.config import UdecConfig
from udec_tb.base.mismatch import CheckError


class ItemSequence(uvm_sequence):
    """Runs its one `item`."""

    item: uvm_sequence_item

    async def body(self) -> None:
        await self.start_item(self.item)
        await self.finish_item(self.item)


async def send(sequencer: uvm_sequencer, item: uvm_sequence_item) -> None:
    """Run one item on a sequencer, and return when its driver is done with it."""
    sequence = ItemSequence.create("item")
    sequence.item = item
    await sequence.start(sequencer)


async def between_resets(
    watch: Callable[[], Coroutine[None, None, None]], reset_n: LogicObject
) -> None:
    """Run `watch` afresh after every reset, and stop it when the next one begins."""
    while True:
        await reset_n.rising_edge
        await select(watch(), reset_n.falling_edge)


@cache
def fail_on_logged_errors() -> None:
    """Make `logger.error` of any UVM object end the test. Their loggers share no handler."""
    make_record = logging.getLogRecordFactory()

    def checked(*arguments: Any, **keywords: Any) -> logging.LogRecord:
        record = make_record(*arguments, **keywords)
        if record.name and record.name.split(".")[0] == "uvm" and record.levelno >= logging.ERROR:
            raise CheckError(f"an error was logged\n  {'message':<12}{record.getMessage()}")
        return record

    logging.setLogRecordFactory(checked)


class Configured:
    """A component that has its parent's configuration."""

    get_parent: Callable[[], Any]

    @cached_property
    def config(self) -> UdecConfig:
        """That of the core which it belongs to."""
        found: UdecConfig = self.get_parent().config
        return found


class Inbox(uvm_analysis_export):
    """An analysis export that calls a function, for components that listen to several ports."""

    def __init__(self, name: str, parent: uvm_component, write: Callable[[Any], None]) -> None:
        super().__init__(name, parent)
        self.write = write


class Monitor(Configured, uvm_monitor):
    """A passive component that publishes what it sees on `port`."""

    def build_phase(self) -> None:
        self.port = uvm_analysis_port("port", self)

    def publish(self, item: object) -> None:
        """Hand an item to every subscriber."""
        self.port.write(item)


class Driver(Configured, uvm_driver):
    """A driver that knows its core."""


class Agent(Configured, uvm_agent):
    """A sequencer, a driver and a monitor, all made through the factory so tests can swap them.

    An agent's name is the prefix of its signals. Unless it `is_active`, it has only the monitor.
    """

    driver_type: ClassVar[type[uvm_driver]]
    monitor_type: ClassVar[type[Monitor]]

    def build_phase(self) -> None:
        super().build_phase()
        self.monitor = self.monitor_type.create("monitor", self)
        if self.active():
            self.sequencer = uvm_sequencer.create("sequencer", self)
            self.driver = self.driver_type.create("driver", self)

    def connect_phase(self) -> None:
        if self.active():
            self.driver.seq_item_port.connect(self.sequencer.seq_item_export)
