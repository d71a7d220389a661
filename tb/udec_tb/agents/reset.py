"""The agent on the reset pin."""

from enum import StrEnum

from cocotb.triggers import select
from pyuvm import uvm_sequence_item

from udec_tb.base.uvm import Agent, Driver, Monitor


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


class ResetDriver(Driver):
    """Holds the reset from power-up until its first item ends."""

    async def run_phase(self) -> None:
        config = self.config
        config.aresetn.value = 0
        while True:
            item = await self.seq_item_port.get_next_item()
            await config.aclk.rising_edge
            config.aresetn.value = 0
            await config.clock.wait(item.cycles)
            config.aresetn.value = 1
            await config.aclk.rising_edge
            self.seq_item_port.item_done()


class ResetMonitor(Monitor):
    """Publishes the `ResetKind` as each reset ends."""

    async def run_phase(self) -> None:
        config, kind = self.config, ResetKind.HARD
        while True:
            await config.reset_n.rising_edge
            self.publish(kind)
            await config.reset_n.falling_edge
            kind = ResetKind.HARD if config.aresetn.value == 0 else ResetKind.SOFT


class ResetRules(Monitor):
    """Fails if the core offers or takes anything at a clock edge that resets it."""

    async def run_phase(self) -> None:
        config = self.config
        await config.aclk.falling_edge
        if config.aresetn.value != 0:
            await config.aresetn.falling_edge
        while True:
            await config.aclk.rising_edge
            hard = config.aresetn.value == 0
            if not hard and config.reset_n.value == 1:
                await select(config.aresetn.falling_edge, config.reset_n.falling_edge)
                continue
            for name in _OF_STREAMS + _OF_REGISTERS * hard:
                config.outcome.other += 1
                if config.known(config.port(name)):
                    kind = ResetKind.HARD if hard else ResetKind.SOFT
                    config.fail(f"an output is high in a {kind} reset", signal=name)


class ResetAgent(Agent):
    """Drives and watches `aresetn`."""

    driver_type = ResetDriver
    monitor_type = ResetMonitor
