"""Turns rows of cells into values, and names the line of a fault."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures import values
from udec.captures.framing import Block, Wanted, consecutive
from udec.captures.table import Row
from udec.errors import UdecError

_CELLS_IN_A_RUN = 4096
_LONGEST_NUMBER_OF_0S_AND_1S = 8


class RowParser:
    """Parses the rows of one file. `line` is the one that a message will name."""

    def __init__(self, file: str, wanted: Wanted) -> None:
        self.line = 1
        self._file, self._wanted = file, wanted
        self._parse: Callable[[list[str]], NDArray[Any]]
        self._parse = values.parse_bits if wanted.bits else values.LlrParser()

    def place(self) -> str:
        """Return the file and the line."""
        return f"{self._file}:{self.line}"

    def parsed(self, number: int, row: list[str]) -> NDArray[Any]:
        """Return the values of one row."""
        length = self._wanted.length
        is_word = len(row) == 1 and len(row[0]) == length > _LONGEST_NUMBER_OF_0S_AND_1S
        try:
            if is_word and not self._wanted.bits and not row[0].strip("01"):
                raise UdecError(
                    "this is a codeword, not LLRs; write, say, 4 for each 0 and -4 for each 1"
                )
            return self._parse(row)
        except UdecError as error:
            raise UdecError(f"{self._file}:{number}: {error}") from None

    def in_sequence(self, rows: Iterator[Row]) -> Iterator[Block]:
        """Yield the frames of rows whose line ends mean nothing."""
        return consecutive(self.runs(rows), self._wanted, self.place)

    def runs(self, rows: Iterator[Row]) -> Iterator[NDArray[Any]]:
        """Parse many short rows at once, which is several times faster. An empty run is a pause."""
        held: list[Row] = []
        count = 0
        for number, row in rows:
            if number:
                held.append((number, row))
                count += len(row)
            if held and (count >= _CELLS_IN_A_RUN or not number):
                yield self._parsed_together(held)
                held, count = [], 0
            if not number:
                yield np.empty(0)
        if held:
            yield self._parsed_together(held)

    def _parsed_together(self, rows: list[Row]) -> NDArray[Any]:
        self.line = rows[-1][0]
        try:
            return self._parse([cell for _, row in rows for cell in row])
        except UdecError as error:
            for row in rows:  # again, to name the line if one alone is at fault
                self.parsed(*row)
            raise UdecError(f"{self._file}:{rows[0][0]}: {error}") from None
