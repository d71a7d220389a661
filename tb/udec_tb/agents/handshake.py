"""Watches one valid/ready channel, of AXI4-Stream or AXI4-Lite."""

from collections.abc import Callable, Sequence
from itertools import count

from cocotb.triggers import First

from udec_tb.base.config import UdecConfig

_SHORT_STALL = 8  # cycles, which cost less to watch one by one than to sleep through

Payload = dict[str, int]


class Channel:
    """The ports `<prefix>valid`, `<prefix>ready` and whichever `<prefix><field>` there are.

    No signal that matters may be X, and a transfer that is offered must stay until it is taken.
    """

    def __init__(self, config: UdecConfig, prefix: str, fields: Sequence[str]) -> None:
        self._config, self._prefix = config, prefix
        self._valid, self._ready = config.port(f"{prefix}valid"), config.port(f"{prefix}ready")
        present = (name for name in fields if hasattr(config.ports, config.prefix + prefix + name))
        self.payload = {name: config.port(prefix + name) for name in present}

    async def transfer(self, on_offer: Callable[[Payload], object] = id) -> Payload:
        """Return the payload of the next transfer, at the clock edge that makes it."""
        config, valid, ready, edge = (
            self._config,
            self._valid,
            self._ready,
            self._config.aclk.rising_edge,
        )
        await edge
        while not config.known(valid):
            await valid.value_change
            await edge
        on_offer(offered := self._sample())
        for stalled in count():
            if config.known(ready):
                break
            if stalled >= _SHORT_STALL:
                watched = (valid, ready, *self.payload.values())
                await First(*(signal.value_change for signal in watched))
            await edge
            if not config.known(valid):
                config.fail(
                    "valid fell before its transfer was taken", signal=f"{self._prefix}valid"
                )
            if (seen := self._sample()) != offered:
                facts = {"signal": f"{self._prefix}*", "expected": offered, "seen": seen}
                config.fail("a transfer changed during a stall", **facts)
        return offered

    def _sample(self) -> Payload:
        return {name: self._config.known(signal) for name, signal in self.payload.items()}
