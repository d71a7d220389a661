"""The α and β kernels against the textbook recursions: radix 2, on integers that never wrap."""

from functools import cache

import numpy as np

from udec.builds import Build
from udec.codes.trellis import Trellis, label_bits, pack_labels
from udec.host.formats import TRELLIS
from udec.support.arrays import Flags, Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import ProbeMonitor
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Agent
from udec_tb.blocks.base import BlockDriver, BlockScoreboard, Burst, pack

REGISTERS = 16
_UNITS = 8
_PARITY_LANES = 3
_WRAP_STEP = 4


class Run(Burst):
    """Load both kernels with the same metrics, then step them through the same symbols.

    Attributes:
        known: The kernels make their own start, that of a terminated trellis.
        start: The first metrics, [state].
        info: What each value of a symbol gains, [symbol, value]; 00 gains nothing.
        parity: LLRs, [symbol, step, lane]. A couple has Y and W in lane 0. The rest is noise.
        pauses: Whether an idle cycle comes before each half of a symbol, [symbol, half].
    """

    def __init__(
        self,
        rng: np.random.Generator,
        build: Build,
        trellis: Trellis,
        symbols: int,
        *,
        extreme: bool,
    ) -> None:
        super().__init__(f"{trellis} with {'full-scale' if extreme else 'random'} inputs", 0)
        self.most_cycles = 4 * symbols

        def draw(limit: int, *shape: int) -> Integers:
            if extreme:
                return limit * rng.choice([-1, 1], (symbols, *shape))
            return rng.integers(-limit, limit, (symbols, *shape), endpoint=True)

        dut = context().ports
        self.trellis = trellis
        self.couples = trellis.input_bits == 2
        self.parity = draw(build.channel_max, 2, _PARITY_LANES)
        self.pauses: Flags = rng.random((symbols, 2)) < 0.1
        if self.couples:
            apriori = np.pad(draw(build.extrinsic_max, 3), ((0, 0), (1, 0)))
        else:
            apriori = -draw(build.extrinsic_max, 2) @ label_bits(2).T
        self.info = apriori - draw(build.channel_max, 2) @ label_bits(2).T

        self.known = extreme and not self.couples
        if self.known:
            self.start = context().known(dut.state_penalty) * (np.arange(trellis.states) == 0)
        else:
            self.start = alpha = rng.integers(build.channel_max, size=trellis.states)
            for symbol in zip(self.info[:_WRAP_STEP], self.parity, strict=False):
                alpha = _symbol_paths(trellis, alpha, *symbol, backward=False).max(axis=1)
            # So that even a short run lies across the end of the range, signed or unsigned.
            self.start += (rng.integers(2) << context().known(dut.metric_bits) - 1) - alpha.max()


def _in_registers(trellis: Trellis, values: Integers, *, backward: bool) -> Integers:
    """Lay out values by state as a kernel does: repeated, and for β with the bits reversed."""
    return values[_register_states(trellis.memory, backward=backward)]


@cache
def _register_states(memory: int, *, backward: bool) -> Integers:
    cells = label_bits(memory)
    return np.resize(pack_labels(cells[:, ::-1] if backward else cells), REGISTERS)


def _word(trellis: Trellis) -> int:
    polynomials = {f"parity_{i}": parity for i, parity in enumerate(trellis.parities)}
    polynomials["feedback"] = trellis.feedback
    if trellis.input_bits == 2:
        polynomials["b_taps"] = trellis.input_taps[1]
    return TRELLIS.pack(**{k: int(pack_labels(np.array(v))) for k, v in polynomials.items()})


class KernelDriver(BlockDriver):
    """Sets the trellis and the start, then presents each symbol: twice, for sixteen states."""

    def rest(self) -> None:
        dut = context().ports
        dut.new_trellis.value = dut.load.value = dut.lead.value = dut.step.value = 0

    async def drive(self, burst: Run) -> None:
        dut, clock, trellis = context().ports, context().aclk, burst.trellis
        dut.trellis.value, dut.couples.value = _word(trellis), burst.couples
        starts = [_in_registers(trellis, burst.start, backward=each) for each in (False, True)]
        dut.known.value, dut.metrics.value = burst.known, 0 if burst.known else pack(starts)
        dut.new_trellis.value = dut.load.value = 1
        await clock.rising_edge

        halves = (dut.lead, dut.step) if trellis.states > _UNITS else (dut.step,)
        for info, parity, pauses in zip(burst.info, burst.parity, burst.pauses, strict=True):
            dut.symbol.value = pack([*info[1:], *parity.flat])
            for half, pause in zip(halves, pauses, strict=False):
                self.rest()
                if pause:
                    await clock.rising_edge
                half.value = 1
                await clock.rising_edge
        self.rest()
        await clock.rising_edge


