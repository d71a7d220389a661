"""The agent on the reset pin."""

from enum import StrEnum

from cocotb.triggers import select
from pyuvm import uvm_driver, uvm_sequence_item

from udec_tb.base.clock import wait_cycles
from udec_tb.base.context import context
from udec_tb.base.finding import fail, known_value
from udec_tb.base.uvm import Agent, Monitor


class ResetKind(StrEnum):
    """Where a reset came from."""

    HARD = "hard"
    SOFT = "soft"


_OF_STREAMS = (
    *("stream_resetn", "s_axis_ctrl_tready", "s_axis_llr_tready"),
    *("m_axis_bits_tvalid", "m_axis_status_tvalid"),
)
_OF_REGISTERS = tuple(
    f"s_axil_{name}" for name in ("awready", "wready", "bvalid", "arready", "rvalid")
)


class Reset(uvm_sequence_item):
    """Hold the reset for a number of rising edges."""

    def __init__(self, cycles: int) -> None:
        super().__init__("reset")
        self.cycles = cycles


class ResetDriver(uvm_driver):
    """Holds the reset from power-up until its first item ends."""

    async def run_phase(self) -> None:
        shared = context()
        shared.reset_pin.value = 0
        while True:
            item = await self.seq_item_port.get_next_item()
            await shared.clock.rising_edge
            shared.reset_pin.value = 0
            await wait_cycles(shared.clock, item.cycles)
            shared.reset_pin.value = 1
            await shared.clock.rising_edge
            self.seq_item_port.item_done()


class ResetMonitor(Monitor):
    """Publishes the `ResetKind` as each reset ends."""

    async def run_phase(self) -> None:
        shared, kind = context(), ResetKind.HARD
        while True:
            await shared.reset_n.rising_edge
            self.publish(kind)
            await shared.reset_n.falling_edge
            kind = ResetKind.HARD if shared.reset_pin.value == 0 else ResetKind.SOFT


class ResetRules(Monitor):
    """Fails if the core offers or takes anything at a clock edge that resets it."""

    async def run_phase(self) -> None:
        shared = context()
        await shared.clock.falling_edge
        while True:
            await shared.clock.rising_edge
            hard = shared.reset_pin.value == 0
            if not hard and shared.reset_n.value == 1:
                await select(shared.reset_pin.falling_edge, shared.reset_n.falling_edge)
                continue
            for name in _OF_STREAMS + _OF_REGISTERS * hard:
                shared.outcome.other += 1
                if known_value(getattr(shared.dut, name)):
                    kind = ResetKind.HARD if hard else ResetKind.SOFT
                    fail(f"an output is high in a {kind} reset", signal=name)


class ResetAgent(Agent):
    """Drives and watches `aresetn`."""

    driver_type = ResetDriver
    monitor_type = ResetMonitor
