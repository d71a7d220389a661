"""The three check nodes against the reference decoder, and Tree-Way against its paper's table."""

from itertools import cycle

import numpy as np

from udec.builds import Build
from udec.decoders.arithmetic import scale_magnitudes
from udec.decoders.layered import sweep_checks
from udec.host.isa import CheckNode
from udec.options import LdpcSettings
from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import ProbeMonitor
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Agent
from udec_tb.blocks.base import BlockDriver, BlockScoreboard, pack
from udec_tb.blocks.check_bursts import Check, Checks

# Jain and Singh, "Datapath Reuse in a Multi-Standard FEC Kernel", Table V: the cycles, and the
# shift of each shuffle. A row is for this degree and the one below it.
TABLE_V = {
    6: (4, [1]),
    8: (5, [1, 2]),
    10: (5, [1, 2]),
    12: (6, [1, 2, 4]),
    14: (6, [1, 2, 4]),
    16: (7, [1, 2, 4, 6]),
    18: (6, [1, 2, 4]),
    20: (7, [1, 2, 4, 8]),
    22: (7, [1, 2, 4, 8]),
    24: (8, [1, 2, 4, 8, 10]),
    26: (7, [1, 2, 4, 8]),
    28: (8, [1, 2, 4, 8, 12]),
    30: (8, [1, 2, 4, 8, 12]),
    32: (9, [1, 2, 4, 8, 12, 14]),
}


class CheckNodeDriver(BlockDriver):
    """Offers a stop a cycle, as the walker does, and stands in for the sender."""

    def rest(self) -> None:
        dut = context().ports
        dut.offer.value = dut.can_send.value = dut.new_frame.value = 0

    async def drive(self, burst: Checks) -> None:
        dut, clock = context().ports, context().aclk
        dut.scale.value = pack([burst.settings.scale, burst.settings.rounding])
        dut.new_frame.value = 1
        await clock.rising_edge
        dut.new_frame.value = 0

        stops = burst.stops()
        for pause, blocked in cycle(burst.stalls.tolist()):
            offer = bool(stops) and not pause
            dut.offer.value, dut.can_send.value = offer, not blocked
            if offer:
                dut.stop.value = stops[0]
            await clock.rising_edge
            if offer and context().known(dut.has_room):
                stops.popleft()
            elif not stops and context().known(dut.idle):
                return


class CheckNodeMonitor(ProbeMonitor):
    """Each edge that leaves, and each cycle in which Tree-Way has the kernel."""

    signal = "results"
    layout = (
        *((name, "<u2") for name in ("valid", "leaves", "check", "edge")),
        *((name, "<i2") for name in ("message", "posterior", "computing", "shift")),
    )


class CheckNodeAgent(Agent):
    """Drives and watches the check node."""

    driver_type = CheckNodeDriver
    monitor_type = CheckNodeMonitor


def _predict(check: Check, values: Integers, settings: LdpcSettings, build: Build) -> Integers:
    """Return the reference decoder's results, [edge, message or posterior]."""
    edges = np.arange(check.degree)[:, None]
    messages, posteriors = np.zeros_like(edges), values[:, None].copy()
    if check.node is not None:
        scaled = scale_magnitudes(np.arange(build.message_max + 1), settings, build.message_max)
        starts = np.array([0, check.degree])
        sweep_checks(
            starts, edges, scaled, build.posterior_max, values.copy(), messages, posteriors
        )
    return np.hstack([messages, posteriors])


class CheckNodeScoreboard(BlockScoreboard):
    """Compares edges by their place in the check, since forward-backward sends the last first."""

    def compare(self, burst: Checks, records: Records) -> None:
        if (fault := context().known(context().ports.fault)) != burst.overflows:
            fail("wrong fault", burst=burst.title, expected=int(burst.overflows), seen=fault)
        if not burst.overflows:
            self._compare_edges(burst, records[records["leaves"] != 0])
            self._compare_stages(burst, records[records["computing"] != 0])

    @staticmethod
    def _compare_edges(burst: Checks, records: Records) -> None:
        if len(records) != (edges := sum(check.degree for check in burst.checks)):
            fail("wrong number of messages", burst=burst.title, expected=edges, seen=len(records))
        for number, (check, values) in enumerate(zip(burst.checks, burst.values, strict=True)):
            own = np.sort(records[records["check"] == number], order="edge")
            where = {"burst": burst.title, "check": f"{number}: {check}"}
            if own["edge"].tolist() != list(range(check.degree)):
                fail("wrong edges", **where, seen=own["edge"].tolist())
            expected = _predict(check, values, burst.settings, context().build)
            seen = np.column_stack([own["message"], own["posterior"]])
            for edge, column in np.argwhere(seen != expected)[:1]:
                details = where | {
                    "position": f"edge {edge}",
                    "inputs": values.tolist(),
                    "expected": expected[edge, column],
                    "seen": seen[edge, column],
                }
                summary = ("wrong message", "wrong posterior")[column]
                context().report(Mismatch(summary, int(own["cycle"][edge]), details))
            context().outcome.messages += check.degree

    @staticmethod
    def _compare_stages(burst: Checks, records: Records) -> None:
        checks = [check for check in burst.checks if check.node is CheckNode.TREE_WAY]
        # One check's results leave before the next is worked on, so a gap parts them.
        starts = np.flatnonzero(np.diff(records["cycle"], prepend=-2) > 1)
        runs = np.split(records, starts)[1:]
        if len(runs) != len(checks):
            fail("wrong number of Tree-Way checks", expected=len(checks), seen=len(runs))
        for check, run in zip(checks, runs, strict=True):
            if (row := TABLE_V.get(check.degree + check.degree % 2)) is None:
                continue
            # The shuffles lie between the pairs' cycle and the two that give the messages.
            # Each one's shift is made in the cycle before it.
            stages = len(run), run["shift"][:-3].tolist()
            for what, expected, seen in zip(("cycles", "shifts"), row, stages, strict=True):
                if seen != expected:
                    details = {"check": check, "expected": expected, "seen": seen}
                    context().report(Mismatch(f"wrong Tree-Way {what}", run["cycle"][0], details))
            context().outcome.other += len(row)
