"""Every network that a build may ask for has routes that arrive, and that cannot deadlock."""

from dataclasses import replace
from itertools import permutations, product
from math import ceil, log

import pytest

from udec.builds import load_build
from udec.builds.network import butterfly, de_bruijn, kautz, plan_network, shortest_paths

TURBO = load_build("kautz8")
DIRECT = list(product(["de-bruijn", "kautz"], [2, 3, 4], range(2, 36)))
BUTTERFLIES = [("butterfly", 2, rows) for rows in (2, 4, 8, 16, 32)]


def network_of(topology, degree, asips):
    return plan_network(replace(TURBO, topology=topology, degree=degree, asips=asips))


def drains(network):
    """Empty the queues that wait for no other, again and again. A cycle would be left over."""
    waits = {}
    for path in network.paths():
        for turn, hop in enumerate(path):
            waits.setdefault(hop, set()).update(path[turn + 1 : turn + 2])
    while free := {hop for hop, wanted in waits.items() if not wanted}:
        waits = {hop: wanted - free for hop, wanted in waits.items() if hop not in free}
    return not waits


def test_every_build_has_routes_that_cannot_deadlock():
    for shape in DIRECT + BUTTERFLIES:
        network = network_of(*shape)
        assert drains(network), shape
        for source, destination in permutations(range(network.asips), 2):
            *on_the_way, arriving = network.path(source, destination)
            # The router delivers whatever it finds on channel 0, without looking.
            assert arriving.channel == 0
            assert all(0 < hop.channel < network.channels for hop in on_the_way)


def test_no_path_is_longer_than_the_graphs_known_diameter():
    for topology, degree, asips in DIRECT:
        longest = max(map(len, network_of(topology, degree, asips).paths()))
        assert longest <= ceil(log(asips, degree) - 1e-9), (topology, degree, asips)


def test_a_butterfly_takes_one_hop_for_each_stage():
    for *shape, rows in BUTTERFLIES:
        hops = {len(path) for path in network_of(*shape, rows).paths()}
        assert hops == {0, rows.bit_length() - 1}


@pytest.mark.parametrize(("degree", "diameter"), [(2, 2), (2, 3), (2, 4), (3, 2), (4, 2)])
def test_at_its_own_sizes_the_kautz_graph_is_denser_than_de_bruijns(degree, diameter):
    nodes = degree**diameter + degree ** (diameter - 1)
    longest = [max(map(len, network_of(t, degree, nodes).paths())) for t in ("kautz", "de-bruijn")]
    assert longest == [diameter, diameter + 1]


@pytest.mark.parametrize("links", [de_bruijn(8, 2), kautz(22, 3), butterfly(8, 2)])
def test_every_router_has_as_many_links_in_as_out(links):
    ends = sorted(end for ports in links for end in ports)
    assert ends == sorted(list(range(len(links))) * len(links[0]))


@pytest.mark.parametrize("links", [de_bruijn(8, 2), kautz(8, 3), kautz(22, 3)])
def test_plain_shortest_paths_can_deadlock(links):
    network = shortest_paths(links, len(links), channels=1)
    assert network.can_deadlock()
    assert not drains(network)
