"""Watches one valid/ready channel, of AXI4-Stream or AXI4-Lite."""

from collections.abc import Sequence
from itertools import count

from cocotb.triggers import First
from cocotb_bus.bus import Bus

from udec_tb.base.context import context
from udec_tb.base.finding import fail, known_value

_SHORT_STALL = 8  # cycles, which cost less to watch one by one than to sleep through


class Channel:
    """The signals `<prefix>valid`, `<prefix>ready` and `<prefix><field>` of the bench.

    No signal that matters may be X. If the design drives the channel, a transfer that it has
    offered must also stay as it is until it is taken.
    """

    def __init__(self, prefix: str, fields: Sequence[str], *, driven_by_design: bool) -> None:
        self.prefix = prefix
        self._check_stalls = driven_by_design
        self._clock = context().clock
        self._bus = Bus(context().dut, prefix, ["valid", "ready"], fields, bus_separator="")
        self.payload = {
            name: getattr(self._bus, name) for name in fields if hasattr(self._bus, name)
        }

    async def transfer(self) -> dict[str, int]:
        """Return the payload of the next transfer, at the clock edge that makes it."""
        valid, ready = self._bus.valid, self._bus.ready
        await self._clock.rising_edge
        while not known_value(valid):
            await valid.value_change
            await self._clock.rising_edge
        offered = self._sample()
        for stalled in count():
            if known_value(ready):
                break
            if not self._check_stalls:
                await ready.value_change
            elif stalled >= _SHORT_STALL:
                watched = (valid, ready, *self.payload.values())
                await First(*(signal.value_change for signal in watched))
            await self._clock.rising_edge
            if not known_value(valid):
                fail("valid fell before its transfer was taken", signal=f"{self.prefix}valid")
            if (seen := self._sample()) != offered:
                where = f"{self.prefix}*"
                fail("a transfer changed during a stall", signal=where, expected=offered, seen=seen)
        return offered

    def _sample(self) -> dict[str, int]:
        return {name: known_value(signal) for name, signal in self.payload.items()}
