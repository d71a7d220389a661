"""Reads a parity-check matrix in MacKay's alist format. docs/code-files.md describes it."""

from collections import Counter
from pathlib import Path

from udec.codes.number_lines import number_lines
from udec.codes.sparse import MOST_COLUMNS, MOST_EDGES, MOST_ROWS
from udec.errors import UdecError

CONVERTER_HINT = "examples/matrix_to_alist.py makes an alist of a matrix of zeros and ones"


_List = tuple[int, list[int]]
"""A line's number, and where it says that the ones of a column or a row are, counted from 1."""


def read_alist(path: Path, *, transposed: bool | None = None) -> tuple[int, list[list[int]]]:
    """Return the number of columns, and each row's columns from 0, if the two halves agree.

    transposed: whether the file has its rows first. If that is not known, more rows than columns
        are refused: such a matrix is far more often transposed than meant.
    """
    file = _Reader(path)
    first, second = ("row", "column") if transposed else ("column", "row")
    sizes = file.pair(f"the numbers of {first}s and {second}s")
    columns, rows = reversed(sizes) if transposed else sizes
    if not (2 <= columns <= MOST_COLUMNS and 1 <= rows <= MOST_ROWS):
        raise file.error(
            f"a matrix has 2 to {MOST_COLUMNS} columns and 1 to {MOST_ROWS} rows, "
            f"not {columns} and {rows}"
        )
    if rows > columns and transposed is None:
        raise file.error(
            f"{columns} columns but {rows} rows, so is the matrix transposed? Name it in a code "
            'file of family = "ldpc", with transposed = true (or false, if the rows are meant)'
        )
    largest = file.pair(f"the largest {first} degree and {second} degree")
    degrees = file.degrees(first, sizes[0], largest[0]), file.degrees(second, sizes[1], largest[1])
    firsts = file.lists(first, degrees[0], second, sizes[1])
    seconds = file.lists(second, degrees[1], first, sizes[0])
    file.end()
    _check_listed_back(path, first, firsts, second, seconds)
    _check_listed_back(path, second, seconds, first, firsts)
    by_row = firsts if transposed else seconds
    return columns, [[index - 1 for index in indices] for _, indices in by_row]


class _Reader:
    """Takes an alist's parts in turn, and knows the line that it has reached."""

    def __init__(self, path: Path) -> None:
        self._path, self._lines, self._line = path, number_lines(path), 1

    def error(self, message: str) -> UdecError:
        return UdecError(f"{self._path}:{self._line}: {message}")

    def pair(self, what: str) -> tuple[int, int]:
        numbers = self._next(what)
        if len(numbers) != 2:
            hint = f"; {CONVERTER_HINT}" if len(numbers) > 2 and set(numbers) <= {0, 1} else ""
            raise self.error(f"an alist has 2 numbers here, not {len(numbers)}: {what}{hint}")
        return numbers[0], numbers[1]

    def degrees(self, kind: str, count: int, largest: int) -> list[int]:
        degrees = self._next(f"the {kind} degrees")
        first_line, on_first_line = self._line, len(degrees)
        while len(degrees) < count:  # some programs wrap this long line
            degrees += self._next(f"the last of the {count} {kind} degrees")
        self._line, last_line = first_line, self._line
        if len(degrees) != count:
            raise self.error(f"this line has {on_first_line} {kind} degrees, not {count}")
        if wrong := [degree for degree in degrees if not 0 <= degree <= largest]:
            raise self.error(
                f"a {kind} degree is {wrong[0]}, but the largest is given as {largest}"
            )
        if sum(degrees) > MOST_EDGES:
            raise self.error(f"a matrix may have at most {MOST_EDGES} ones, not {sum(degrees)}")
        self._line = last_line
        return degrees

    def lists(self, kind: str, degrees: list[int], other: str, others: int) -> list[_List]:
        lists = []
        for number, degree in enumerate(degrees, 1):
            name, indices = f"{kind} {number}", list[int]()
            # An empty list is a blank line, a line of padding, or no line at all.
            while degree and not indices:
                indices = [index for index in self._next(f"the list of {name}") if index]
            if wrong := [index for index in indices if not 1 <= index <= others]:
                raise self.error(f"{name} lists {other} {wrong[0]}, but they are 1 to {others}")
            if len(set(indices)) < len(indices):
                raise self.error(f"{name} repeats {other} {Counter(indices).most_common(1)[0][0]}")
            if len(indices) != degree:
                raise self.error(
                    f"{name} has degree {degree}, but its list has {len(indices)}; "
                    f"{other}s count from 1, and a 0 is padding"
                )
            lists.append((self._line, indices))
        return lists

    def end(self) -> None:
        for line, numbers in self._lines:
            if any(numbers):
                raise UdecError(f"{self._path}:{line}: there are more numbers after the last list")

    def _next(self, what: str) -> list[int]:
        if (found := next(self._lines, None)) is None:
            raise self.error(f"the alist is cut short: it ends before {what}")
        self._line, numbers = found
        return numbers


def _check_listed_back(
    path: Path, kind: str, lists: list[_List], other: str, others: list[_List]
) -> None:
    listed = [set(indices) for _, indices in others]
    for number, (line, indices) in enumerate(lists, 1):
        for index in indices:
            if number not in listed[index - 1]:
                raise UdecError(
                    f"{path}:{line}: rows and columns disagree: {kind} {number} lists {other} "
                    f"{index}, but {other} {index} does not list {kind} {number}"
                )
