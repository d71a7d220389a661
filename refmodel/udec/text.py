"""Reads text as editors, shells and spreadsheets save it."""

import codecs
import io
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from udec.errors import UdecError

# Control characters other than white space, and bytes that are not valid in the encoding.
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x1f\ufffd]")
_SEPARATOR = re.compile(r"\s*[,;]\s*|\s+")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])")  # but not a spreadsheet's #N/A or #DIV/0!


def file_lines(path: Path) -> Iterator[str]:
    """Yield a text file's lines, as `stream_lines` does."""
    try:
        with path.open("rb") as stream:
            yield from stream_lines(stream, str(path))
    except OSError as error:
        raise UdecError(f"cannot read {path}: {error.strerror}") from None


def stream_lines(stream: BinaryIO, name: str) -> Iterator[str]:
    """Yield the lines of UTF-8 text, or of UTF-16 with a byte-order mark, without line ends."""
    data = stream.read()
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    encoding = "utf-16" if is_utf16 else "utf-8-sig"
    for number, line in enumerate(io.TextIOWrapper(io.BytesIO(data), encoding, "replace"), 1):
        if _NOT_TEXT.search(line):
            raise UdecError(f"{name}:{number}: this is not text; save it as ASCII or UTF-8")
        yield line.rstrip("\n")


def content_lines(lines: Iterable[str]) -> Iterator[tuple[int, str]]:
    """Yield the number, from 1, and the text of each line that is neither blank nor a comment."""
    for number, line in enumerate(lines, 1):
        content = line.strip().rstrip(",; \t")  # spreadsheets pad their rows with separators
        if content and not _COMMENT.match(content):
            yield number, content


def split_fields(line: str) -> list[str]:
    """Split a line, which may be a list in brackets or a spreadsheet's row of quoted cells."""
    return [_unwrap(field, '""') for field in _SEPARATOR.split(_unwrap(line, "[]"))]


def _unwrap(text: str, ends: str) -> str:
    return text[1:-1].strip() if len(text) > 1 and text[0] + text[-1] == ends else text
