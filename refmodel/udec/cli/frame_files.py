"""Whole files of frames, for callers that have not moved to `udec.cli.files`."""

import numpy as np

from udec import captures
from udec.arrays import Bits, Reals
from udec.cli.output import warn
from udec.codes import Code, crc


def read_bits(file: str, code: Code, crc_name: str | None = None) -> Bits:
    """Read information bits, shape (frames, k)."""
    length = crc.data_bits(code.k, code.name) if crc_name else code.k
    bits = np.concatenate([*captures.read_bits(file, length, taker=code.name, warn=warn)])
    return crc.attach(bits, crc_name) if crc_name else bits


def read_llrs(file: str, code: Code) -> Reals:
    """Read LLRs, shape (frames, n)."""
    return np.concatenate([*captures.read_llrs(file, code.n, taker=code.name, warn=warn)])
