"""A core's clock, by which everything is timed."""

from cocotb import clock
from cocotb.handle import LogicObject
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from udec.support.arrays import Integers

_OWN_PERIOD_PS = 10_000


class Clock:
    """Numbers the rising edges of a steady clock from 0."""

    def __init__(self, signal: LogicObject) -> None:
        self.signal = signal
        self._origin_ps, self._period_ps, self._is_known = 0, _OWN_PERIOD_PS, False

    def start(self) -> None:
        """Drive it, in the one way that both simulators sample on the same side of its edge."""
        clock.Clock(self.signal, self._period_ps, "ps", impl="gpi").start()
        self._is_known = True

    async def measure(self) -> None:
        """Learn its period and its phase, if someone else drives it."""
        await self.signal.falling_edge  # The first rise may be from X.
        await self.signal.rising_edge
        first = round(get_sim_time("ps"))
        await self.signal.rising_edge
        self._period_ps = round(get_sim_time("ps")) - first
        self._origin_ps, self._is_known = first % self._period_ps, True

    @property
    def now(self) -> int:
        """The number of the latest rising edge, or 0 until the period is known."""
        return (round(get_sim_time("ps")) - self._origin_ps) // self._period_ps * self._is_known

    def cycles_at(self, times_ps: Integers) -> Integers:
        """Return the number of the rising edge at each time."""
        return (times_ps - self._origin_ps + self._period_ps // 2) // self._period_ps

    def nanoseconds(self, cycle: int) -> str:
        """Return the time of a rising edge."""
        return f"{(self._origin_ps + cycle * self._period_ps) / 1000:.3f}".rstrip("0").rstrip(".")

    async def wait(self, cycles: int) -> None:
        """Wait from one rising edge to a later one, without waking Python at those between."""
        if cycles > 1:
            await Timer(cycles * self._period_ps - self._period_ps // 2, "ps", round_mode="round")
        if cycles > 0:
            await self.signal.rising_edge
