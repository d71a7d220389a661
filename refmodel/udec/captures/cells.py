"""Splits a line of a table into cells, and tells a title or a heading from a line of numbers."""

import csv
import re
from collections.abc import Iterable, Iterator

Line = tuple[int, str]
"""A line's number from 1, and its text. Number 0 is a pause in the input."""

DELIMITERS = ";|\t,"
"""The surest first, since a comma may also be decimal."""

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "-")
    | dict.fromkeys("\N{LEFT DOUBLE QUOTATION MARK}\N{RIGHT DOUBLE QUOTATION MARK}", '"')
    | {"\N{INFINITY}": "inf", "\N{NO-BREAK SPACE}": " "}
)
# A spreadsheet's #N/A, #DIV/0! and ##### are values gone wrong, and so is Windows's 1.#INF.
_COMMENT = re.compile(r"^(?:%|//|```)|(?<![^\s,;])#(?!N/A|[A-Z/0]+[!?]|#{2,}[,;\t])")
_EMPTY_ROW = re.compile(r'(?:""|[\s,;|])*+')
_QUOTED = re.compile(r'"([^"]*)"')
_PUNCTUATION = re.compile(r'[,;|"]')
_SEPARATOR = re.compile(r"\s*[,;|]\s*|\s+")
_SEPARATOR_BUT_DECIMAL_COMMA = re.compile(r"\s*(?:[;|]|(?<!\d),|,(?!\d))\s*|\s+")
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_SEVERAL_VALUES = re.compile(r"[\s;|]")
# These stand for a cell's own punctuation while the line is split. Text never holds them.
_HIDDEN = str.maketrans(",;| \t", "\1\2\3\4\5")
_SHOWN = {hidden: shown for shown, hidden in _HIDDEN.items()}

_DATE_TIME_OR_RATE = re.compile(r"(?<![\w.])\d{1,4}(?:[/:]\d{1,4}|([-.])\d\d?\1\d{1,4})[\d/:.TZ]*")
_TOKEN = re.compile(r"[\w.]+")
_VALUE = re.compile(
    r"inf(inity)?|nan|na|null|none|true|false|.*[01]{24}.*|\.?\d(?!.*[a-z]{3}).*", re.IGNORECASE
)
_SPREADSHEET_ERROR = re.compile(r"\bN/A\b|#[A-Z/0]+[!?]", re.IGNORECASE)


def content(lines: Iterable[Line]) -> Iterator[Line]:
    """Yield the lines that hold something, without comments, padding and a list's brackets."""
    for number, line in lines:
        if (text := stripped(line)) or not number:
            yield number, text


def stripped(line: str) -> str:
    """Return what `content` keeps of a line."""
    text = uncommented(line.strip()).rstrip(",;|] \t").lstrip("[ ")
    # pandas writes "" for a lone NaN, which must not pass for an empty row.
    return "" if text[:1] == '"' and line != '""' and _EMPTY_ROW.fullmatch(text) else text


def uncommented(line: str) -> str:
    """Return a line without its comment, and with a word processor's signs made plain."""
    text = line if line.isascii() else line.translate(_TYPOGRAPHY)
    if ("#" in text or text[:1] in "%/`") and (comment := _COMMENT.search(text)):
        return text[: comment.start()]
    return text


def split(line: str, *, decimal_commas: bool = False) -> list[str]:
    """Return the cells. A comma between digits is decimal if something else separates values."""
    if not _PUNCTUATION.search(line):
        return line.split()
    if '"' in line:
        whole = _QUOTED.fullmatch(line)
        if whole and (whole[1].count(",") > 1 or _SEVERAL_VALUES.search(whole[1].strip())):
            return split(whole[1].strip("[] "))  # a spreadsheet took the row for one cell
        hidden = _QUOTED.sub(lambda cell: cell[1].strip().translate(_HIDDEN), line)
        cells = _SEPARATOR.split(hidden.rstrip(",;| \t"))
        return [cell.translate(_SHOWN) for cell in cells]
    if _COMMA_BETWEEN_DIGITS.search(line) and (
        decimal_commas or ";" in line or ("." not in line and _SEVERAL_VALUES.search(line))
    ):
        return _SEPARATOR_BUT_DECIMAL_COMMA.split(line)
    return _SEPARATOR.split(line)


def fields(line: str, delimiter: str | None) -> list[str]:
    """Return the cells between a known delimiter, or between spaces. They may hold spaces."""
    if delimiter is None:
        return [cell.strip('"') for cell in line.split()]
    try:
        found = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    except csv.Error:  # a cell of absurd length
        return []
    while found and not found[-1].strip():
        found.pop()
    return [cell.strip() for cell in found]


def names(heading: str, row: str) -> list[str]:
    """Return a heading's names, split as the row below it is."""
    return fields(heading, next((each for each in DELIMITERS if each in row), None))


def is_title(line: str, few: int) -> bool:
    """Whether a line is words, with no more numbers than words, or no more than `few`.

    A row of numbers with a slip in it must never pass, or a frame would be lost without a word.
    """
    tokens = _TOKEN.findall(_SPREADSHEET_ERROR.sub("nan", _DATE_TIME_OR_RATE.sub("date", line)))
    values = sum(1 for token in tokens if _VALUE.fullmatch(token[:64]))
    words = len(tokens) - values
    return (values <= words and line != '""') or (words > 0 and values <= few)


def count_up(cells: list[str]) -> bool:
    """Whether the cells are 0, 1, 2 and so on, or the same from 1."""
    first = int(cells[:1] == ["1"])
    return bool(cells) and all(cell == str(at) for at, cell in enumerate(cells, first))


def differ_in_kind(headings: list[str]) -> bool:
    """Whether some names differ by more than a number, as "bit" and "llr" do."""
    return len({re.sub(r"\d", "", name) for name in headings}) > 1


def shown(cell: str) -> str:
    """Return a cell as a message quotes it."""
    return repr(cell[:20]) if cell else "empty"


def listed(headings: list[str]) -> str:
    """Return the first few names as a message quotes them."""
    return ", ".join(repr(name[:20]) for name in headings[:6]) + ", ..." * (len(headings) > 6)
