from itertools import permutations

import pytest

from udec.network import de_bruijn, plan_network, shortest_paths


@pytest.mark.parametrize("nodes", range(2, 33, 2))
def test_every_build_has_routes_that_cannot_deadlock(nodes):
    network = plan_network(nodes)
    assert not network.can_deadlock()
    for source, destination in permutations(range(nodes), 2):
        *on_the_way, arriving = network.path(source, destination)
        assert len(on_the_way) < (nodes - 1).bit_length()
        # The router delivers whatever it finds on channel 0, without looking.
        assert arriving.channel == 0
        assert all(0 < hop.channel < network.channels for hop in on_the_way)


def test_plain_shortest_paths_can_deadlock():
    assert shortest_paths(de_bruijn(8), channels=1).can_deadlock()
