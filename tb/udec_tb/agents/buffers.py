"""Files through which a bench and Python pass many cycles' worth at a time, as lines of hex."""

import ctypes
import re
from functools import cache
from io import FileIO
from pathlib import Path
from typing import Any, NoReturn

import numpy as np
from numpy.typing import NDArray

from udec_tb.base.config import UdecConfig
from udec_tb.base.mismatch import Mismatch

Records = NDArray[np.void]
"""A probe's valid records in order of time: its layout's fields, with `slot` and `cycle`."""

Layout = tuple[tuple[Any, ...], ...]
"""The fields of a record, as numpy describes them."""

# What the macro PROBE of udec_tb_pkg.sv puts below each record.
_STAMP = (("time", "<i8"), ("slot", "<u2"), ("is_valid", "u1"))
_UNKNOWN = re.compile("[xzXZ]")
_C_LIBRARY = ctypes.CDLL(None)


def no_records(layout: Layout, count: int = 0) -> Records:
    """Return blank records."""
    return np.zeros(count, dtype=[*layout, ("slot", "i8"), ("cycle", "i8")])


@cache  # for the next test of the same simulation
def shared_file(name: str) -> FileIO:
    """Open a file that the bench has opened at time zero. It then needs its name no longer."""
    file = FileIO(name, "r+")
    Path(name).unlink()
    return file


def as_lines(rows: Records) -> bytes:
    """Write each row as `$fscanf` reads a packed struct, with the first field in the low bits."""
    return rows[::-1].tobytes()[::-1].hex("\n", rows.itemsize).encode() + b"\n"


class ProbeBuffer:
    """What the probe `signal` has written. Its records are `latency` cycles old by then."""

    def __init__(self, config: UdecConfig, signal: str, layout: Layout, latency: int = 1) -> None:
        self._config, self._signal, self._layout, self._latency = config, signal, layout, latency
        self._line = np.dtype([*_STAMP, *layout])
        self._file: FileIO | None = None

    async def open(self) -> None:
        """Start with an empty buffer. Those on a trace port have their core's number."""
        await self._config.aclk.falling_edge
        probes = self._config.probes if self._latency else None
        core = "" if probes is None else f".{int(probes.core.value)}"
        self._file = shared_file(f"{self._signal}{core}.probe")
        _C_LIBRARY.fflush(None)
        self._file.truncate(self._file.seek(0))

    def drain(self) -> Records | None:
        """Return all that has come since the last time, if anything has."""
        _C_LIBRARY.fflush(None)  # what the simulator has yet to write
        if not (self._file and (text := self._file.read().decode())):
            return None
        self._file.truncate(self._file.seek(0))
        try:
            lines = self._parsed(text)
        except ValueError:
            self._fail_on_unknown(text)
        lines = lines[np.lexsort((lines["slot"], lines["time"]))]
        records = no_records(self._layout, len(lines))
        for name in ("slot", *(field[0] for field in self._layout)):
            records[name] = lines[name]
        records["cycle"] = self._config.clock.cycles_at(lines["time"]) - self._latency
        return records

    def _parsed(self, text: str) -> Records:
        return np.frombuffer(bytes.fromhex(text)[::-1], self._line)

    def _fail_on_unknown(self, text: str) -> NoReturn:
        digits = next(line for line in text.splitlines() if _UNKNOWN.search(line))
        (line,) = self._parsed(_UNKNOWN.sub("0", digits))
        lowest = (len(digits) - len(digits.rstrip("0123456789abcdef"))) // 2
        names = self._line.names or ()
        field = [name for name in names for _ in range(self._line[name].itemsize)][lowest]
        details = {"signal": self._signal, "slot": line["slot"], "field": field.removeprefix("is_")}
        cycle = int(self._config.clock.cycles_at(line["time"])) - self._latency
        self._config.report(Mismatch("unknown value", cycle, details))
