"""The network's links and routes, with virtual channels chosen so that nothing can deadlock."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise, product

from udec.builds import Build

Links = tuple[tuple[int, ...], ...]
"""For each router, the router that each of its output ports leads to."""


@dataclass(frozen=True)
class Hop:
    """A queue that a packet enters: it leaves `node` by `port`, on a virtual `channel`."""

    node: int
    port: int
    channel: int


@dataclass(frozen=True)
class Network:
    """The first `asips` routers each have an ASIP, and any others only pass packets on.

    `routes[router, destination]` is the next hop towards each ASIP but the router's own. A crossbar
    has no links, channels or hops.
    """

    links: Links
    asips: int
    channels: int
    routes: dict[tuple[int, int], Hop]

    @property
    def degree(self) -> int:
        """The links out of each router."""
        return len(self.links[0])

    def path(self, source: int, destination: int) -> Iterator[Hop]:
        """Follow a packet from `source` to `destination`."""
        node = source
        while (node, destination) in self.routes:
            hop = self.routes[node, destination]
            yield hop
            node = self.links[node][hop.port]

    def paths(self) -> Iterator[list[Hop]]:
        """Yield the path from every ASIP to every ASIP."""
        for source, destination in product(range(self.asips), repeat=2):
            yield list(self.path(source, destination))

    def can_deadlock(self) -> bool:
        """Tell whether the channel dependency graph has a cycle."""
        waits_for: TopologicalSorter[Hop] = TopologicalSorter()
        for path in self.paths():
            for held, wanted in pairwise(path):
                waits_for.add(held, wanted)
        try:
            waits_for.prepare()
        except CycleError:
            return True
        return False


def de_bruijn(nodes: int, degree: int) -> Links:
    """Join node i to degree * i + j modulo `nodes`, for j from 0 to degree - 1."""
    return tuple(tuple((degree * i + j) % nodes for j in range(degree)) for i in range(nodes))


def kautz(nodes: int, degree: int) -> Links:
    """Join node i to -degree * i - j modulo `nodes`, for j from 1 to degree: Imase and Itoh."""
    return tuple(tuple((-degree * i - j - 1) % nodes for j in range(degree)) for i in range(nodes))


def butterfly(rows: int, degree: int) -> Links:
    """Stage s keeps or flips bit s of the row. The last leads to the first, which has the ASIPs."""
    stages = rows.bit_length() - 1
    return tuple(
        tuple((stage + 1) % stages * rows + (row ^ flip << stage) for flip in range(degree))
        for stage, row in product(range(stages), range(rows))
    )


TOPOLOGIES = {"de-bruijn": de_bruijn, "kautz": kautz, "butterfly": butterfly}


def shortest_paths(links: Links, asips: int, channels: int) -> Network:
    """Route on shortest paths. A packet's channel is its hops still to go, as far as they reach."""
    distance = _distances(links)
    routes = {}
    for node, destination in product(range(len(links)), range(asips)):
        if node == destination:
            continue
        hops_left, port = min(
            (distance[neighbour][destination], port) for port, neighbour in enumerate(links[node])
        )
        routes[node, destination] = Hop(node, port, min(hops_left, channels - 1))
    return Network(links, asips, channels, routes)


@cache
def plan_network(build: Build) -> Network:
    """Find the fewest channels that cannot deadlock. One for each hop of the diameter always does.

    The router keeps channel 0 for packets that have arrived, so a second hop needs a second one.
    """
    if build.topology == "crossbar":
        return Network(((),) * build.asips, build.asips, 0, {})
    links = TOPOLOGIES[build.topology](build.asips, build.degree)
    fewest = min(max(map(len, shortest_paths(links, build.asips, 1).paths())), 2)
    candidates = (shortest_paths(links, build.asips, channels) for channels in count(fewest))
    return next(network for network in candidates if not network.can_deadlock())


def _distances(links: Links) -> list[dict[int, int]]:
    table = []
    for source in range(len(links)):
        distance = {source: 0}
        frontier = [source]
        for node in frontier:
            for neighbour in links[node]:
                if neighbour not in distance:
                    distance[neighbour] = distance[node] + 1
                    frontier.append(neighbour)
        table.append(distance)
    return table
