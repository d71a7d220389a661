"""The one clock of every bench."""

from cocotb.clock import Clock
from cocotb.handle import LogicObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

PERIOD_NS = 10


def start_clock(clock: LogicObject) -> None:
    """Start the clock, in the one way that both simulators sample on the same side of its edge."""
    Clock(clock, PERIOD_NS, "ns", impl="gpi").start()


def cycle_now() -> int:
    """Return the number of the latest rising edge; the first, at time zero, is 0."""
    return int(get_sim_time("ns")) // PERIOD_NS


async def wait_cycles(clock: LogicObject, cycles: int) -> None:
    """Wait from one rising edge to a later one, without waking Python at those between."""
    if cycles > 1:
        await Timer(cycles * PERIOD_NS - PERIOD_NS // 2, "ns")
    if cycles > 0:
        await clock.rising_edge
