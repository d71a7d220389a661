"""Deals the checks of any matrix to the ASIPs, and puts each ASIP's in order.

A bit's posterior travels from each of its edges to the next in decoding order, and a check waits
for all of its inputs. So any dealing gives the same results, and only the speed depends on it.
METIS says where a check would send the fewest packets. A list scheduler then overrules it wherever
an ASIP would wait, or get more than its share.
"""

from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np

from udec.arrays import Flags, Integers
from udec.builds import Build
from udec.codes import SparseCode

HOME_GROUP = 4
"""LLRs in a row of an ASIP's channel memory."""

# In cycles: from a check's last input to its first output's slot, on the same ASIP and on another.
_LOCAL_LATENCY, _REMOTE_LATENCY = 14, 19
# How much later a check may end in order to stay where METIS put it, in its own degrees.
_LOYALTY = 1.0
_REPORT_SLACK = 1.1


@dataclass(frozen=True, eq=False)
class Partition:
    """How one matrix lies on some ASIPs. Each array has a value for each stop.

    A stop is an edge, by its number in the code. After those come stops in no check, one for each
    information bit that has no edge.

    bit: its place in the mother codeword.
    node, step: its ASIP, and its place in that ASIP's sweep.
    ends_check: it is the last that its check takes.
    following: the stop to which it sends the bit's posterior.
    first, last: no stop of that bit comes earlier in a sweep, or later.
    reports: the information bit that is decided there, which is at a first stop, or else -1.
    """

    bit: Integers
    node: Integers
    step: Integers
    ends_check: Flags
    following: Integers
    first: Flags
    last: Flags
    reports: Integers

    @property
    def slot(self) -> Integers:
        """Where each stop's token lands.

        Stops that report take an ASIP's slots from the top down, and the others from the bottom up.
        """
        groups = 2 * self.node + (self.reports >= 0)
        order = np.lexsort((self.step, groups))
        turn = np.empty_like(order)
        turn[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
        return np.where(self.reports >= 0, self.edge_rows - 1 - turn, turn)

    @property
    def edge_rows(self) -> int:
        """The most stops on one ASIP."""
        return int(self.step.max()) + 1

    @property
    def report_rows(self) -> int:
        """The most information bits that one ASIP decides."""
        return int(np.bincount(self.node[self.reports >= 0]).max())


def home_rows(code: SparseCode, asips: int) -> int:
    """Return the rows of LLRs that each ASIP takes from the input, in the codeword's order."""
    return ceil(code.mother_n / (HOME_GROUP * asips))


def why_matrix_does_not_fit(code: SparseCode, build: Build) -> str | None:
    """Name the limit of the build that the code is over, if any."""
    asips, degree, homes = build.asips, code.max_row_degree, home_rows(code, build.asips)
    if homes > build.symbol_rows:
        most = HOME_GROUP * asips * build.symbol_rows
        return f"{code.mother_n} columns are over the {most} that its asips and symbol_rows allow"
    if degree > build.max_window:
        return f"a row degree of {degree} is over its max_window of {build.max_window}"

    # Only a code that is near a limit is worth the search.
    edges, reports = ceil(code.edge_count / asips), ceil(code.k / asips)
    least = edges <= build.max_edges and HOME_GROUP * homes + edges + reports <= build.table_rows
    if least:
        edges, reports = _shares(code.edge_count, code.k, degree + 1, asips)
        edges += _stops_without_edge(code)
        if edges > build.max_edges or HOME_GROUP * homes + edges + reports > build.table_rows:
            dealt = partition(code, asips)
            edges, reports = dealt.edge_rows, dealt.report_rows
    some = "" if least else "at least "
    if edges > build.max_edges:
        return f"it puts {some}{edges} edges on an ASIP, but max_edges is {build.max_edges}"
    if (rows := HOME_GROUP * homes + edges + reports) > build.table_rows:
        return f"its table has {some}{rows} rows, but table_rows is {build.table_rows}"
    return None


def _stops_without_edge(code: SparseCode) -> int:
    """Every bit of a standard's code has an edge, so its matrix need not be built to tell."""
    return len(_bits_without_edge(code)) if code.family == "user-ldpc" else 0


def _bits_without_edge(code: SparseCode) -> Integers:
    return np.setdiff1d(code.information_positions, code.edge_bits)


def _shares(stops: int, reports: int, degree: int, asips: int) -> tuple[int, int]:
    """Return the stops and the reports that an ASIP should get at most."""
    return ceil(stops / asips) + degree, ceil(_REPORT_SLACK * reports / asips) + degree


@lru_cache(maxsize=64)
def partition(code: SparseCode, asips: int) -> Partition:
    """Deal a code's checks. The same code always gets the same dealing."""
    loose = _bits_without_edge(code)
    bit = np.concatenate([code.edge_bits.ravel(), loose])
    starts = np.concatenate([code.layer_starts, code.edge_count + 1 + np.arange(len(loose))])

    by_bit = np.argsort(bit, kind="stable")
    first, last = np.zeros((2, len(bit)), dtype=bool)
    first[by_bit] = np.diff(bit[by_bit], prepend=-1) != 0
    last[by_bit] = np.roll(first[by_bit], -1)
    following = np.empty_like(bit)
    following[by_bit] = np.roll(by_bit, -1)
    following[by_bit[last[by_bit]]] = by_bit[first[by_bit]]

    information = np.full(code.mother_n, -1)
    information[code.information_positions] = np.arange(code.k)
    reports = np.where(first, information[bit], -1)

    scheduler = _Scheduler(starts, following, first, reports >= 0, asips)
    scheduler.run()
    node, step, ends_check = scheduler.run()  # now knowing when each bit left the sweep before
    return Partition(bit, node, step, ends_check, following, first, last, reports)


def _fewest_packets(starts: Integers, following: Integers, asips: int) -> Integers:
    """Return METIS's part for each check, in the graph along which the posteriors travel."""
    import pymetis  # noqa: PLC0415 (only those who compile a matrix wait for it)

    degrees = np.diff(starts)
    checks = len(degrees)
    check = np.repeat(np.arange(checks), degrees)
    pairs = np.concatenate([check * checks + check[following], check[following] * checks + check])
    pairs, packets = np.unique(pairs[pairs // checks != pairs % checks], return_counts=True)
    if checks < 4 * asips or not len(pairs):  # METIS would leave parts empty, and say so
        return np.arange(checks) % asips
    graph = pymetis.CSRAdjacency(
        np.searchsorted(pairs // checks, np.arange(checks + 1)), pairs % checks
    )
    parts = pymetis.part_graph(
        asips, graph, vweights=degrees, eweights=packets, options=pymetis.Options(seed=1)
    )
    return np.array(parts.vertex_part)


class _Scheduler:
    """Places the checks one by one, in an order that keeps each bit's stops in theirs."""

    def __init__(
        self, starts: Integers, following: Integers, first: Flags, reported: Flags, asips: int
    ) -> None:
        self._asips = asips
        self._checks = [range(*ends) for ends in pairwise(starts.tolist())]
        self._preferred = _fewest_packets(starts, following, asips).tolist()
        self._before = np.argsort(following).tolist()
        self._first = first.tolist()
        self._reports = np.add.reduceat(reported.astype(np.int64), starts[:-1]).tolist()
        degree = int(np.diff(starts).max())
        self._most = _shares(len(first), int(reported.sum()), degree, asips)
        self._layers = self._independent_checks()
        # When and where each stop sends. Before the first run, all did so long ago.
        self._sent, self._node = [-(1 << 30)] * len(first), [0] * len(first)

    def _independent_checks(self) -> list[list[int]]:
        """Group the checks by the longest chain of checks that each waits for."""
        layers: list[list[int]] = []
        depth_of = [0] * len(self._first)
        for number, stops in enumerate(self._checks):
            earlier = (depth_of[self._before[stop]] + 1 for stop in stops if not self._first[stop])
            depth = max(earlier, default=0)
            depth_of[stops.start : stops.stop] = [depth] * len(stops)
            layers += [[] for _ in range(depth + 1 - len(layers))]
            layers[depth].append(number)
        return layers

    def run(self) -> tuple[Integers, Integers, Flags]:
        """Schedule one sweep. Return each stop's node and step, and whether it ends its check."""
        sent, before = self._sent, self._before
        self._free, self._stops, self._decided = ([0] * self._asips for _ in range(3))
        step, ends_check = np.zeros(len(sent), np.int64), np.zeros(len(sent), bool)
        for layer in self._layers:
            ordered = {n: sorted(self._checks[n], key=lambda s: sent[before[s]]) for n in layer}
            for number in sorted(layer, key=lambda n: sent[before[ordered[n][-1]]]):
                stops = ordered[number]
                node = self._choose(number, stops)
                end = self._end(node, stops)
                for place, stop in enumerate(stops):
                    sent[stop], self._node[stop] = end + place, node
                    step[stop] = self._stops[node] + place
                ends_check[stops[-1]] = True
                self._free[node] = end
                self._stops[node] += len(stops)
                self._decided[node] += self._reports[number]
        period = max(self._free)
        sent[:] = [cycle - period for cycle in sent]
        return np.array(self._node), step, ends_check

    def _end(self, node: int, stops: list[int]) -> int:
        """Return the cycle after a node would take the last of these stops."""
        cycle = self._free[node]
        for stop in stops:
            source = self._before[stop]
            latency = _LOCAL_LATENCY if self._node[source] == node else _REMOTE_LATENCY
            cycle = max(cycle, self._sent[source] + latency) + 1
        return cycle

    def _choose(self, number: int, stops: list[int]) -> int:
        most_stops, most_reports = self._most
        nodes = [n for n in range(self._asips) if self._stops[n] + len(stops) <= most_stops]
        reports = self._reports[number]
        nodes = [n for n in nodes if self._decided[n] + reports <= most_reports] or nodes
        idlest, preferred = min(nodes, key=self._free.__getitem__), self._preferred[number]
        if preferred not in nodes:
            return idlest
        delay = self._end(preferred, stops) - self._end(idlest, stops)
        return preferred if delay <= _LOYALTY * len(stops) else idlest
