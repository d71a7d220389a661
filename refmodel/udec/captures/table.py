"""The rows of numbers in a text file, without the titles above and the labels beside them."""

import re
from collections import deque
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from udec.captures import cells
from udec.captures.cells import Line
from udec.errors import UdecError

Row = tuple[int, list[str]]
"""A line's number, and its cells. Number 0 is a pause in the input."""

MOST_TITLE_LINES = 100
_ROWS_THAT_SHOW_AN_INDEX = 8
_INDEX_NAME = re.compile(
    r"|index|idx|id|no\.?|nr\.?|row|frame|time(stamp)?|unnamed: 0", re.IGNORECASE
)
_SUMMARY_NAME = re.compile(r"(totals?|sum|mean|average|avg|min|max|std|count):?", re.IGNORECASE)
_NUMBER = re.compile(r"[+-]?\d+([.,]\d*)?(e[+-]?\d+)?", re.IGNORECASE)
_MARGIN = re.compile(r'(?:(?:"")?[,;|]\s*|""\s+)*+')


class Table:
    """Reads past the titles. The caller looks at the first rows, and says what else to drop.

    few: a title may hold this many numbers, even if it has fewer words.
    hint: ends the message about a file that has only words.
    labelled: the first column is dropped, whatever it holds.
    """

    def __init__(self, lines: Iterable[Line], name: str, few: int = 0, hint: str = "") -> None:
        self.name, self._hint = name, hint
        self.titles: list[Line] = []
        self.decimal_commas = False
        self._lines = cells.content(lines)
        self._ahead: deque[Line] = deque()
        self.labelled = False
        self._next_index: int | None = None
        while self.lines(1) and self._is_at_a_title(few):
            self.drop_heading()
            if len(self.titles) > MOST_TITLE_LINES:
                raise self.only_words()
        self.titles = [title for title in self.titles if title[1] != '""']

    def lines(self, count: int) -> list[Line]:
        """Return the next lines, or as many as there are, and leave them to be read."""
        wanted = max(count - len(self._ahead), 0)
        self._ahead.extend(islice((line for line in self._lines if line[0]), wanted))
        return list(islice(self._ahead, count))

    def peek(self, count: int) -> list[Row]:
        """Return the next rows, likewise."""
        return [(number, self._cells(text)[self.labelled :]) for number, text in self.lines(count)]

    @property
    def has_row_numbers(self) -> bool:
        """Whether the first column is dropped only because it counts up."""
        return self._next_index is not None

    def drop_heading(self) -> None:
        """Take the next line for a heading."""
        self.titles.append(self._ahead.popleft())

    def names(self) -> list[str]:
        """Return the columns' names, if the last title has one for each."""
        if not self.titles or not self.lines(1):
            return []
        row = self._ahead[0][1]
        names = cells.names(self.titles[-1][1][_margin(row) :], row[_margin(row) :])
        return names[self.labelled :] if len(names) == len(self._cells(row)) else []

    def drop_numbered_heading(self) -> None:
        """Drop a heading of column numbers that has a place for an index, as pandas writes it."""
        (_, first), *_ = self.peek(1)
        has_name = first[0][:1].isalpha()
        if not cells.count_up(first[has_name:]) or len(rows := self.peek(2)) < 2:
            return
        (_, heading), (_, row) = self.lines(2)
        # An empty corner leaves no trace where spaces or tabs separate.
        is_spaced = len(row.split()) > 1 and cells.count_up(rows[1][1][:1])
        has_corner = has_name or _margin(heading) > _margin(row) or is_spaced
        if has_corner and len(rows[1][1]) == len(first) + 1 - has_name:
            self.drop_heading()
            self.labelled = True

    def drop_headed_index(self) -> None:
        """Drop a first column that has no name among others that do, or the name of an index."""
        if not self.titles:
            return
        heading, names = self.titles[-1][1], self.names()
        # Where spaces separate, the title "Frame 1" would pass for two names.
        if not any(each in heading for each in cells.DELIMITERS):
            return
        if names[1:]:
            self.labelled |= _INDEX_NAME.fullmatch(names[0]) is not None
        elif len(cells.names(heading, heading)) == 2:
            # The column beside the index may be empty, and the index must not stand in for it.
            rows = self.peek(_ROWS_THAT_SHOW_AN_INDEX)
            self.labelled |= len(rows) > 1 and cells.count_up([" ".join(row) for _, row in rows])

    def drop_index(self, fewest_rows: int) -> None:
        """Drop a first column that is headed as an index, or counts up for `fewest_rows`."""
        self.drop_headed_index()
        if self.labelled or len(self.peek(1)[0][1]) < 2:
            return
        firsts = [row[0] for _, row in self.peek(_ROWS_THAT_SHOW_AN_INDEX) if row]
        if len(firsts) >= fewest_rows and cells.count_up(firsts):
            self.labelled, self._next_index = True, int(firsts[0])

    def refuse_spoilt_rows(self, width: int) -> None:
        """Refuse a title that is as wide as a row, and holds numbers that are not the columns'."""
        for number, title in self.titles:
            words = cells.split(title)
            numbers = [word for word in words if _NUMBER.fullmatch(word)]
            if len(words) == width and numbers and not cells.count_up(words):
                raise self.error(number, "this is a title or a spoilt row; start a title with #")

    def rows(self) -> Iterator[Row]:
        """Yield the rows. Each must have as many empty cells before it as the first."""
        titles = {text for _, text in self.titles}
        margin = _margin(self.lines(1)[0][1]) if self.lines(1) else 0
        for number, text in chain(self._ahead, self._lines):
            if not number:
                yield 0, []
            elif text not in titles:  # files that were joined repeat their heading
                if (margin or text[0] in ',;|"') and _margin(text) != margin:
                    at = number if _margin(text) > margin else self._ahead[0][0]
                    raise self.error(at, "value 1 is empty")
                row = self._cells(text)
                yield number, self._unlabelled(number, row) if self.labelled else row

    def error(self, line: int, message: str) -> UdecError:
        """Return an error that names the file and the line."""
        return UdecError(f"{self.name}:{line}: {message}")

    def only_words(self) -> UdecError:
        """Return the error for a file whose titles are followed by no numbers."""
        number, text = self.titles[0]
        message = f"there are no rows of numbers, only text like {text[:20]!r}"
        has_numbers = any(_NUMBER.search(title) for _, title in self.titles[1:])
        return self.error(number, message + self._hint * has_numbers)

    def _is_at_a_title(self, few: int) -> bool:
        """An empty row in a file of one column is "", like a NaN, but no value precedes a title."""
        for count in range(1, MOST_TITLE_LINES):
            if (text := self.lines(count)[-1][1]) != '""':
                return cells.is_title(text, few)
        return False

    def _cells(self, text: str) -> list[str]:
        if text[0] in ',;|"':
            text = text[_margin(text) :]
        return cells.split(text, decimal_commas=self.decimal_commas) or [""]

    def _unlabelled(self, number: int, row: list[str]) -> list[str]:
        if _SUMMARY_NAME.fullmatch(row[0]):
            raise self.error(number, f"the row {row[0]!r} sums up the others; remove it")
        if self._next_index is not None:
            if row[0] != str(self._next_index):
                raise self.error(
                    number,
                    f"the first column counts the rows, but here it is {cells.shown(row[0])}, "
                    f"not {self._next_index}",
                )
            self._next_index += 1
        return row[1:] or [""]


def _margin(text: str) -> int:
    """Return the length of the empty cells with which a line starts."""
    found = _MARGIN.match(text)
    return found.end() if found else 0
