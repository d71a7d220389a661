"""Reads what the core sends back: decision packets and status packets."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from udec.errors import UdecError
from udec.host.formats import STATUS_PACKET, STATUS_VERSION, Error, Stop


@dataclass(frozen=True)
class Status:
    """One frame's status. `passed` has a meaning only if `checked`."""

    frame_id: int
    error: Error
    iterations: int
    stop: Stop
    checked: bool
    passed: bool
    clipped: int
    cycles: int


def unpack_status(words: Sequence[int]) -> Status:
    """Read the 32-bit words of one status packet."""
    if len(words) != len(STATUS_PACKET):
        raise UdecError(f"a status packet has {len(STATUS_PACKET)} words, not {len(words)}")
    fields = {
        name: value
        for layout, word in zip(STATUS_PACKET, words, strict=True)
        for name, value in layout.unpack(int(word)).items()
    }
    if (version := fields.pop("version")) != STATUS_VERSION:
        raise UdecError(f"status format {version} is unknown; expected {STATUS_VERSION}")
    try:
        return Status(**{name: kind(fields[name]) for name, kind in Status.__annotations__.items()})
    except ValueError as unknown:
        raise UdecError(f"status packet: {unknown}") from None


def unpack_decisions(data: bytes, k: int) -> NDArray[np.uint8]:
    """Read `k` decisions, as 0 and 1, from the kept bytes of one decision packet."""
    expected = -(-k // 8)
    if len(data) != expected:
        raise UdecError(f"{k} decisions take {expected} bytes, not {len(data)}")
    return np.unpackbits(np.frombuffer(data, dtype=np.uint8), count=k, bitorder="little")


def unpack_soft(data: bytes, k: int) -> NDArray[np.int8]:
    """Read `k` soft decisions, positive for 0, from the kept bytes of a `soft` frame's packet."""
    if len(data) != k:
        raise UdecError(f"{k} soft decisions take {k} bytes, not {len(data)}")
    return np.frombuffer(data, dtype=np.int8).copy()
