"""One plane of the network at full load: nothing is lost, changed, repeated or reordered."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import PACKET_LAYOUT, DeliveredPacketMonitor
from udec_tb.base.context import context
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Agent
from udec_tb.blocks.base import BlockDriver, BlockScoreboard, Burst

_FIELDS = [name for name, *_ in PACKET_LAYOUT]

# On the de Bruijn graph of 8 nodes, shortest paths with no virtual channels lock up on this.
_DEADLOCK = np.array([4, 5, 6, 7, 2, 1, 0, 3])

PATTERNS: dict[str, Callable[[np.random.Generator, int, int], ArrayLike]] = {
    "deadlock": lambda _, nodes, __: np.resize(_DEADLOCK, nodes)[:, None] % nodes,
    "all to one": lambda rng, nodes, _: rng.integers(nodes),
    "permutation": lambda rng, nodes, _: rng.permutation(nodes)[:, None],
    "uniform": lambda rng, nodes, count: rng.integers(nodes, size=(nodes, count)),
}
"""Destinations, as [source, number] or what broadcasts to it."""


class Traffic(Burst):
    """Each node sends its packets as fast as the network takes them.

    Attributes:
        packets: [source, number], each with its source in the first lane.
    """

    def __init__(self, rng: np.random.Generator, build: Build, pattern: str, count: int) -> None:
        super().__init__(f"{pattern} traffic", most_cycles=4 * build.asips * count)
        shape, limit = (build.asips, count), build.extrinsic_max
        self.packets = np.zeros(shape, list(PACKET_LAYOUT))
        self.packets["valid"] = 1
        self.packets["node"] = PATTERNS[pattern](rng, *shape)
        self.packets["offset"] = np.arange(shape[1]) % 256
        self.packets["decoder"] = rng.integers(2, size=shape)
        self.packets["decisions"] = rng.integers(-128, 128, (*shape, 2))
        self.packets["extrinsics"] = rng.integers(-limit, limit, (*shape, 3), endpoint=True)
        self.packets["extrinsics"][..., 0] = np.arange(build.asips)[:, None]


class NocDriver(BlockDriver):
    """Offers every node's next packet in every cycle, and then waits for the network to empty."""

    def rest(self) -> None:
        context().ports.offered.value = 0

    async def drive(self, burst: Traffic) -> None:
        dut, clock = context().ports, context().aclk
        nodes, count = np.arange(len(burst.packets)), burst.packets.shape[1]
        queues = np.concatenate([burst.packets, np.zeros_like(burst.packets[:, :1])], axis=1)
        sent = np.zeros(len(nodes), dtype=np.int64)
        while (sent < count).any():
            dut.offered.value = int.from_bytes(queues[nodes, sent].tobytes(), "little")
            await clock.rising_edge
            sent += context().known(dut.taken) >> nodes & 1
        self.rest()
        await clock.rising_edge  # `idle` tells of the cycle before
        await clock.rising_edge
        while not context().known(dut.idle):
            await clock.rising_edge


class NocAgent(Agent):
    """Drives and watches the plane. A record's slot is the node that it reached."""

    driver_type = NocDriver
    monitor_type = DeliveredPacketMonitor


class NocScoreboard(BlockScoreboard):
    """Compares what each node received from each source with what that source sent to it."""

    def compare(self, burst: Traffic, records: Records) -> None:
        sources = records["extrinsics"][:, 0]
        for source in np.union1d(sources, np.arange(len(burst.packets))).tolist():
            packets = burst.packets[source : source + 1].ravel()
            for node in range(len(burst.packets)):
                arrived = records[(sources == source) & (records["slot"] == node)]
                route = f"from node {source} to node {node}"
                _compare_route(packets[packets["node"] == node], arrived, burst.title, route)
        context().outcome.packets += len(records)


def _compare_route(sent: Records, arrived: Records, title: str, route: str) -> None:
    for number in range(max(len(sent), len(arrived))):
        expected, seen = (
            {name: side[name][number].tolist() for name in _FIELDS} if number < len(side) else None
            for side in (sent, arrived)
        )
        if expected != seen:
            fault = "missing" if seen is None else "surplus" if expected is None else "wrong"
            cycle = int(arrived["cycle"][number]) if seen else context().clock.now
            details = {"burst": title, "position": f"packet {number} {route}"}
            details |= {"expected": str(expected), "seen": str(seen)}
            context().report(Mismatch(f"{fault} packet", cycle, details))
