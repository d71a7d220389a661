"""Finds the frames in a text file: a line each, a column each, or one after another."""

import re
from collections.abc import Iterator

import numpy as np

from udec.captures import cells, values
from udec.captures.cells import Line
from udec.captures.framing import (
    LIKE_A_TIME,
    PAUSE,
    VALUES_IN_MEMORY,
    Block,
    Wanted,
    WrongLengthError,
    columns_of,
    consecutive,
    is_a_time,
)
from udec.captures.named_column import column_rows
from udec.captures.source import Source
from udec.captures.table import Row, Table
from udec.captures.values import RowParser
from udec.errors import UdecError
from udec.support.text import is_binary, numbered_lines

MOST_VALUES_IN_UNANNOUNCED_COLUMNS = 1 << 25
"""Columns are known only at the last line, so a larger table would put off a refusal too long."""

_NUMBERS_IN_A_TITLE = 7
_SURELY_COLUMN_NUMBERS = 8
_ROWS_THAT_SHOW_A_TIME = 64
_ONE_LINE_TOO_MANY = "taking this line for column numbers, as there is one line too many"
_COLUMN_HINT = "; if one column holds the values, name it with --variable"
_PAIR_OR_DECIMAL = re.compile(r"[+-]?\d+(,\d+)?(e[+-]?\d+)?|[+-]?inf\w*", re.IGNORECASE)
_SURELY_DECIMAL = re.compile(r"^-0,|,0\d|^[^,]*$|e", re.IGNORECASE)


def text_blocks(source: Source, wanted: Wanted) -> Iterator[Block]:
    """Yield the frames, as real numbers or as bits."""
    if is_binary(source.head):
        raise source.error("this is not text; if the values are raw, give their type with --format")
    lines = _of_one_variable(numbered_lines(source.chunks(), source.name), source.name)
    if wanted.variable is not None:
        rows = column_rows(lines, source.name, wanted.variable)
        yield from RowParser(source.name, wanted).in_sequence(rows)
        return
    table = Table(lines, source.name, min(_NUMBERS_IN_A_TITLE, wanted.length - 2), _COLUMN_HINT)
    if table.lines(1):
        yield from _Reader(source, table, wanted).blocks()
    elif table.titles:
        raise table.only_words()


def _of_one_variable(lines: Iterator[Line], name: str) -> Iterator[Line]:
    """Octave saves its variables as text, one below another, with only comments between."""
    seen = False
    for number, line in lines:
        if line.startswith("# name: "):
            if seen:
                raise UdecError(f"{name}:{number}: a second variable; save one alone, or with -v7")
            seen = True
        yield number, line


