"""A turbo frame's control packet and interleaver."""

from collections.abc import Container
from dataclasses import replace
from typing import Any

import numpy as np

from udec.codes import TurboCode
from udec.codes.trellis import BUILT_IN_TRELLISES
from udec.codes.turbo import SWAPS
from udec.errors import UdecError
from udec.host import Error
from udec.host.formats import LANES, RECURRENCE_WORDS, SCHEDULE, TRELLIS, Check, Mode
from udec.options import Options, Schedule
from udec.support.arrays import Integers
from udec_tb.vip.modes.request import Decompiled, Request, all_differ, field, require


class TurboRequest(Request):
    """Binary or double-binary."""

    def _longest(self) -> int:
        return 2 * self._build.asips * self._build.symbol_rows

    def _read(self) -> int:
        build, k = self._build, self._k
        self._couples = couples = self._mode is Mode.DOUBLE_BINARY_TURBO
        self._symbols = (k + 1) // 2
        self._schedule = it = self._peek(SCHEDULE)
        shuffled, table = it["shuffled"], it["from_table"]
        require(build.table_rows or not table, Error.TABLE)
        require(build.has_own_trellises or not it["own_trellis"], Error.TRELLIS)
        require(k % 2 == 0 or (table and not couples), Error.LENGTH)
        self._take(SCHEDULE)
        longest = min(build.symbol_rows, it["window"] * build.max_windows) << shuffled
        require(it["window"] <= build.max_window and it["sub_block"] <= longest, Error.OPTION)
        require(self._symbols <= it["sub_block"] * (build.asips >> shuffled), Error.OPTION)
        require(couples or not (it["one_parity"] or it["bit_level"]), Error.OPTION)
        self._exchange = self._take_exchange(may_swap=couples)
        require(self._exchange["check"] != Check.PARITY, Error.OPTION)

        llrs = self._take_trellis() if it["own_trellis"] else 3 * k + 12
        if table:
            self._take_table(it["sub_block"], shuffled=shuffled)
        self._generators = [self._take_generator(decoder) for decoder in range(2) if not table]
        return (2 if it["one_parity"] else 3) * k if couples else llrs

    def _take_trellis(self) -> int:
        """Return the LLRs of a binary code."""
        build, it = self._build, self._take(TRELLIS, Error.TRELLIS)
        cells, b_taps, unsent = it["feedback"].bit_length() - 1, it["b_taps"], it["unsent"]
        taps = [it[f"parity_{number}"] for number in range(3)]
        parities = sum(map(bool, taps))
        self._trellis, self._cells, self._parities = it, cells, taps[:parities]
        require(it["feedback"] % 2 and 4 <= 2**cells <= build.max_states, Error.TRELLIS)
        require(parities and all(taps[:parities]) and not max(taps) >> cells + 1, Error.TRELLIS)
        if self._couples:
            later = b_taps % (1 << cells - 1)
            reduced = later == (0b011 if cells == 3 else 0b101)
            require(later if build.acs_network == "full" else reduced, Error.TRELLIS)
            require(not (b_taps >> cells or taps[2] or unsent or it["joint_tail"]), Error.TRELLIS)
            return 0
        may_lack = (1 << parities) - 2 if it["joint_tail"] else 0
        require(self._schedule["from_table"] and parities <= build.max_parities, Error.TRELLIS)
        require(not (b_taps or unsent & ~may_lack), Error.TRELLIS)
        rows = build.channel_rows << self._schedule["shuffled"]
        require(parities == 1 or 2 * self._schedule["sub_block"] <= rows, Error.LENGTH)
        step = 1 + 2 * parities - unsent.bit_count()
        return self._k * step + cells * (step if it["joint_tail"] else 2 + 2 * parities)

    def _take_generator(self, decoder: int) -> list[list[int]]:
        values = []
        for _ in range(RECURRENCE_WORDS):
            values.append(lanes := [*self._take(LANES).values()])
            require(max(lanes) < self._symbols, Error.INTERLEAVER)
            require(not self._couples or len(set(lanes)) == 1, Error.INTERLEAVER)
        return values[: 3 + self._exchange[f"last_step_{decoder}"]]

    def table_rows(self) -> Container[int]:
        return [2 * self._schedule["sub_block"] >> self._schedule["shuffled"]]

    def check_entries(self, rows: Integers, words: Integers, *, whole: bool) -> None:  # noqa: ARG002
        bits = [field(LANES, lane.name, words) for lane in LANES.fields]
        require(np.max(bits, initial=0) < self._k, Error.INTERLEAVER)

    def check_addresses(self, entries: Integers) -> None:
        for decoder in range(2):
            started = decoder == 1 and self.table is not None
            require(all_differ(self._steps(decoder, entries)), Error.INTERLEAVER, started=started)

    def _steps(self, decoder: int, entries: Integers) -> Integers:
        """Return, for each trellis step of a decoder, its place in the other's order."""
        symbols = self._symbols
        if self.table is None:
            address, difference, *steps = self._generators[decoder]
            differences = np.cumsum([difference, *np.resize(steps, (symbols, 2))], axis=0)
            bits = 2 * (np.cumsum([address, *differences], axis=0)[:symbols] % symbols) + [0, 1]
        else:
            shuffled = entries[:, decoder * (self._build.asips // 2) :]
            own = shuffled if self._schedule["shuffled"] else np.split(entries, 2)[decoder]
            bits = np.stack([field(LANES, lane.name, own.T.ravel()) for lane in LANES.fields], 1)
        return np.asarray(bits[:symbols, 0] // 2 if self._couples else bits.ravel()[: self._k])

    def decompile(self, entries: Integers) -> Decompiled:
        it, permutation = self._schedule, self._steps(1, entries)
        asips = -(-self._symbols // it["sub_block"])
        if -(-self._symbols // asips) != it["sub_block"]:
            raise UdecError("its sub-blocks are longer than its ASIPs need")
        if not np.array_equal(np.argsort(permutation), self._steps(0, entries)):
            raise UdecError("its two interleavers are not each other's inverse")
        swap = {even | odd << 1: name for name, (even, odd) in SWAPS.items()}[
            self._exchange["swap"]
        ]
        polynomials, changes = self._polynomials() if it["own_trellis"] else ({}, self._built_in())
        code = TurboCode.from_permutation(
            self._name, permutation, double_binary=self._couples, swap=swap, **polynomials
        )
        schedule = Schedule.SHUFFLED if it["shuffled"] else Schedule.SERIAL
        chosen: dict[str, Any] = {"schedule": schedule, "asips": asips, "window": it["window"]}
        options = Options(**self._options, **chosen, bit_level=bool(it["bit_level"]))
        return Decompiled(replace(code, table=self.table is not None, **changes), options)

    def _built_in(self) -> dict[str, Any]:
        shape = (2, 2 - self._schedule["one_parity"]) if self._couples else (1, 1)
        (trellis,) = (it for it in BUILT_IN_TRELLISES if (it.input_bits, it.parity_bits) == shape)
        return {"trellis": trellis, "second_parities": ()}

    def _polynomials(self) -> tuple[dict[str, Any], dict[str, Any]]:
        """Return the arguments of a code, and the fields that then say how its tail is laid out."""

        def digits(value: int, count: int = self._cells + 1) -> list[int]:
            return [*map(int, f"{value:0{count}b}")]

        it, parities = self._trellis, self._parities[: 1 if self._schedule["one_parity"] else None]
        arguments = {
            "feedback": digits(it["feedback"]),
            "parities": [*map(digits, parities)],
            "b_taps": digits(it["b_taps"], self._cells) if self._couples else None,
        }
        sent = tuple(number for number in range(len(parities)) if not it["unsent"] >> number & 1)
        return arguments, {"joint_tail": bool(it["joint_tail"]), "second_parities": sent}
