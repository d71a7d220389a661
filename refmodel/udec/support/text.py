"""Reads text as editors, shells and spreadsheets save it, and makes a name fit to be written."""

import io
import os
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import BinaryIO

import webencodings

from udec.errors import UdecError

MOST_BYTES = 64 << 20
"""Of a file that is read whole, and of one line of a file that is streamed."""

CHUNK_BYTES = 1 << 16

# Control characters, but for white space and the Ctrl-Z with which DOS ends a file.
_NOT_TEXT = re.compile("[\x00-\x08\x0e-\x19\x1b-\x1f]")
# Joining two files leaves a byte-order mark in the middle.
_INVISIBLE = re.compile("[\x1a\u200b\ufeff]")


@contextmanager
def reading(path: str | os.PathLike[str]) -> Iterator[BinaryIO]:
    """Open a file, and report the system's errors by its name."""
    try:
        with Path(path).open("rb") as stream:
            yield stream
    except OSError as error:
        raise UdecError(f"cannot read {path}: {error.strerror}") from None


def file_lines(path: Path, most_bytes: int = MOST_BYTES) -> Iterator[str]:
    """Yield the lines of UTF-8 text, or of UTF-16 with a byte-order mark, without line ends."""
    with reading(path) as stream:
        check_size(str(path), path.stat().st_size, most_bytes)
        chunks = limited(iter(partial(stream.read, CHUNK_BYTES), b""), str(path), most_bytes)
        yield from (line for _, line in numbered_lines(chunks, str(path)))


def limited(chunks: Iterable[bytes], name: str, most_bytes: int = MOST_BYTES) -> Iterator[bytes]:
    """Pass on the chunks up to a limit, for a pipe, which cannot tell its size."""
    size = 0
    for chunk in filter(None, chunks):
        size += len(chunk)
        check_size(name, size, most_bytes)
        yield chunk


def check_size(name: str, size: int, most_bytes: int = MOST_BYTES) -> None:
    """Refuse a file that is too large to be read whole."""
    if size > most_bytes:
        raise UdecError(f"{name}: the file is over the limit of {most_bytes >> 20} MiB")


def numbered_lines(chunks: Iterable[bytes], name: str) -> Iterator[tuple[int, str]]:
    """Yield each line, with its number from 1, as soon as its end has come.

    An empty chunk stands for a pause in the input, and is passed on as an empty line number 0.
    """
    number, size = 1, 0
    unfinished: list[str] = []
    for text in _decoded(chunks):
        if text is None:
            yield 0, ""
            continue
        if stray := _NOT_TEXT.search(text):
            number += text.count("\n", 0, stray.start())
            raise UdecError(f"{name}:{number}: this is not text; save it as ASCII or UTF-8")
        *lines, rest = text.split("\n")
        if lines:
            lines[0] = "".join([*unfinished, lines[0]])
            unfinished, size = [], 0
            yield from enumerate(lines, number)
            number += len(lines)
        unfinished.append(rest)
        size += len(rest)
        if size > MOST_BYTES:
            raise UdecError(f"{name}:{number}: a line is over the limit of {MOST_BYTES >> 20} MiB")
    if size:
        yield number, "".join(unfinished)


def as_text(head: bytes) -> str:
    """Return the first bytes of a file as text."""
    return str(webencodings.decode(head, "utf-8")[0])


def is_binary(head: bytes) -> bool:
    """Whether a file that starts with these bytes is not text."""
    return _NOT_TEXT.search(as_text(head)) is not None


def printable(name: str) -> str:
    """Escape what would not show, such as a file name's newline, or its byte that is not UTF-8."""
    return "".join(c if c.isprintable() else _escaped(c) for c in name)


def in_ascii(name: str) -> str:
    """Escape all but printable ASCII, for a comment that any compiler must take as one line."""
    return printable(name).encode("ascii", "backslashreplace").decode()


def _escaped(character: str) -> str:
    return character.encode("unicode_escape").decode().replace(r"\udc", r"\x")


def _decoded(chunks: Iterable[bytes]) -> Iterator[str | None]:
    # Another code page can differ only in titles and comments, as numbers and keys are ASCII.
    decoder = io.IncrementalNewlineDecoder(webencodings.IncrementalDecoder("utf-8"), translate=True)
    for chunk in chunks:
        yield _INVISIBLE.sub("", decoder.decode(chunk)) if chunk else None
    yield decoder.decode(b"", final=True)
