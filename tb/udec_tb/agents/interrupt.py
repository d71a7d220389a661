"""The monitor on the interrupt pin."""

from typing import NamedTuple

from udec_tb.base.uvm import Monitor


class Level(NamedTuple):
    """What `irq` shows from the rising edge `cycle` on."""

    cycle: int
    is_high: bool


class InterruptMonitor(Monitor):
    """Publishes a `Level` as the first reset ends, and at each change. The pin is optional."""

    async def run_phase(self) -> None:
        config = self.config
        if not hasattr(config.ports, f"{config.prefix}irq"):
            return
        await config.aresetn.rising_edge
        while True:
            self.publish(Level(config.clock.now + 1, bool(config.known(config.port("irq")))))
            await config.port("irq").value_change
