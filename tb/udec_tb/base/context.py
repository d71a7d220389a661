"""What all the components of one of the project's tests share."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

from pyuvm import ConfigDB

from udec_tb.base.config import UdecConfig
from udec_tb.base.settings import RunSettings


@dataclass(kw_only=True)
class Context(UdecConfig):
    """The bench's HDL top level as `ports`, and the user's settings."""

    settings: RunSettings

    def begin_frame(self, number: int) -> None:
        """Save it at once, as an assertion in the RTL ends the process with no warning."""
        super().begin_frame(number)
        self.outcome.save(Path.cwd())

    def publish(self) -> None:
        """Make this the configuration of every component, and the one that `context` returns."""
        ConfigDB().set(None, "*", "config", self)


@cache  # A process runs one test, and the database is slow.
def context() -> Context:
    """Fetch the running test's context from the configuration database."""
    found: Context = ConfigDB().get(None, "", "config")
    return found
