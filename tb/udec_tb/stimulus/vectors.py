"""Reads codewords that other people's encoders made."""

import hashlib
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from udec.codes import Code, get_code
from udec.errors import UdecError
from udec.support.arrays import Bits
from udec.support.text import file_lines

# Each file, and what its code names need to become ours.
_FILES = {
    "lte-turbo.jsonl": "",
    "wimax-ctc.jsonl": "",
    "dvb-rcs.jsonl": "",
    "variants/dvb-rcs-swap-even.jsonl": "-swap-even",
    "wimax-ldpc.jsonl": "",
    "wifi-ldpc.jsonl": "",
    "nr-ldpc.jsonl": "",
    "convolutional.jsonl": "",
}
_OPTIONAL = ("more/nr-ldpc.jsonl", "more/dvb-s2-ldpc.jsonl", "more/ccsds-ldpc.jsonl")
_DIGESTS = "digests.json"


class Vector(NamedTuple):
    """Information bits, and their codeword as it is sent."""

    code: Code
    information: Bits
    codeword: Bits


def read_vectors(folder: Path) -> Iterator[Vector]:
    """Yield the vectors of a folder's files: a JSON object a line, with code, info and codeword."""
    missing = [name for name in (*_FILES, _DIGESTS) if not (folder / name).is_file()]
    if missing:
        raise UdecError(f"{folder} lacks {', '.join(missing)}; name the folder with VECTORS=")
    more = {name: "" for name in _OPTIONAL if (folder / name).is_file()}
    for name, suffix in (_FILES | more).items():
        for number, line in enumerate(file_lines(folder / name), start=1):
            if line.strip():
                yield _parse(line, suffix, f"{folder / name}:{number}")
    yield from _from_digests(folder / _DIGESTS)


def _from_digests(path: Path) -> Iterator[Vector]:
    """Make the codewords of which a file has only hashes, from SHAKE-128 of their codes' names."""
    try:
        entries = json.loads("\n".join(file_lines(path)))
        hashes = {get_code(entry["code"]): entry["sha256"] for entry in entries}
    except (KeyError, TypeError, ValueError) as error:
        raise UdecError(f"{path}: not a list of digests: {error}") from None
    for code, expected in hashes.items():
        raw = hashlib.shake_128(code.name.encode()).digest(-(-code.k // 8))
        information = np.unpackbits(np.frombuffer(raw, np.uint8))[: code.k]
        codeword = code.encode(information)
        if hashlib.sha256((codeword + ord("0")).tobytes()).hexdigest() != expected:
            raise UdecError(f"{path}: our codeword of {code.name} has another hash")
        yield Vector(code, information, codeword)


def _parse(line: str, suffix: str, origin: str) -> Vector:
    try:
        fields = json.loads(line)
        code = get_code(fields["code"] + suffix)
        information, codeword = (
            np.array([int(bit, 2) for bit in fields[key]], np.uint8) for key in ("info", "codeword")
        )
    except (KeyError, TypeError, ValueError) as error:
        raise UdecError(f"{origin}: not a vector: {error}") from None
    if (len(information), len(codeword)) != (code.k, code.n):
        raise UdecError(f"{origin}: {code.name} takes {code.k} bits and gives {code.n}")
    return Vector(code, information, codeword)
