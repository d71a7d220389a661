"""The partition of a matrix's checks among the ASIPs."""

import subprocess
import sys
from dataclasses import replace
from math import ceil

import numpy as np
import pytest

from udec.builds import load_build
from udec.builds.partition import partition
from udec.codes import get_code
from udec.errors import UdecError
from udec.host import compile_table
from udec.options import Options, resolve
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.maker import MEDIUM, FrameMaker
from udec_tb.stimulus.matrices import MATRIX_TRAITS, random_sparse_code

WIMAX = get_code("wimax-ldpc-2304-1/2").with_table()


def random_code(trait):
    frames = FrameMaker(str(trait), RunSettings())
    frames.begin(MEDIUM, first=False)
    return random_sparse_code(frames.next(), trait)


def iterates_without_starving(parts):
    """Let each ASIP take its edges in its own order, and send only when a check is complete."""
    arrived, asips = parts.first.copy(), np.unique(parts.node)
    left = {node: list(np.flatnonzero(parts.node == node)) for node in asips}
    for edges in left.values():
        edges.sort(key=parts.step.__getitem__)
    moved = True
    while moved:
        moved = False
        for edges in filter(None, left.values()):
            check = edges[: 1 + int(np.argmax(parts.ends_check[edges]))]
            if arrived[check].all():
                arrived[parts.following[check]], moved = True, True
                del edges[: len(check)]
    return not any(left.values())


@pytest.mark.parametrize(("asips", "even"), [(2, False), (8, False), (8, True), (35, False)])
@pytest.mark.parametrize("trait", MATRIX_TRAITS)
def test_a_dealing_keeps_each_bits_order_and_cannot_starve(trait, asips, even):
    code = random_code(trait)
    parts = partition(code, asips, even=even)
    edges = np.arange(len(parts.bit))
    assert np.array_equal(parts.bit[parts.following], parts.bit)
    assert np.array_equal(parts.following > edges, ~parts.last)
    assert sorted(parts.reports[parts.reports >= 0]) == list(range(code.k))
    assert len(set(zip(parts.node, parts.slot, strict=True))) == len(edges)
    assert iterates_without_starving(parts)
    assert not iterates_without_starving(replace(parts, first=np.zeros_like(parts.first)))


def test_the_edges_are_spread_evenly_and_more_stay_at_home_than_by_chance():
    parts = partition(WIMAX, 22)
    assert parts.edge_rows <= WIMAX.edge_count / 22 + 1 + WIMAX.max_row_degree + 1
    assert np.mean(parts.node == parts.node[parts.following]) > 3 / 22


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"symbol_rows": 64}, "2304 columns are over the 2048"),
        ({"max_edges": 900}, "at least 912 edges on an ASIP, but max_edges is 900"),
        ({"table_rows": 1300}, r"at least \d+ rows, but table_rows is 1300"),
        ({"modes": ["qc-ldpc"]}, "leaves out the mode any-matrix-ldpc"),
    ],
)
def test_a_matrix_that_does_not_fit_is_refused_with_the_limit(changes, reason):
    with pytest.raises(UdecError, match=reason):
        resolve(WIMAX, Options(), replace(load_build("default"), **changes))


# A new id means that the tables which users compile have changed: say so in the changelog.
@pytest.mark.parametrize(
    ("name", "build", "table_id"),
    [("wimax-ldpc-576-1/2", "kautz22", 0x0722A4F2), ("wifi-ldpc-1296-5/6", "default", 0xD9B913FC)],
)
def test_a_table_is_the_same_everywhere_and_needs_nothing_but_numpy(name, build, table_id):
    script = f"""
import sys, numpy, udec, udec.builds, udec.host, udec.options
before = set(sys.modules)
options, build = udec.options.Options(force_table=True), udec.builds.load_build({build!r})
print(udec.host.compile_table(udec.get_code({name!r}), options, build).id)
print(*{{name.partition(".")[0] for name in set(sys.modules) - before}})
"""
    printed, *loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert set(loaded) <= {"numpy", "udec", *sys.stdlib_module_names}
    assert int(printed) == table_id


def test_a_build_with_room_for_equal_shares_and_no_more_holds_the_matrix():
    code = get_code("wimax-ldpc-576-1/2").with_table()
    edges, others = ceil(code.edge_count / 8), ceil(code.mother_n / 8) + ceil(code.k / 8)
    tight = replace(load_build("default"), max_edges=edges, table_rows=edges + others)
    assert partition(code, 8).edge_rows > edges
    assert compile_table(code, Options(), tight).rows == edges + others
