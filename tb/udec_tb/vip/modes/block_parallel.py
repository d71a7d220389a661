"""A quasi-cyclic frame's control packet, on a build with the block-parallel engine."""

from udec.builds.bank_assignment import Place
from udec.codes import LdpcCode
from udec.codes.ldpc import base_of
from udec.errors import UdecError
from udec.host import Error
from udec.host.formats import COLUMN, EDGE
from udec.options import CheckNode, Options, StopRule
from udec.support.arrays import Integers
from udec_tb.stimulus.block_forms import Arranged
from udec_tb.vip.modes.qc_ldpc import QcLdpcRequest
from udec_tb.vip.modes.request import Decompiled, require


class BlockParallelRequest(QcLdpcRequest):
    """It may have several diagonals in a block, masked edges, and groups of columns."""

    def _read(self) -> int:
        count, self._layers = self._take_sizes()
        if self._take_exchange(on_engine=True)["three_min"]:
            self._options |= {"check_node": CheckNode.THREE_MIN, "scale": None, "rounding": None}
        self._columns, self._information = {}, []
        self._groups: list[int] = []
        self._ways = 0  # of the information's groups
        while len(self._columns) < count:
            self._take_group(count - len(self._columns))

        self._edges: list[tuple[int, int, int]] = []
        self._masked: list[tuple[int, int, int]] = []
        self._skipped = self._z * len(self._information) - self._k
        for layer in range(self._layers):
            first = len(self._edges)
            while not self._take_edge(layer, len(self._edges) - first):
                pass
        return self._z * count

    def _take_group(self, room: int) -> None:
        first = self._peek(COLUMN)
        size, information = first["followers"] + 1, first["information"]
        require(size <= room and (not information or self._ways in (0, size)), Error.MATRIX)
        for followers in range(size)[::-1]:
            place: Place = self._place(it := self._take(COLUMN, Error.MATRIX))
            require((it["followers"], it["information"]) == (followers, information), Error.MATRIX)
            require(place not in self._columns, Error.MATRIX)
            self._information += [len(self._columns)] * information
            self._columns[place] = len(self._columns)
        self._groups.append(size)
        self._ways = size if information else self._ways

    def _take_edge(self, layer: int, degree: int) -> bool:
        build, place = self._build, self._place(it := self._take(EDGE, Error.MATRIX))
        require(place in self._columns and it["shift"] < self._z, Error.MATRIX)
        require(it["ends_round"] >= it["ends_layer"], Error.MATRIX)
        require(len(self._edges) < build.max_circulants and degree < build.max_degree, Error.MATRIX)
        self._edges.append((layer, self._columns[place], it["shift"]))
        self._masked += self._edges[-1:] * it["masked"]
        if it["ends_layer"] and layer == self._layers - 1:
            require(len({edge[1] for edge in self._edges}) == len(self._columns), Error.MATRIX)
        require(0 <= self._skipped < (self._z if self._ways > 1 else 1), Error.LENGTH)
        is_watched = self._options["stop"] not in (StopRule.NONE, StopRule.PARITY)
        require(self._ways < 2 or not is_watched, Error.OPTION)
        return bool(it["ends_layer"])

    def decompile(self, _entries: Integers) -> Decompiled:
        if len(self._masked) > 1 or sorted(self._edges, key=lambda e: e[:2]) != sorted(self._edges):
            raise UdecError("the model takes one masked edge, and a block's shifts only rising")
        base = base_of(self._edges, self._layers, len(self._columns))
        plain = LdpcCode.from_base(self._name, self._z, base, self._information)
        code = Arranged.of(plain, self._groups, next(iter(self._masked), None), self._skipped)
        return Decompiled(code, Options(**self._options), list(self._columns))
