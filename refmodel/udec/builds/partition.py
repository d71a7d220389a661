"""Shares the checks of any matrix among the ASIPs, and puts each ASIP's in order.

A bit's posterior travels from each of its edges to the next in decoding order, and a check waits
for all of its inputs. So any partition gives the same results, and only the speed depends on it.
A list scheduler gives each check to the ASIP that would end it first, within that ASIP's share.
It uses whole numbers and no chance, so a code has the same table on every platform.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache
from itertools import chain, pairwise
from math import ceil

import numpy as np

from udec.builds import Build
from udec.builds.shares import evened
from udec.codes import SparseCode
from udec.support.arrays import Flags, Integers

HOME_GROUP = 4
"""LLRs in a row of an ASIP's channel memory."""

# In cycles: from a check's last input to its first output's slot, on the same ASIP and on another.
_LOCAL_LATENCY, _REMOTE_LATENCY = 14, 19
# How much later a check may end, in cycles, for each packet that this saves.
_LOYALTY = 3
# A lower limit than this on the bits that an ASIP decides costs more cycles than it saves.
_FEW_REPORTS = 13
# Small matrices wait most, and vary most from run to run, so they get more runs to choose from.
_EDGES_TO_TRY, _MOST_RUNS = 1 << 14, 16


@dataclass(frozen=True, eq=False)
class Partition:
    """How one matrix lies on some ASIPs. Each array has a value for each edge.

    Edges have their numbers in the code. After those come dummy edges, in no check, one for each
    information bit that has no real one.

    bit: its place in the mother codeword.
    node, step: its ASIP, and its place in that ASIP's iteration.
    ends_check: it is the last that its check takes.
    following: the edge to which it sends the bit's posterior.
    first, last: no edge of that bit comes earlier in an iteration, or later.
    reports: the information bit that is decided there, which is at a first edge, or else -1.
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
        """Where each edge's posterior message lands.

        Edges that report take an ASIP's slots from the top down, and the others from the bottom up.
        """
        groups = 2 * self.node + (self.reports >= 0)
        order = np.lexsort((self.step, groups))
        turn = np.empty_like(order)
        turn[order] = np.arange(len(order)) - np.searchsorted(groups[order], groups[order])
        return np.where(self.reports >= 0, self.edge_rows - 1 - turn, turn)

    @property
    def edge_rows(self) -> int:
        """The most edges on one ASIP."""
        return int(self.step.max()) + 1

    @property
    def report_rows(self) -> int:
        """The most information bits that one ASIP decides."""
        return int(np.bincount(self.node[self.reports >= 0]).max())


def home_rows(code: SparseCode, asips: int) -> int:
    """Return the rows of LLRs that each ASIP takes from the input, in the codeword's order."""
    return ceil(code.mother_n / (HOME_GROUP * asips))


def matrix_limits(code: SparseCode, build: Build) -> Iterator[str]:
    """Name each limit of the build that the code is over."""
    asips, degree, homes = build.asips, code.max_row_degree, home_rows(code, build.asips)
    if homes > build.symbol_rows:
        most = HOME_GROUP * asips * build.symbol_rows
        yield f"{code.mother_n} columns are over the {most} that its asips and symbol_rows allow"
    if degree > build.max_window:
        yield f"a row degree of {degree} is over its max_window of {build.max_window}"

    # Only a code that is near a limit is worth the search.
    edges, reports = ceil(code.edge_count / asips), ceil(code.k / asips)
    if reasons := _limits_passed(edges, reports, homes, build, "at least "):
        yield from reasons
        return
    edges, reports = _shares(code.edge_count, code.k, degree + 1, asips)
    if _limits_passed(edges + _dummy_edges(code), reports, homes, build):
        found = fitted_partition(code, build)
        yield from _limits_passed(found.edge_rows, found.report_rows, homes, build)


def fitted_partition(code: SparseCode, build: Build) -> Partition:
    """Partition a code for speed, or if the build has no room for that, for a short table."""
    found, homes = partition(code, build.asips), home_rows(code, build.asips)
    if _limits_passed(found.edge_rows, found.report_rows, homes, build):
        return partition(code, build.asips, even=True)
    return found


def _limits_passed(edges: int, reports: int, homes: int, build: Build, some: str = "") -> list[str]:
    found = []
    if edges > build.max_edges:
        found.append(f"it puts {some}{edges} edges on an ASIP, but max_edges is {build.max_edges}")
    if (rows := HOME_GROUP * homes + edges + reports) > build.table_rows:
        found.append(f"its table has {some}{rows} rows, but table_rows is {build.table_rows}")
    return found


def _dummy_edges(code: SparseCode) -> int:
    """Every bit of a standard's code has an edge, so its matrix need not be built to tell."""
    return len(_bits_without_edge(code)) if code.family == "user-ldpc" else 0


def _bits_without_edge(code: SparseCode) -> Integers:
    return np.setdiff1d(code.information_positions, code.edge_bits)


def _shares(edges: int, reports: int, degree: int, asips: int) -> tuple[int, int]:
    """Return the edges and the reports that an ASIP should get at most."""
    return ceil(edges / asips) + degree, max(ceil(reports / asips) + degree, _FEW_REPORTS)


