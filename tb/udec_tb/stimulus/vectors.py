"""Reads codewords that other people's encoders made."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from udec.arrays import Bits
from udec.codes import TurboCode, get_code
from udec.errors import UdecError
from udec.text import file_lines

# Each file, and what its code names need to become ours.
_FILES = {
    "lte-turbo.jsonl": "",
    "wimax-ctc.jsonl": "",
    "dvb-rcs.jsonl": "",
    "variants/dvb-rcs-swap-even.jsonl": "-swap-even",
}


class Vector(NamedTuple):
    """Information bits, and their mother codeword."""

    code: TurboCode
    information: Bits
    codeword: Bits


def read_vectors(folder: Path) -> Iterator[Vector]:
    """Yield the vectors of a folder's files: a JSON object a line, with code, info and codeword."""
    missing = [name for name in _FILES if not (folder / name).is_file()]
    if missing:
        raise UdecError(f"{folder} lacks {', '.join(missing)}; name the folder with VECTORS=")
    for name, suffix in _FILES.items():
        for number, line in enumerate(file_lines(folder / name), start=1):
            if line.strip():
                yield _parse(line, suffix, f"{folder / name}:{number}")


def _parse(line: str, suffix: str, origin: str) -> Vector:
    try:
        fields = json.loads(line)
        code = get_code(fields["code"] + suffix)
        information, codeword = (
            np.array([int(bit, 2) for bit in fields[key]], np.uint8) for key in ("info", "codeword")
        )
    except (KeyError, TypeError, ValueError) as error:
        raise UdecError(f"{origin}: not a vector: {error}") from None
    if (len(information), len(codeword)) != (code.k, code.mother_n):
        raise UdecError(f"{origin}: {code.name} takes {code.k} bits and gives {code.mother_n}")
    return Vector(code, information, codeword)
