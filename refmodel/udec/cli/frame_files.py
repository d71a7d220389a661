"""Reads files of bits and of LLRs. A line is a frame; what could be misread is refused."""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from udec.arrays import Bits, Reals
from udec.cli.output import warn
from udec.codes import Code, crc
from udec.errors import UdecError
from udec.text import content_lines, file_lines, split_fields, stream_lines

_NUMBER = re.compile(
    r"[+-]?((\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?|inf|infinity)", re.IGNORECASE | re.ASCII
)
_BIT_AS_REAL = re.compile(r"([01])(\.0*)?(e[+-]?0+)?", re.IGNORECASE)
_COMMA_BETWEEN_DIGITS = re.compile(r"\d,\d")
_OTHER_SEPARATOR = re.compile(r";|[^,\s]\s+[^,\s]")


def read_bits(file: str, code: Code, crc_name: str | None = None) -> Bits:
    """Read information bits, shape (frames, k), from a path or, for "-", standard input.

    With `crc_name` a line holds 24 bits fewer, and that CRC is attached to it.
    """
    length = crc.data_bits(code.k, code.name) if crc_name else code.k
    name = f"{code.name} with {crc_name}" if crc_name else code.name
    frames = []
    for place, line in _frame_lines(file):
        characters = "".join(_as_bit_characters(field) for field in split_fields(line))
        if stray := re.search("[^01]", characters):
            raise UdecError(f"{place}: expected bits 0 and 1, but found {stray[0]!r}")
        if len(characters) != length:
            raise UdecError(
                f"{place}: {name} takes {length} bits a line, but found {len(characters)}"
            )
        frames.append(np.frombuffer(characters.encode(), dtype=np.uint8) - ord("0"))
    return crc.attach(frames, crc_name) if crc_name else np.array(frames)


def read_llrs(file: str, code: Code) -> Reals:
    """Read LLRs in the order sent, shape (frames, n), from a path or, for "-", standard input."""
    frames: list[Reals] = []
    places_with_bits = []
    for place, line in _frame_lines(file):
        try:
            llrs = _parse_llrs(line, code)
        except UdecError as error:
            raise UdecError(f"{place}: {error}") from None
        if not frames and any((llrs == np.arange(code.n) + first).all() for first in (0, 1)):
            raise UdecError(f"{place}: these are column numbers, not LLRs; remove the heading")
        if llrs.any() and ((llrs == 0) | (llrs == 1)).all():
            places_with_bits.append(place)
        frames.append(llrs)
    if places_with_bits:
        warn(
            f"{places_with_bits[0]}: these values look like bits, not LLRs; "
            "an LLR is positive for a 0, negative for a 1, and zero for an erasure"
        )
    return np.array(frames)


def _as_bit_characters(field: str) -> str:
    """Shorten a bit that was saved as a real number, as numpy and MATLAB do: 1.000e+00."""
    real = _BIT_AS_REAL.fullmatch(field)
    return real[1] if real else field


def _parse_llrs(line: str, code: Code) -> Reals:
    if "." not in line and _COMMA_BETWEEN_DIGITS.search(line) and _OTHER_SEPARATOR.search(line):
        raise UdecError("the commas may be decimal commas; write 1.5 rather than 1,5")
    fields = split_fields(line.replace("\N{MINUS SIGN}", "-"))
    for position, field in enumerate(fields, 1):
        if not _NUMBER.fullmatch(field):
            shown = f"{field[:20]!r}" if field else "empty"
            raise UdecError(f"value {position} is {shown}, but an LLR is a number, or +-Inf")
    if len(fields) == 1 and len(fields[0]) == code.n and set(fields[0]) <= {"0", "1"}:
        raise UdecError("this is a codeword, not LLRs; write, say, 4 for each 0 and -4 for each 1")
    if len(fields) != code.n:
        name = f"{code.name} at rate {code.rate}" if code.rate else code.name
        raise UdecError(f"{name} takes {code.n} LLRs a line, but found {len(fields)}")
    return np.array([float(field) for field in fields])


def _frame_lines(file: str) -> Iterator[tuple[str, str]]:
    """Yield ("file:line", text) for each line that is neither blank nor a comment."""
    if file == "-" and sys.stdin is None:
        raise UdecError("standard input is closed")
    name = "<stdin>" if file == "-" else file
    lines = stream_lines(sys.stdin.buffer, name) if file == "-" else file_lines(Path(file))
    found = False
    for number, content in content_lines(lines):
        found = True
        yield f"{name}:{number}", content
    if not found:
        raise UdecError(f"{name} holds no frames")
