"""The base of every test, of the whole core or of one block."""

from pathlib import Path
from typing import Any, ClassVar

import cocotb
from pyuvm import uvm_test

from udec_tb.agents.reset import Reset, ResetAgent
from udec_tb.base.context import Context
from udec_tb.base.finding import fail
from udec_tb.base.settings import RunSettings
from udec_tb.base.uvm import fail_on_logged_errors, send
from udec_tb.base.watchdog import Watchdog

_DRAIN_CYCLES = 100


class BaseTest(uvm_test):
    """Owns the clock and the verdict. A subclass provides `reset` and `watchdog`.

    Attributes:
        bench: The module in tb/hdl that the test runs on.
        long: The test is left out of a plain `make sim`, and runs only when named.
        is_baseline: It is there to be measured against, so even `TEST=all` leaves it out.
        adaptive: Its stimulus depends on what has happened so far, so a replay starts at frame 0.
    """

    reset: ResetAgent
    watchdog: Watchdog

    bench: ClassVar[str]
    long: ClassVar[bool] = False
    is_baseline: ClassVar[bool] = False
    adaptive: ClassVar[bool] = False

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:  # noqa: ARG003 (for overrides)
        """Say why the test has nothing to run with these settings, if that is so."""
        return None

    async def stimulate(self) -> None:
        """Drive the bench, which has just been reset, and return when all work has come out."""
        fail("the test does not define `stimulate`")

    def build_phase(self) -> None:
        dut: Any = cocotb.top
        settings = RunSettings.from_environment()
        self.context = self.config = Context(
            dut, dut.aclk, dut.aresetn, build=settings.build, settings=settings
        )
        self.context.is_active = True
        self.context.publish()

    def end_of_elaboration_phase(self) -> None:
        fail_on_logged_errors()
        self.watchdog.idle_cycles = 0
        self.watchdog.rest()
        # The heartbeat by which `make sim` notices a simulator whose time no longer passes.
        self.watchdog.on_poll = Path.cwd().touch

    async def run_phase(self) -> None:
        self.raise_objection()
        self.context.clock.start()
        try:
            await send(self.reset.sequencer, Reset(cycles=2))
            await self.stimulate()
            # The monitors are still watching, so anything surplus shows now.
            await self.context.clock.wait(_DRAIN_CYCLES)
        finally:
            self.context.outcome.cycles = self.context.clock.now
            self.context.outcome.save(Path.cwd())
        self.drop_objection()

    def final_phase(self) -> None:
        outcome = self.context.outcome
        if outcome.frames:
            outcome.passed = True
        elif reason := self.why_not(self.context.settings):
            outcome.skipped = reason
        else:
            fail("no frame was compared")
        outcome.save(Path.cwd())
