"""A control packet as a file: hex for `$readmemh`, little-endian binary, or a C array."""

import codecs
import os
import re
import struct
from collections.abc import Sequence

from udec.errors import UdecError
from udec.host import formats
from udec.host.modes import COMPILERS, TABLES
from udec.host.stream import piece_of
from udec.support.text import MOST_BYTES, check_size, numbered_lines, reading

_WORDS_IN_A_C_LINE = 6
_HEX_WORD = re.compile(r"[0-9a-fA-F]{8}")
_CONTROL_CHARACTER = re.compile(rb"[\x00-\x08\x0e-\x1f]")


def as_hex(words: Sequence[int], description: str, in_a_line: int = 1) -> str:
    """Return a comment line, and then a number a line, in which the first word is the lowest."""
    lines = (words[at : at + in_a_line] for at in range(0, len(words), in_a_line))
    numbers = ("".join(f"{word:08x}" for word in reversed(line)) for line in lines)
    return _comment(description) + "".join(f"{number}\n" for number in numbers)


def as_binary(words: Sequence[int]) -> bytes:
    """Return the words alone, each with its low byte first."""
    return struct.pack(f"<{len(words)}I", *words)


def as_c_array(words: Sequence[int], description: str, name: str) -> str:
    """Return a definition of `udec_NAME_control`."""
    rows = "".join(
        f"  {' '.join(f'0x{word:08x},' for word in words[at : at + _WORDS_IN_A_C_LINE])}\n"
        for at in range(0, len(words), _WORDS_IN_A_C_LINE)
    )
    array = f"static const uint32_t {c_name(name, 'control')}[{len(words)}] = {{\n{rows}}};\n"
    return f"{_comment(description)}#include <stdint.h>\n\n{array}"


def c_name(name: str, ending: str) -> str:
    """Return an identifier, with an underscore for what C forbids in it."""
    return "_".join(["udec", *re.findall("[a-z0-9]+", name.lower()), ending])


def read_control_words(path: str | os.PathLike[str]) -> list[int]:
    """Read a hex or binary file of one packet. Refuse an unknown version, or a wrong length.

    A piece of a table may end after any entry, so only its opening words can be checked.
    """
    with reading(path) as stream:
        data = stream.read(MOST_BYTES + 1)
    name = os.fspath(path)
    check_size(name, len(data))
    words = _binary_words(data, name) if _is_binary(data) else _hex_words(data, name)
    if fault := _fault(words):
        raise UdecError(f"{name}: {fault}")
    return words


def _comment(description: str) -> str:
    # The names of a user's files end up here, and must not break out of the comment.
    plain = re.sub(r"[^ -~]|[\\?]", "_", description)
    return f"// UDec control words, format version {formats.CONTROL_VERSION}: {plain}\n"


def _is_binary(data: bytes) -> bool:
    # A frame id can look like a byte-order mark, or like text, but the mode and version cannot.
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) and 0 in data[2:4]
    return not is_utf16 and _CONTROL_CHARACTER.search(data[2:4]) is not None


def _binary_words(data: bytes, name: str) -> list[int]:
    if len(data) % 4:
        raise UdecError(f"{name}: {len(data)} bytes are not a whole number of 32-bit words")
    return list(struct.unpack(f"<{len(data) // 4}I", data))


def _hex_words(data: bytes, name: str) -> list[int]:
    words = []
    for number, line in numbered_lines([data], name):
        for field in line.partition("//")[0].split():
            if not _HEX_WORD.fullmatch(field):
                raise UdecError(f"{name}:{number}: expected 8 hex digits, not {field[:20]!r}")
            words.append(int(field, 16))
    return words


def _fault(words: Sequence[int]) -> str | None:
    if not words:
        return "there are no control words"
    header = formats.HEADER.unpack(words[0])
    if header["version"] != formats.CONTROL_VERSION:
        return f"control format {header['version']} is unknown; expected {formats.CONTROL_VERSION}"
    if piece_of(words) is formats.Piece.MORE:
        return None
    if piece_of(words) is formats.Piece.OPENING:
        return _opening_fault(words)
    if header["mode"] not in COMPILERS:
        return f"mode {header['mode']} is unknown"
    length = COMPILERS[header["mode"]].packet_length(words)
    if length is None or length > len(words):
        return f"the packet is cut short after {len(words)} words"
    if length < len(words):
        return f"the packet ends after {length} words, but there are {len(words)}"
    return None


def _opening_fault(words: Sequence[int]) -> str | None:
    if len(words) < len(formats.TABLE_OPENING):
        return f"the table's opening is cut short after {len(words)} words"
    mode = formats.CONTENTS["mode"].unpack(words[formats.TABLE_OPENING.index(formats.CONTENTS)])
    return None if mode in TABLES else f"mode {mode} has no tables"