class KernelMonitor(ProbeMonitor):
    """Both kernels' metrics after each step, and α's paths by the value of the symbol."""

    signal = "steps"
    layout = (
        ("valid", "<u2"),
        ("metrics", "<u2", (2, REGISTERS)),
        ("paths", "<u2", (REGISTERS, 4)),
    )


class KernelAgent(Agent):
    """Drives and watches the two kernels."""

    driver_type = KernelDriver
    monitor_type = KernelMonitor


_label_bits = cache(label_bits)


def _trellis_step(
    trellis: Trellis, metrics: Integers, info: Integers, parity: Integers, *, backward: bool
) -> Integers:
    """Return the path along every branch, [state reached, input]."""
    gamma = info - _label_bits(trellis.parity_bits)[trellis.parity] @ parity[: trellis.parity_bits]
    if backward:
        return np.asarray(metrics[trellis.next_state] + gamma)
    paths = np.empty_like(gamma)
    paths[trellis.next_state, np.arange(len(info))] = metrics[:, None] + gamma
    return paths


def _symbol_paths(
    trellis: Trellis, metrics: Integers, info: Integers, parity: Integers, *, backward: bool
) -> Integers:
    """Return the best path to each state for each value of the symbol, [state, value]."""
    if trellis.input_bits == 2:
        return _trellis_step(trellis, metrics, info, parity[:, 0], backward=backward)

    def bit_step(before: Integers, bit: int) -> Integers:
        return _trellis_step(trellis, before, info[[0, 2 >> bit]], parity[bit], backward=backward)

    # [state, bit of the earlier step taken, bit of the later one]
    earlier, later = (1, 0) if backward else (0, 1)
    paths = np.stack([bit_step(middle, later) for middle in bit_step(metrics, earlier).T], axis=1)
    return (paths.swapaxes(1, 2) if backward else paths).reshape(trellis.states, 4)


class KernelScoreboard(BlockScoreboard):
    """Compares modulo the metric width, so a wrong choice of path at a wrap shows."""

    def build_phase(self) -> None:
        super().build_phase()
        self._wraps = 0

    def compare(self, burst: Run, records: Records) -> None:
        if len(records) != len(burst.info):
            fail("wrong number of steps", expected=len(burst.info), seen=len(records))
        modulus = 1 << context().known(context().ports.metric_bits)
        metrics = {"alpha": burst.start, "beta": burst.start}
        for step, record in enumerate(records):
            symbol = burst.info[step], burst.parity[step]
            for kernel, backward in (("alpha", False), ("beta", True)):
                paths = _symbol_paths(burst.trellis, metrics[kernel], *symbol, backward=backward)
                metrics[kernel] = paths.max(axis=1)
                # Nothing but their best is taken from β's paths.
                pairs = [] if backward else [("paths", paths, record["paths"])]
                pairs.append(("metrics", metrics[kernel], record["metrics"][int(backward)]))
                for field, wide, seen in pairs:
                    expected = _in_registers(burst.trellis, wide % modulus, backward=backward)
                    if not np.array_equal(seen, expected):
                        details = {
                            "burst": burst.title,
                            "position": f"step {step} of the {kernel} kernel",
                            "expected": expected.tolist(),
                            "seen": seen.tolist(),
                        }
                        context().report(Mismatch(f"wrong {field}", int(record["cycle"]), details))
                    context().outcome.other += wide.size
                self._wraps += len(set(metrics[kernel] // (modulus // 2))) > 1

    def check_phase(self) -> None:
        super().check_phase()
        if self._wraps == 0 and context().outcome.frames and not context().settings.first_frame:
            fail("the metrics never lay on both sides of a wrap, so that went untested")
