"""What all the components of one test share."""

from dataclasses import dataclass, field
from functools import cache
from typing import Any

from cocotb.handle import LogicObject
from pyuvm import ConfigDB

from udec_tb.base.outcome import Outcome
from udec_tb.base.settings import RunSettings

_KEY = "context"


@dataclass(frozen=True)
class Context:
    """The bench's HDL top level, the user's settings, and the tally of comparisons."""

    dut: Any
    settings: RunSettings
    outcome: Outcome = field(default_factory=Outcome)

    @property
    def clock(self) -> LogicObject:
        """The clock, which every bench calls `aclk`."""
        clock: LogicObject = self.dut.aclk
        return clock

    @property
    def reset_pin(self) -> LogicObject:
        """The synchronous, active-low reset, which every bench calls `aresetn`."""
        pin: LogicObject = self.dut.aresetn
        return pin

    @property
    def reset_n(self) -> LogicObject:
        """Low during any reset, hard or soft. The streams' drivers and monitors restart with it."""
        return getattr(self.dut, "stream_resetn", self.reset_pin)

    def publish(self) -> None:
        """Make this the context that `context` returns."""
        ConfigDB().set(None, "*", _KEY, self)


@cache  # A process runs one test, and the database is slow.
def context() -> Context:
    """Fetch the running test's context from the configuration database."""
    found: Context = ConfigDB().get(None, "", _KEY)
    return found
