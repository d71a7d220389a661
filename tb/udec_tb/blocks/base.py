"""What the block benches share. Their unit of work, a burst, is what a frame is to the core."""

from collections.abc import Callable, Iterator
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike
from pyuvm import uvm_driver, uvm_scoreboard, uvm_sequence_item

from udec_tb.agents.buffers import Records
from udec_tb.agents.reset import ResetAgent
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.randomness import frame_rng
from udec_tb.base.uvm import Agent, Inbox, send
from udec_tb.base.watchdog import Watchdog
from udec_tb.base_test import BaseTest

_PROBE_LATENCY = 4


class Burst(uvm_sequence_item):
    """One piece of work for a block.

    Attributes:
        title: What a failure calls it.
        most_cycles: The watchdog's allowance.
    """

    def __init__(self, title: str, most_cycles: int) -> None:
        super().__init__("burst")
        self.title = title
        self.most_cycles = most_cycles


Recipe = Callable[[np.random.Generator], Burst]


class BlockDriver(uvm_driver):
    """Drives one burst at a time."""

    def rest(self) -> None:
        """Drive the inputs that must be known even when there is no work."""

    async def drive(self, burst: Any) -> None:
        """Drive a burst, starting just after a clock edge, and return when the block is done."""
        fail("the driver does not define `drive`", burst=burst.title)

    async def run_phase(self) -> None:
        while True:
            self.rest()
            await self.drive(await self.seq_item_port.get_next_item())
            self.seq_item_port.item_done()


class BlockScoreboard(uvm_scoreboard):
    """Judges the probe's records of each burst."""

    def compare(self, burst: Any, records: Records) -> None:  # noqa: ARG002
        """Fail on any difference, and count what was compared."""
        fail("the scoreboard does not define `compare`", burst=burst.title)

    def build_phase(self) -> None:
        self._batches: list[Records] = []
        self.records = Inbox("records", self, self._batches.append)

    def judge(self, burst: Burst) -> None:
        """Compare all that has arrived since the last burst."""
        if not self._batches:
            fail("nothing came out", burst=burst.title)
        self.compare(burst, np.concatenate(self._batches))
        self._batches.clear()
        context().outcome.frames += 1

    def check_phase(self) -> None:
        if self._batches:
            fail("surplus output after the last burst", seen=self._batches[0][0])


class BlockTest(BaseTest):
    """Runs each of `recipes` through one agent and one scoreboard."""

    agent_type: ClassVar[type[Agent]]
    scoreboard_type: ClassVar[type[BlockScoreboard]]

    def recipes(self) -> Iterator[Recipe]:
        """Yield a way to make each burst; those of a quick run come first."""
        return iter(())

    def build_phase(self) -> None:
        super().build_phase()
        self.reset = ResetAgent.create("reset", self)
        self.watchdog = Watchdog.create("watchdog", self)
        self.agent = self.agent_type.create("agent", self)
        self.scoreboard = self.scoreboard_type.create("scoreboard", self)

    def connect_phase(self) -> None:
        self.agent.monitor.port.connect(self.scoreboard.records)
        self.watchdog.find_causes = self._causes_of_hang

    def _causes_of_hang(self) -> list[Mismatch]:
        self.agent.monitor.flush()  # which fails on an unknown value
        return []

    async def stimulate(self) -> None:
        settings = self.context.settings
        for number, recipe in enumerate(self.recipes()):
            if number < settings.first_frame:
                continue
            burst = recipe(frame_rng(settings.seed, type(self).__name__, number))
            self.context.begin_frame(number)
            self.watchdog.expect(burst.title, burst.most_cycles)
            await send(self.agent.sequencer, burst)
            await context().clock.wait(_PROBE_LATENCY)
            self.agent.monitor.flush()
            self.scoreboard.judge(burst)
        self.watchdog.rest()


def pack(values: ArrayLike) -> int:
    """Join values as the 16-bit fields of a bench's input, the first in the low bits."""
    return int.from_bytes(np.asarray(values).astype("<u2").tobytes(), "little")
