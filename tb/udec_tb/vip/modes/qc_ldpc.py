"""A quasi-cyclic frame's control packet."""

import numpy as np

from udec.builds import BANKS
from udec.builds.bank_assignment import Place
from udec.codes import LdpcCode
from udec.host import Error
from udec.host.formats import COLUMN, EDGE, MATRIX
from udec.options import Options
from udec.support.arrays import Integers
from udec_tb.vip.modes.request import Decompiled, Request, require


class QcLdpcRequest(Request):
    """It brings its whole matrix."""

    def _read(self) -> int:
        count, layers = self._take_sizes()
        self._take_exchange()

        self._columns: dict[Place, int] = {}
        self._information: list[int] = []
        for column in range(count):
            place = self._place(it := self._take(COLUMN, Error.MATRIX))
            require(place not in self._columns and not it["followers"], Error.MATRIX)
            self._columns[place] = column
            self._information += [column] * it["information"]

        self._base, self._rounds = np.full((layers, count), -1), 0
        for shifts in self._base:
            self._take_layer(shifts)
        return self._z * count

    def _take_sizes(self) -> tuple[int, int]:
        build, (self._z, count, layers) = self._build, self._take(MATRIX).values()
        require(0 < self._z <= build.max_lifting and 0 < count <= build.max_columns, Error.LENGTH)
        require(0 < layers <= build.max_rounds, Error.LENGTH)
        return count, layers

    def _take_layer(self, shifts: Integers) -> None:
        build, first, banks = self._build, self._rounds, set[tuple[int, int]]()
        while True:
            place = self._place(it := self._take(EDGE, Error.MATRIX))
            column = self._columns.get(place)
            require(column is not None and shifts[column] < 0, Error.MATRIX)
            require(place[:2] not in banks and it["shift"] < self._z, Error.MATRIX)
            require(it["ends_round"] >= it["ends_layer"] and not it["masked"], Error.MATRIX)
            require(self._rounds < min(build.max_rounds, first + build.column_slots), Error.MATRIX)
            require(self._z * len(self._information) == self._k, Error.LENGTH)
            shifts[column] = it["shift"]
            banks = set() if it["ends_round"] else banks | {place[:2]}
            self._rounds += it["ends_round"]
            if it["ends_layer"]:
                return

    def _place(self, it: dict[str, int]) -> Place:
        require(it["node"] < self._build.asips and it["bank"] < BANKS, Error.MATRIX)
        require(it["slot"] < self._build.column_slots, Error.MATRIX)
        return Place(it["node"], it["bank"], it["slot"])

    def decompile(self, _entries: Integers) -> Decompiled:
        code = LdpcCode.from_base(self._name, self._z, self._base, self._information)
        return Decompiled(code, Options(**self._options), list(self._columns))
