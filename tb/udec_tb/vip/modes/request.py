"""What the control packets of all modes share."""

from abc import ABC, abstractmethod
from collections import deque
from collections.abc import Container, Sequence
from typing import Any, NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.host import Error
from udec.host.formats import CONTENTS, EXCHANGE, FRAME, SHARES, TABLE, Check, Mode
from udec.host.layout import Layout
from udec.options import Options, StopRule
from udec.support.arrays import Integers


class RefusalError(Exception):
    """A frame's first fault, and whether the ASIPs have started by the time that it shows."""

    def __init__(self, error: Error, *, started: bool = False) -> None:
        super().__init__(error.name)
        self.error, self.started = error, started


def require(holds: object, error: Error, *, started: bool = False) -> None:
    """Enforce one rule."""
    if not holds:
        raise RefusalError(error, started=started)


def all_differ(values: Integers) -> bool:
    """Tell whether no value comes twice."""
    return len(np.unique(values)) == np.size(values)


def field(layout: Layout, name: str, words: Integers) -> Integers:
    """Read a field of many words."""
    return (words & layout[name].mask) >> layout[name].lsb


class Decompiled(NamedTuple):
    """What a packet was compiled from. `placement` is as in a `Frame`."""

    code: Code
    options: Options
    placement: Any = None


class Request(ABC):
    """A control packet that has no fault of its own. The constructor reads all after the header.

    Attributes:
        llrs: How many the frame takes.
        table: Words 1 to 3 of the opening of the table that it names, if it names one.
        streams_rows: That table's rows may follow the packet.
    """

    streams_rows = False

    def __init__(self, mode: Mode, words: Sequence[int], build: Build) -> None:
        self._mode, self._build, self._words = mode, build, deque(words)
        self.table: list[int] | None = None
        self._k = self._peek(FRAME)["length"]
        require(0 < self._k <= self._longest(), Error.LENGTH)
        self._options: dict[str, Any] = self._take(FRAME)
        self._name = f"{mode.name.lower().replace('_', '-')} of {self._options.pop('length')} bits"
        require(self._options["iterations"], Error.OPTION)
        self.llrs = self._read()
        require(not self._words, Error.CONTROL_LONG)

    @abstractmethod
    def _read(self) -> int:
        """Take the words after the second, and return the number of LLRs."""

    @abstractmethod
    def decompile(self, entries: Integers) -> Decompiled:
        """Recover the code and the options. Raise `UdecError` if the model has none such.

        `entries` are those of the frame's table, [row, ASIP].
        """

    def table_rows(self) -> Container[int]:
        """Return the lengths that its table may have."""
        return ()

    def check_entries(self, rows: Integers, words: Integers, *, whole: bool) -> None:  # noqa: B027
        """Judge some of its table's entries, as they load."""

    def check_addresses(self, entries: Integers) -> None:  # noqa: B027
        """Judge what shows only as the LLRs load, or as the frame is decoded."""

    def _longest(self) -> int:
        return 1 << FRAME["length"].width

    def _peek(self, layout: Layout) -> dict[str, int]:
        require(self._words, Error.CONTROL_SHORT)
        return layout.unpack(self._words[0])

    def _take(self, layout: Layout, if_reserved: Error = Error.OPTION) -> dict[str, int]:
        fields = self._peek(layout)
        require(layout.pack(**fields) == self._words.popleft(), if_reserved)
        return fields

    def _take_exchange(self, *, may_swap: bool = False, on_engine: bool = False) -> dict[str, int]:
        it = self._take(EXCHANGE)
        require(1 <= it["scale"] <= 16 and it["rounding"] <= 15, Error.OPTION)
        require(it["check"] <= max(Check) and (may_swap or not it["swap"]), Error.OPTION)
        require(on_engine or not (it["three_min"] or it["check"] == Check.CRC16), Error.OPTION)
        self._options |= {
            "scale": it["scale"],
            "rounding": it["rounding"],
            "input_limit": it["limit_high"] << EXCHANGE["limit_low"].width | it["limit_low"],
            "stop": StopRule[Check(it["check"]).name],
            "soft": bool(it["soft"]),
        }
        return it

    def _take_table(self, sub_block: int, edges: int = 0, shuffled: int = 0) -> None:
        self.table = [
            CONTENTS.pack(length=self._k, mode=self._mode, shuffled=shuffled),
            SHARES.pack(sub_block=sub_block, edges=edges),
            self._take(TABLE)["table_id"],
        ]
