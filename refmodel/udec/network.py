"""The network's links and routes, with virtual channels chosen so that nothing can deadlock."""

from collections.abc import Iterator
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import count, pairwise, permutations

Links = tuple[tuple[int, ...], ...]
"""For each node, the node that each of its output ports leads to."""


@dataclass(frozen=True)
class Hop:
    """A queue that a packet enters: it leaves `node` by `port`, on a virtual `channel`."""

    node: int
    port: int
    channel: int


@dataclass(frozen=True)
class Network:
    """`routes[node, destination]` is the next hop, for every pair of different nodes."""

    links: Links
    channels: int
    routes: dict[tuple[int, int], Hop]

    def path(self, source: int, destination: int) -> Iterator[Hop]:
        """Follow a packet from `source` to `destination`."""
        node = source
        while node != destination:
            hop = self.routes[node, destination]
            yield hop
            node = self.links[node][hop.port]

    def can_deadlock(self) -> bool:
        """Tell whether the channel dependency graph has a cycle."""
        waits_for: TopologicalSorter[Hop] = TopologicalSorter()
        for source, destination in self.routes:
            for held, wanted in pairwise(self.path(source, destination)):
                waits_for.add(held, wanted)
        try:
            waits_for.prepare()
        except CycleError:
            return True
        return False


def de_bruijn(nodes: int) -> Links:
    """Join node i to 2i and 2i + 1, modulo `nodes`."""
    return tuple((2 * node % nodes, (2 * node + 1) % nodes) for node in range(nodes))


def shortest_paths(links: Links, channels: int) -> Network:
    """Route on shortest paths. A packet's channel is its hops still to go, as far as they reach."""
    distance = _distances(links)
    routes = {}
    for node, destination in permutations(range(len(links)), 2):
        hops_left, port = min(
            (distance[neighbour][destination], port) for port, neighbour in enumerate(links[node])
        )
        routes[node, destination] = Hop(node, port, min(hops_left, channels - 1))
    return Network(links, channels, routes)


def plan_network(nodes: int) -> Network:
    """Find the fewest channels that cannot deadlock. One for each hop of the diameter always does.

    There are at least two, since the router keeps channel 0 for packets that have arrived.
    """
    candidates = (shortest_paths(de_bruijn(nodes), channels) for channels in count(2))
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
