"""Turns a hang into a failure."""

from collections.abc import Callable, Iterable
from math import inf

from pyuvm import uvm_component

from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Configured

_MARGIN = 3000
"""Cycles for whatever a test does outside frames: resets, register accesses, pauses."""

_POLL_CYCLES = 250


class Watchdog(Configured, uvm_component):
    """Fails the test at a deadline, which the environment moves as work is given and finished.

    Attributes:
        find_causes: Asked at the deadline for earlier mismatches, since a hang is often a symptom.
        idle_cycles: How long the test may give the core no work.
        on_poll: Called every few hundred cycles.
    """

    idle_cycles: float = inf

    def build_phase(self) -> None:
        self.find_causes: Callable[[], Iterable[Mismatch]] = list
        self.on_poll: Callable[[], object] = tuple
        self.rest()

    def expect(self, what: str, within_cycles: float) -> None:
        """Replace the deadline."""
        self._what = what
        self._allowed = within_cycles + _MARGIN
        self._since = self.config.clock.now

    def rest(self) -> None:
        """Say that no work is under way."""
        self.expect("the test to go on", self.idle_cycles)

    async def run_phase(self) -> None:
        clock = self.config.clock
        while clock.now - self._since <= self._allowed:
            self.on_poll()
            await clock.wait(_POLL_CYCLES)
        hang = Mismatch(f"hang: waited {self._allowed} cycles for {self._what}", clock.now)
        self.config.report(min([hang, *self.find_causes()], key=lambda each: each.cycle))