@lru_cache(maxsize=64)
def partition(code: SparseCode, asips: int, *, even: bool = False) -> Partition:
    """Share out a code's checks. With `even`, equal shares come before speed."""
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
    scheduler.run()  # Each later run knows when the bits left the iteration before.
    runs = (scheduler.run() for _ in range(min(ceil(_EDGES_TO_TRY / len(bit)), _MOST_RUNS)))
    _, node, step, ends_check = min(runs, key=lambda run: run[0])
    if even:
        _, node, step, ends_check = scheduler.run(scheduler.evened(node))
    return Partition(bit, node, step, ends_check, following, first, last, reports)


class _Scheduler:
    """Places the checks one by one, in an order that keeps each bit's edges in theirs."""

    def __init__(
        self, starts: Integers, following: Integers, first: Flags, reported: Flags, asips: int
    ) -> None:
        self._asips = asips
        self._checks = [range(*ends) for ends in pairwise(starts.tolist())]
        self._before = np.argsort(following).tolist()
        self._first = first.tolist()
        self._reports = np.add.reduceat(reported.astype(np.int64), starts[:-1]).tolist()
        degree = int(np.diff(starts).max())
        self._most = _shares(len(first), int(reported.sum()), degree, asips)
        self._layers, depths = self._independent_checks()
        # For each edge, the layer that waits for its posterior, counted on into the next iteration.
        self._due = (np.array(depths) + first * len(self._layers))[following].tolist()
        # When and where each edge sends. Before the first run, all did so long ago.
        self._sent, self._node = [-(1 << 30)] * len(first), [0] * len(first)

    def _independent_checks(self) -> tuple[list[list[int]], list[int]]:
        """Group the checks by the longest chain that each waits for. Give each edge's group too."""
        layers: list[list[int]] = []
        depth_of = [0] * len(self._first)
        for number, edges in enumerate(self._checks):
            earlier = (depth_of[self._before[edge]] + 1 for edge in edges if not self._first[edge])
            depth = max(earlier, default=0)
            depth_of[edges.start : edges.stop] = [depth] * len(edges)
            layers += [[] for _ in range(depth + 1 - len(layers))]
            layers[depth].append(number)
        return layers, depth_of

    def run(self, nodes: list[int] | None = None) -> tuple[int, Integers, Integers, Flags]:
        """Schedule an iteration. Return its cycles, and each edge's node, step and ends_check.

        nodes: each check's, if they are not to be chosen.
        """
        sent, before = self._sent, self._before
        self._free, self._edges, self._decided = ([0] * self._asips for _ in range(3))
        step, ends_check = np.zeros(len(sent), np.int64), np.zeros(len(sent), bool)
        for layer in self._layers:
            ordered = {n: sorted(self._checks[n], key=lambda s: sent[before[s]]) for n in layer}
            for number in sorted(layer, key=lambda n: sent[before[ordered[n][-1]]]):
                node = nodes[number] if nodes else self._choose(number, ordered[number])
                end = self._end(node, ordered[number])
                edges = self._urgent_first(node, ordered[number], end)
                for place, edge in enumerate(edges):
                    sent[edge], self._node[edge] = end + place, node
                    step[edge] = self._edges[node] + place
                ends_check[edges[-1]] = True
                self._free[node] = end
                self._edges[node] += len(edges)
                self._decided[node] += self._reports[number]
        period = max(self._free)
        sent[:] = [cycle - period for cycle in sent]
        return period, np.array(self._node), step, ends_check

    def evened(self, node: Integers) -> list[int]:
        """Return each check's node: that of its edges in `node`, but for a few."""
        order = list(chain.from_iterable(self._layers))
        loads = np.array([(len(self._checks[number]), self._reports[number]) for number in order])
        nodes = evened([int(node[self._checks[n].start]) for n in order], loads, self._asips)
        return [new for _, new in sorted(zip(order, nodes, strict=True))]

    def _arrivals(self, node: int, edges: list[int]) -> list[int]:
        return [
            self._sent[source] + (_LOCAL_LATENCY if self._node[source] == node else _REMOTE_LATENCY)
            for source in map(self._before.__getitem__, edges)
        ]

    def _end(self, node: int, edges: list[int]) -> int:
        """Return the cycle after a node would take the last of these edges."""
        cycle = self._free[node]
        for arrival in self._arrivals(node, edges):
            cycle = max(cycle, arrival) + 1
        return cycle

    def _urgent_first(self, node: int, edges: list[int], end: int) -> list[int]:
        """Outputs leave in the inputs' order. So of the inputs that are there, take what is due."""
        arrival = dict(zip(edges, self._arrivals(node, edges), strict=True))
        waiting = sorted(edges, key=lambda edge: (self._due[edge], arrival[edge], edge))
        ordered = []
        for cycle in range(end - len(edges), end):
            ordered.append(next(edge for edge in waiting if arrival[edge] <= cycle))
            waiting.remove(ordered[-1])
        return ordered

    def _choose(self, number: int, edges: list[int]) -> int:
        most_edges, most_reports = self._most
        nodes = [n for n in range(self._asips) if self._edges[n] + len(edges) <= most_edges]
        reports = self._reports[number]
        nodes = [n for n in nodes if self._decided[n] + reports <= most_reports] or nodes
        sources = [self._node[self._before[edge]] for edge in edges]
        nearby = [min(nodes, key=self._free.__getitem__), *(n for n in nodes if n in sources)]
        return min(nearby, key=lambda n: self._end(n, edges) - _LOYALTY * sources.count(n))
