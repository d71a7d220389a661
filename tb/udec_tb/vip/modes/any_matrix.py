"""An any-matrix frame's control packet and table."""

from collections.abc import Container
from graphlib import CycleError, TopologicalSorter
from typing import NamedTuple

import numpy as np

from udec.builds.partition import HOME_GROUP
from udec.codes import SparseCode
from udec.codes.recipe import Recipe
from udec.codes.sparse_matrix import SparseMatrix
from udec.errors import UdecError
from udec.host import Error
from udec.host.formats import CODEWORD, SHARES, STOP
from udec.options import Options
from udec.support.arrays import Flags, Integers
from udec_tb.checking.matching import earlier_equals
from udec_tb.vip.modes.request import Decompiled, Request, all_differ, field, require


class Placement(NamedTuple):
    """As a `Partition` has them."""

    bit: Integers
    node: Integers
    step: Integers
    reports: Integers


def _flagged(words: Integers, *names: str) -> Flags:
    return np.asarray(np.all([field(STOP, name, words) for name in names], axis=0))


def _targets(words: Integers) -> Integers:
    return words[_flagged(words, "used")] & (STOP["node"].mask | STOP["slot"].mask)


class AnyMatrixRequest(Request):
    """Its matrix is the way in which each bit's posterior travels from edge to edge."""

    streams_rows = True

    def _read(self) -> int:
        build, (sub_block, self._edges) = self._build, self._take(SHARES).values()
        self._home = HOME_GROUP * sub_block
        require(sub_block <= build.symbol_rows, Error.LENGTH)
        require(0 < self._edges <= build.max_edges, Error.LENGTH)
        self._take_exchange()
        self._take_table(sub_block, self._edges)
        llrs = self._take(CODEWORD, Error.LENGTH)["llrs"]
        require(self._k <= llrs <= self._home * build.asips, Error.LENGTH)
        return llrs

    def table_rows(self) -> Container[int]:
        return range(self._home + self._edges + 1, self._home + 2 * self._edges + 1)

    def check_entries(self, rows: Integers, words: Integers, *, whole: bool) -> None:
        home, decides = self._home, rows >= self._home + self._edges
        node, slot, used = (field(STOP, name, words) for name in ("node", "slot", "used"))
        fits = np.where(decides, (slot < home) & (node * home + slot < self._k), slot < self._edges)
        reserved = words & sum(1 << bit for bit in STOP.reserved_bits)
        require((fits & (node < self._build.asips) & (reserved == 0)).all(), Error.MATRIX)
        require(not whole or used[decides].sum() == self._k, Error.MATRIX)

    def check_addresses(self, entries: Integers) -> None:
        """Every edge must get its first posterior, and every bit one decision, from an edge."""
        inject, sweep, decide = self._sections(entries)
        sent = np.union1d(_targets(inject), _targets(sweep[~_flagged(sweep, "last")]))
        require(len(sent) == _flagged(sweep, "used").sum(), Error.MATRIX, started=True)
        require(all_differ(_targets(decide)), Error.MATRIX, started=True)
        reported = _flagged(sweep, "used", "reported").sum(axis=0)
        require(
            (_flagged(decide, "used").sum(axis=0) <= reported).all(), Error.MATRIX, started=True
        )

    def _sections(self, entries: Integers) -> list[Integers]:
        return np.split(entries, [self._home, self._home + self._edges])

    def decompile(self, entries: Integers) -> Decompiled:
        inject, sweep, decide = self._sections(entries)
        node, step = np.nonzero(_flagged(sweep.T, "used"))
        words = sweep[step, node]
        checked, reported = _flagged(words, "checked"), _flagged(words, "reported")
        ends = _flagged(words, "ends_check") | ~checked
        check = np.cumsum(ends) - ends
        try:
            bit, earlier = self._follow(inject, words, node)
            graph = TopologicalSorter[int]()
            for own, before in zip(check.tolist(), earlier.tolist(), strict=True):
                graph.add(own, *check[before : before + 1].tolist())
            rank = np.argsort(list(graph.static_order()))
            reports = np.full(len(words), -1)
            decisions = decide.T[_flagged(decide.T, "used")]
            reports[reported] = self._home * field(STOP, "node", decisions) + field(
                STOP, "slot", decisions
            )
        except (CycleError, KeyError, ValueError):
            raise UdecError("its table is no matrix") from None

        # The checks in an order in which they can be decoded, then the edges that are in none.
        order = np.lexsort((rank[check], ~checked))
        real = order[: checked.sum()]
        starts = np.flatnonzero(np.diff(check[real], prepend=-1, append=-1))
        information = bit[reported][np.argsort(reports[reported])]
        columns = max(self.llrs, int(bit.max()) + 1)
        matrix = SparseMatrix(columns, starts, bit[real], information)
        sizes = columns, self._k, len(real), int(np.diff(starts).max(initial=0))
        code = SparseCode(self._name, "user-ldpc", *sizes, Recipe(lambda: matrix, ()))
        placement = Placement(bit[order], node[order], step[order], reports[order])
        return Decompiled(code, Options(**self._options), placement)

    def _follow(
        self, inject: Integers, words: Integers, node: Integers
    ) -> tuple[Integers, Integers]:
        """Return each edge's bit, and that bit's edge before it, or -1."""
        reported = _flagged(words, "reported")
        turn = earlier_equals(2 * node + reported)
        slot = np.where(reported, self._edges - 1 - turn, turn)
        edge_at = {int(at): edge for edge, at in enumerate(node << STOP["node"].lsb | slot)}
        following = [edge_at[target] for target in _targets(words).tolist()]
        is_last = _flagged(words, "last").tolist()

        bit, earlier = np.full(len(words), -1), np.full(len(words), -1)
        homes = inject.T.ravel()
        for own, target in zip(
            np.flatnonzero(_flagged(homes, "used")), _targets(homes), strict=True
        ):
            edge, before = edge_at[target], -1
            while before < 0 or not is_last[before]:
                if bit[edge] >= 0:
                    raise CycleError
                bit[edge], earlier[edge] = own, before
                edge, before = following[edge], edge
        return bit, earlier
