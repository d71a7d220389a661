"""How a check reports that it failed."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NoReturn

from cocotb.handle import LogicArrayObject, LogicObject

from udec_tb.base.clock import PERIOD_NS, cycle_now


@dataclass(frozen=True)
class Mismatch:
    """One difference between the hardware and what was expected of it.

    Attributes:
        summary: What kind of thing went wrong, such as "wrong extrinsic".
        cycle: When. Of several mismatches, the earliest is the likeliest cause of the others.
        details: Labelled facts: the position, the expected and seen values, and so on.
    """

    summary: str
    cycle: int
    details: Mapping[str, object] = field(default_factory=dict)

    def __str__(self) -> str:
        facts = {**self.details, "time": f"{self.cycle * PERIOD_NS} ns (cycle {self.cycle})"}
        return "\n".join([self.summary, *(f"  {key:<12}{value}" for key, value in facts.items())])


class CheckError(AssertionError):
    """Ends the test with a `Mismatch`. Checks raise, since pyuvm's `logger.error` fails nothing."""


def fail(summary: str, **details: object) -> NoReturn:
    """End the test with a mismatch about the present cycle."""
    raise CheckError(Mismatch(summary, cycle_now(), details))


def known_value(signal: LogicObject | LogicArrayObject) -> int:
    """Read a signal as an unsigned number, and fail if any bit is X or Z."""
    bits = str(signal.value)
    try:
        return int(bits, 2)
    except ValueError:
        fail("unknown value", signal=signal._name, seen=bits)  # noqa: SLF001 (cocotb's public name)
