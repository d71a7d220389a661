"""The α and β kernels against the textbook recursions: radix 2, on integers that never wrap."""

from enum import IntEnum

import numpy as np

from udec.arrays import Flags, Integers
from udec.builds import Build
from udec.codes.trellis import DOUBLE_BINARY_TRELLIS, LTE_TRELLIS, Trellis, label_bits
from udec_tb.agents.probe import ProbeMonitor, Records
from udec_tb.base.context import context
from udec_tb.base.finding import CheckError, Finding, fail, known_value
from udec_tb.base.uvm import Agent
from udec_tb.blocks.base import BlockDriver, BlockScoreboard, Burst, pack

STATES = 8


class Shape(IntEnum):
    """What a symbol is: two steps of the binary trellis, or a couple."""

    RADIX_4 = 0
    DOUBLE_BINARY = 1


class Run(Burst):
    """Load both kernels with the same metrics, then step them through the same symbols.

    Attributes:
        start: The metrics loaded, [state].
        info: What each value of a symbol gains, [symbol, value]; 00 gains nothing.
        parity: The two parity LLRs, [symbol, 2].
        pauses: Whether an idle cycle comes before each symbol.
    """

    def __init__(
        self, rng: np.random.Generator, build: Build, shape: Shape, symbols: int, *, extreme: bool
    ) -> None:
        super().__init__(f"{shape.name} with {'full-scale' if extreme else 'random'} inputs", 0)
        self.most_cycles = 2 * symbols

        def draw(limit: int, lanes: int) -> Integers:
            if extreme:
                return limit * rng.choice([-1, 1], (symbols, lanes))
            return rng.integers(-limit, limit, (symbols, lanes), endpoint=True)

        dut = context().dut
        self.shape = shape
        self.parity = draw(build.channel_max, 2)
        self.pauses: Flags = rng.random(symbols) < 0.1
        self.start = np.full(STATES, rng.integers(1 << known_value(dut.metric_bits)))
        bit_llrs = draw(build.channel_max, 2)
        if shape is Shape.DOUBLE_BINARY:
            apriori = np.pad(draw(build.extrinsic_max, 3), ((0, 0), (1, 0)))
        else:
            apriori = -draw(build.extrinsic_max, 2) @ label_bits(2).T
            self.start[0] += known_value(dut.state_penalty)
        self.info = apriori - bit_llrs @ label_bits(2).T


class KernelDriver(BlockDriver):
    """Presents each symbol a cycle ahead of the step that uses it."""

    def rest(self) -> None:
        dut = context().dut
        dut.symbol_valid.value = dut.step.value = dut.load.value = 0

    async def drive(self, burst: Run) -> None:
        dut, clock = context().dut, context().clock
        dut.double_binary.value = int(burst.shape)
        dut.metrics.value = pack(burst.start)
        dut.load.value = 1
        await clock.rising_edge
        dut.load.value = 0

        presented = False
        for info, parity, pause in zip(burst.info, burst.parity, burst.pauses, strict=True):
            for valid in (False, True) if pause else (True,):
                dut.step.value, dut.symbol_valid.value = presented, valid
                dut.symbol.value = pack([*info[1:], *parity])
                presented = valid
                await clock.rising_edge
        dut.step.value, dut.symbol_valid.value = 1, 0
        await clock.rising_edge


class KernelMonitor(ProbeMonitor):
    """The state metrics after each step, and the 32 paths of each kernel that gave them."""

    signal = "steps"
    layout = (("valid", "<u2"), ("metrics", "<u2", (2, STATES)), ("paths", "<u2", (2, STATES, 4)))


class KernelAgent(Agent):
    """Drives and watches the two kernels."""

    driver_type = KernelDriver
    monitor_type = KernelMonitor


def _trellis_step(
    trellis: Trellis, metrics: Integers, info: Integers, parity: Integers, *, backward: bool
) -> Integers:
    """Return the path along every branch, [state reached, input]."""
    gamma = info - label_bits(trellis.parity_bits)[trellis.parity] @ parity
    if backward:
        return np.asarray(metrics[trellis.next_state] + gamma)
    paths = np.empty_like(gamma)
    paths[trellis.next_state, np.arange(len(info))] = metrics[:, None] + gamma
    return paths


def _symbol_paths(
    shape: Shape, metrics: Integers, info: Integers, parity: Integers, *, backward: bool
) -> Integers:
    """Return the best path to each state for each value of the symbol, [state, value]."""
    if shape is Shape.DOUBLE_BINARY:
        return _trellis_step(DOUBLE_BINARY_TRELLIS, metrics, info, parity, backward=backward)

    def bit_step(before: Integers, bit: int) -> Integers:
        gain = info[[0, 2 >> bit]]
        return _trellis_step(LTE_TRELLIS, before, gain, parity[bit : bit + 1], backward=backward)

    # [state, bit of the earlier step taken, bit of the later one]
    earlier, later = (1, 0) if backward else (0, 1)
    paths = np.stack([bit_step(middle, later) for middle in bit_step(metrics, earlier).T], axis=1)
    return (paths.swapaxes(1, 2) if backward else paths).reshape(STATES, 4)


class KernelScoreboard(BlockScoreboard):
    """Compares modulo the metric width, so a wrong choice of path at a wrap shows."""

    def build_phase(self) -> None:
        super().build_phase()
        self._wraps = 0

    def compare(self, burst: Run, records: Records) -> None:
        if len(records) != len(burst.info):
            fail("wrong number of steps", expected=len(burst.info), seen=len(records))
        modulus = 1 << known_value(context().dut.metric_bits)
        metrics = [burst.start, burst.start]
        for step, record in enumerate(records):
            for backward, kernel in enumerate(("alpha", "beta")):
                symbol = burst.info[step], burst.parity[step]
                paths = _symbol_paths(
                    burst.shape, metrics[backward], *symbol, backward=bool(backward)
                )
                metrics[backward] = paths.max(axis=1)
                for field, expected in (("paths", paths), ("metrics", metrics[backward])):
                    seen = record[field][backward]
                    if not np.array_equal(seen, expected % modulus):
                        details = {
                            "burst": burst.title,
                            "position": f"step {step} of the {kernel} kernel",
                            "expected": (expected % modulus).tolist(),
                            "seen": seen.tolist(),
                        }
                        raise CheckError(Finding(f"wrong {field}", int(record["cycle"]), details))
                    context().outcome.other += expected.size
                self._wraps += len(set(metrics[backward] // modulus)) > 1

    def check_phase(self) -> None:
        super().check_phase()
        if self._wraps == 0:
            fail("the metrics never lay on both sides of a wrap, so that went untested")
