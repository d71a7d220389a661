"""The address generator, seeded by the configuration compiler, against the code's permutation."""

import numpy as np

from udec.codes import TurboCode
from udec.host.formats import ADDRESS_LANES
from udec.host.recurrence import fit_recurrence
from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import ProbeMonitor
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Agent
from udec_tb.blocks.base import BlockDriver, BlockScoreboard, Burst, pack

_PAUSES = 4


class Sweep(Burst):
    """Walk through every symbol of one component decoder, pausing a few times on the way."""

    def __init__(self, rng: np.random.Generator, code: TurboCode, decoder: int) -> None:
        super().__init__(f"{code.name}, from decoder {decoder}", code.symbols + 2 * _PAUSES)
        self.code = code
        self.decoder = decoder
        stops = np.sort(rng.choice(np.arange(1, code.symbols), _PAUSES, replace=False))
        self.stretches: list[int] = np.diff([0, *stops, code.symbols]).tolist()

    def destinations(self) -> Integers:
        """Return the other decoder's symbol that holds each bit, [symbol, lane]."""
        code = self.code
        steps = code.permutation if self.decoder else np.argsort(code.permutation)
        symbols = np.repeat(steps, ADDRESS_LANES) if code.double_binary else steps // 2
        return np.asarray(symbols).reshape(-1, ADDRESS_LANES)


class AddressDriver(BlockDriver):
    """Loads the seed, and advances."""

    def rest(self) -> None:
        dut = context().ports
        dut.load.value = dut.advance.value = 0

    async def drive(self, burst: Sweep) -> None:
        dut, clock = context().ports, context().aclk
        recurrence = fit_recurrence(burst.code, burst.decoder)
        dut.modulus.value = burst.code.symbols
        dut.seed.value = pack([recurrence.address, recurrence.difference])
        dut.steps.value = pack(recurrence.steps)
        dut.last_step.value = len(recurrence.steps) - 1
        dut.load.value = 1
        for stretch in burst.stretches:
            await clock.rising_edge
            dut.load.value, dut.advance.value = 0, 1
            await context().clock.wait(stretch)
            dut.advance.value = 0


class AddressMonitor(ProbeMonitor):
    """Both lanes' addresses, in each cycle that advances."""

    signal = "addresses"
    layout = (("valid", "<u2"), ("lanes", "<u2", ADDRESS_LANES))


class AddressAgent(Agent):
    """Drives and watches the generator."""

    driver_type = AddressDriver
    monitor_type = AddressMonitor


class AddressScoreboard(BlockScoreboard):
    """Compares every address of a sweep."""

    def compare(self, burst: Sweep, records: Records) -> None:
        expected, seen = burst.destinations(), records["lanes"]
        if len(seen) != len(expected):
            fail("wrong number of addresses", expected=len(expected), seen=len(seen))
        for symbol, lane in np.argwhere(seen != expected)[:1]:
            details = {
                "burst": burst.title,
                "position": f"symbol {symbol}, lane {lane}",
                "expected": expected[symbol, lane],
                "seen": seen[symbol, lane],
            }
            context().report(Mismatch("wrong address", int(records["cycle"][symbol]), details))
        context().outcome.other += expected.size