class _Reader:
    """Judges the layout by the first rows, and holds the others to it."""

    def __init__(self, source: Source, table: Table, wanted: Wanted) -> None:
        self._source, self._table, self._wanted = source, table, wanted
        self._parser = RowParser(source.name, wanted)
        self._count = values.bit_count if wanted.bits else len
        self._parser.line = table.lines(1)[0][0]

    def blocks(self) -> Iterator[Block]:
        table, wanted = self._table, self._wanted
        table.refuse_spoilt_rows(wanted.length)
        self._judge_commas()
        table.drop_numbered_heading()
        first = table.peek(1)[0][1] if table.lines(1) else []
        if len(first) >= _SURELY_COLUMN_NUMBERS and cells.count_up(first):
            self._warn(table.lines(1)[0][0], "taking this line for column numbers")
            table.drop_heading()
        if not table.lines(1):
            raise table.error(self._parser.line, "these are column numbers, and no frames follow")
        self._drop_labels()
        self._parser.line, first = table.peek(1)[0]
        if table.has_row_numbers and not table.names():
            self._warn(self._parser.line, "taking the first column for row numbers")
        width = len(self._parser.parsed(self._parser.line, first))
        if wanted.layout == "stream":
            return self._parser.in_sequence(table.rows())
        if wanted.layout == "auto" and not wanted.bits and width not in (1, wanted.length):
            self._refuse_a_time_column()
        if wanted.layout == "auto" and wanted.any_length:
            if width > 1 and cells.differ_in_kind(names := table.names()):
                raise self._error(
                    f"the columns are {cells.listed(names)}; name one with --variable"
                )
            return self._parser.in_sequence(table.rows())
        if wanted.layout == "rows" or (wanted.layout == "auto" and width == wanted.length):
            return self._by_row()
        if width == 1:
            if not wanted.bits and not table.labelled:
                table.decimal_commas = True
            return self._one_column(may_have_heading=first == ["0"] and not table.titles)
        return self._by_column(width, may_have_heading=cells.count_up(first))

    def _judge_commas(self) -> None:
        """Tell a column of decimal commas from two columns of whole numbers."""
        table, wanted = self._table, self._wanted
        if wanted.bits or wanted.length <= 2 or wanted.layout == "columns":
            return
        if not _PAIR_OR_DECIMAL.fullmatch(table.lines(1)[0][1].lstrip(";")):
            return
        if not any("," in text for _, text in table.lines(2)):
            return
        ahead = table.lines(max(wanted.length + 2, _SURELY_COLUMN_NUMBERS))
        lines = [text.lstrip(";") for _, text in ahead]
        before = [text.partition(",")[0] for text in lines]
        if cells.count_up(before) or not all(map(_PAIR_OR_DECIMAL.fullmatch, lines)):
            return
        if any(map(_SURELY_DECIMAL.search, lines)):
            table.decimal_commas = True
        elif not table.names():
            table.decimal_commas = True
            self._warn(
                self._parser.line,
                "taking the commas for decimal commas; "
                "if there are two columns, give --layout columns",
            )

    def _drop_labels(self) -> None:
        table, length = self._table, self._wanted.length
        first = table.peek(1)[0][1]
        if self._count(first) == length and self._wanted.layout != "columns":
            if table.names()[:1] == [""]:  # pandas's index, beside a frame that is one short
                table.labelled = True
        elif self._count(first[1:]) != length:
            table.drop_index(fewest_rows=min(length, _SURELY_COLUMN_NUMBERS))
        elif first[0] and cells.is_title(first[0], 0):
            if self._count(table.peek(2)[-1][1]) != length:  # else the word is a slip
                table.labelled = True
        else:
            table.drop_index(fewest_rows=1 if table.names() else 3)

    def _refuse_a_time_column(self) -> None:
        pairs = [row[:2] for _, row in self._table.peek(_ROWS_THAT_SHOW_A_TIME) if row[1:]]
        try:
            columns = np.array([[float(cell.replace(",", ".")) for cell in row] for row in pairs]).T
        except ValueError:  # which the parser will explain
            return
        if len(columns) == 2 and is_a_time(*columns):
            raise self._error(f"the first column {LIKE_A_TIME}")

    def _by_row(self) -> Iterator[Block]:
        for number, row in self._table.rows():
            if not number:
                yield PAUSE
                continue
            self._parser.line, frame = number, self._parser.parsed(number, row)
            if len(frame) != self._wanted.length:
                raise self._wrong_width(len(frame))
            yield Block(self._parser.place(), frame[None])

    def _one_column(self, *, may_have_heading: bool) -> Iterator[Block]:
        rows = self._lone_values()
        if not may_have_heading:
            yield from self._parser.in_sequence(rows)
            return
        # pandas heads a column with 0. Only the number of lines tells that from a value.
        copy, count, first_line = self._source.scratch(), 0, self._parser.line
        for run in self._parser.runs(rows):
            copy.write(run.astype(np.float64).tobytes())
            count += len(run)
        skipped = int(count > 1 and count % self._wanted.length == 1)
        if (count - skipped) % self._wanted.length:
            raise self._wanted.cut_short(self._parser.place(), count)
        if skipped:
            self._warn(first_line, _ONE_LINE_TOO_MANY)
        copy.seek(8 * skipped)
        runs = map(np.frombuffer, iter(lambda: copy.read(VALUES_IN_MEMORY), b""))
        yield from consecutive(runs, self._wanted, lambda: self._source.name)

    def _lone_values(self) -> Iterator[Row]:
        for number, row in self._table.rows():
            if number and self._count(row) > 1:
                message = f"the lines above have one value each, but this has {self._count(row)}"
                raise self._table.error(number, message)
            yield number, row

    def _by_column(self, width: int, *, may_have_heading: bool) -> Iterator[Block]:
        length, names = self._wanted.length, self._table.names()
        if self._wanted.layout == "auto":
            if width < length and cells.differ_in_kind(names):
                raise self._error(
                    f"the columns are {cells.listed(names)}; name one with --variable, "
                    "or if each is a frame, give --layout columns"
                )
            if width * length > MOST_VALUES_IN_UNANNOUNCED_COLUMNS:
                raise self._wrong_width(width, "; if the columns are frames, give --layout columns")
        copy, count = self._source.scratch(), 0
        for number, row in (each for each in self._table.rows() if each[0]):
            parsed = self._parser.parsed(number, row)
            if len(parsed) != width:
                raise self._no_columns(width, f"line {number} has {len(parsed)} values", count)
            copy.write(parsed.astype(np.float64).tobytes())
            count += 1
            if count > length + may_have_heading:
                raise self._no_columns(width, f"there are more than {length} rows", count)
        if count < length:
            raise self._no_columns(width, f"they end after {count} values", count)
        if count > length:
            self._warn(self._parser.line, _ONE_LINE_TOO_MANY)
        elif width == 2 and self._wanted.layout == "auto" and not names:
            self._warn(
                self._parser.line,
                "taking the two columns for two frames, not for I and Q; --layout columns says so",
            )
        rows = range(count - length, count)
        yield from columns_of(copy, np.dtype(np.float64), rows, width, self._source.name)

    def _no_columns(self, width: int, reason: str, rows: int) -> UdecError:
        if self._wanted.layout == "columns":
            return self._wrong_length(f"a column of {width}, but {reason}")
        return self._wrong_width(width, f"; nor are the columns frames, as {reason}" * (rows > 1))

    def _wrong_width(self, width: int, more: str = "") -> UdecError:
        length = self._wanted.length
        if width % length == 0 or 2 * width <= length:
            more += "; if line ends mean nothing, give --layout stream"
        return self._wrong_length(f"a line, but found {width}{more}")

    def _wrong_length(self, message: str) -> UdecError:
        return WrongLengthError(*self._error(f"{self._wanted.takes} {message}").args)

    def _warn(self, line: int, message: str) -> None:
        self._source.warnings.append(f"{self._source.name}:{line}: {message}")

    def _error(self, message: str) -> UdecError:
        return self._table.error(self._parser.line, message)
