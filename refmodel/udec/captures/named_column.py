"""Takes one column of a text table by its heading. The other columns may hold anything."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from udec.captures import cells
from udec.captures.cells import Line
from udec.captures.table import MOST_TITLE_LINES, Row
from udec.errors import UdecError


class _Heading(NamedTuple):
    line: str
    delimiter: str | None
    names: list[str]
    at: int


def column_rows(lines: Iterator[Line], file: str, name: str) -> Iterator[Row]:
    """Yield the one cell of each row that lies under `name`, in any letter case."""
    if (found := _heading_and_first_row(lines, file, name)) is None:
        return
    heading, first = found
    width, delimiter = len(heading.names), heading.delimiter
    text = cells.uncommented(first[1])
    if delimiter and delimiter not in text and len(text.split()) == width > 1:
        delimiter = None  # numpy's savetxt takes any header, and puts spaces between values

    def row(number: int, line: str) -> Row:
        fields = cells.fields(cells.uncommented(line), delimiter)
        # Between spaces an empty cell leaves no trace, so a short row could be shifted.
        if len(fields) > width or (delimiter is None and len(fields) < width):
            raise UdecError(f"{file}:{number}: {len(fields)} values lie under {width} names")
        return number, fields[heading.at : heading.at + 1] or [""]

    yield row(*first)
    for number, line in lines:
        if not number:
            yield 0, []
        elif line != heading.line and cells.stripped(line):  # joined files repeat their heading
            yield row(number, line)


def _heading_and_first_row(
    lines: Iterator[Line], file: str, name: str
) -> tuple[_Heading, Line] | None:
    heading, nearest = None, None
    for count, (number, line) in enumerate(each for each in lines if each[0] and each[1].strip()):
        delimiter, names = _names(line, name)
        places = [at for at, each in enumerate(names) if each == name] or [
            at for at, each in enumerate(names) if each.casefold() == name.casefold()
        ]
        if len(places) == 1:
            heading = _Heading(line, delimiter, names, places[0])
        elif cells.stripped(line):
            if heading and not _is_units(line, heading):
                return heading, (number, line)
            are_words = all(cells.is_title(each, 0) for each in names)
            if are_words or nearest is None:
                nearest = number, names if are_words else []
        if count > MOST_TITLE_LINES:
            break
    if heading or nearest is None:
        return None
    number, names = nearest
    known = f"the heading has {cells.listed(names)}" if names else "there is no heading"
    raise UdecError(f"{file}:{number}: expected one column {name!r}, but {known}")


def _names(line: str, wanted: str) -> tuple[str | None, list[str]]:
    if line.startswith(("#", "%")):  # numpy's header, unless it is Octave's "# name: llr"
        line = "" if ":" in line else line[1:].lstrip(" ")
    delimiter = next((each for each in cells.DELIMITERS if each in line), None)
    if line.strip(' "').casefold() == wanted.casefold():
        delimiter = ";"  # the only column, whose name may hold spaces and whose values commas
    return delimiter, cells.fields(line, delimiter)


def _is_units(line: str, heading: _Heading) -> bool:
    """Whether a line below the heading holds no value, as a row of units or a rule does."""
    cell = "".join(cells.fields(line, heading.delimiter)[heading.at : heading.at + 1])
    return not re.search(r"\d", line) and cells.is_title(cell, 0) and line != '""'
