"""Turns a hang into a failure."""

from collections.abc import Callable, Iterable
from pathlib import Path

from pyuvm import uvm_component

from udec_tb.base.clock import cycle_now, wait_cycles
from udec_tb.base.context import context
from udec_tb.base.finding import CheckError, Mismatch

IDLE_ALLOWANCE = 3000
"""Cycles for whatever a test does outside frames: resets, register accesses, pauses."""

_POLL_CYCLES = 250


class Watchdog(uvm_component):
    """Fails the test at a deadline, which the environment moves as work is given and finished.

    It also touches its folder as it polls. That is the heartbeat by which `make sim` notices a
    simulator that is stuck without simulation time passing.

    Attributes:
        find_causes: Asked at the deadline for earlier mismatches, since a hang is often a symptom.
    """

    def build_phase(self) -> None:
        self.find_causes: Callable[[], Iterable[Mismatch]] = list
        self.expect("the test to end", 0)

    def expect(self, what: str, within_cycles: int) -> None:
        """Replace the deadline."""
        self._what = what
        self._allowed = within_cycles + IDLE_ALLOWANCE
        self._since = cycle_now()

    async def run_phase(self) -> None:
        shared = context()
        while cycle_now() - self._since <= self._allowed:
            Path.cwd().touch()
            await wait_cycles(shared.clock, _POLL_CYCLES)
        hang = Mismatch(f"hang: waited {self._allowed} cycles for {self._what}", cycle_now())
        raise CheckError(min([hang, *self.find_causes()], key=lambda mismatch: mismatch.cycle))
