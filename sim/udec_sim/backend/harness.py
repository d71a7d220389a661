"""Compiles the C++ harness for a build, and passes frames through it."""

import io
import struct
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.errors import UdecError
from udec.host import Packets, Status, control_beats, unpack_status
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.verilated.model import Model, Program

_HERE = Path(__file__).parent
_PROGRAM = Program("udec_top", [_HERE / "harness_taps.sv"], _HERE / "harness.cpp")
_BUS_WORD_BITS = 32
_ISSUE = np.dtype([("cycle", "<u8"), ("asip", "<u4"), ("address", "<u4")])


@dataclass(frozen=True)
class Request:
    """A frame as it enters: control packets, a byte for each LLR, and TKEEP if not all ones."""

    control: Packets
    llrs: bytes
    keep: Sequence[bool] = ()


@dataclass(frozen=True)
class Reply:
    """A frame as it leaves.

    Attributes:
        cycle: When its status began.
        end_cycle: When the last of its decisions and status had left.
        switch_cycles: From the last memory write before it started to its first read.
        waited_cycles: Those of them in which the ASIPs were free, but it was not ready.
        config_bits: The payload that it put on the configuration bus.
        llr_end_cycle: When its last LLRs were taken.
        traced: Its `issues`, as the harness gave them.
    """

    status_words: tuple[int, ...]
    decisions: bytes
    cycle: int
    end_cycle: int
    switch_cycles: int
    waited_cycles: int
    config_bits: int
    llr_end_cycle: int = 0
    traced: bytes = b""

    @property
    def issues(self) -> NDArray[np.void]:
        """The `cycle`, `asip` and `address` of each instruction, if traced, sorted in that way."""
        issues = np.frombuffer(self.traced, _ISSUE)
        return issues[np.lexsort((issues["asip"], issues["cycle"]))]

    @property
    def status(self) -> Status:
        return unpack_status(self.status_words)


def run_frames(
    requests: Sequence[Request],
    build: Build,
    stall_seed: int = 0,
    rtl: Path = RTL_FOLDER,
    *,
    writes: Sequence[tuple[int, int]] = (),
    trace: bool = False,
) -> list[Reply]:
    """Reset the core and send it `requests`: back to back, or with random stalls if seeded.

    `writes` are (address, value), and go through AXI4-Lite first. Cycles count from their end.
    """
    packets = [b"".join(struct.pack("<2I", *write) for write in writes)]
    packets += [
        packet
        for request in requests
        for packet in (
            request.llrs,
            bytes(request.keep),
            *(control_beats(packet, build) for packet in request.control.in_order()),
            b"",
        )
    ]
    stimulus = b"".join(struct.pack("<I", len(packet)) + packet for packet in packets)
    command = [str(_linked_once(Model(build, rtl))), str(stall_seed), str(int(trace))]
    run = subprocess.run(command, input=stimulus, capture_output=True, check=False)
    if run.returncode:
        # Verilator prints a failed assertion on standard output.
        message = (run.stderr or run.stdout).decode(errors="replace").partition("\n")[0]
        raise UdecError(f"the RTL simulation failed: {message or f'status {run.returncode}'}")
    output = io.BytesIO(run.stdout)
    return [_read_reply(output) for _ in requests]


def _read_reply(output: io.BytesIO) -> Reply:
    status, decisions, traced = (
        output.read(int.from_bytes(output.read(4), "little")) for _ in range(3)
    )
    words = struct.unpack(f"<{len(status) // 4}I", status)
    cycle, end_cycle, switch, waited, bus_words, llr_end = struct.unpack("<6Q", output.read(48))
    config_bits = _BUS_WORD_BITS * bus_words
    return Reply(words, decisions, cycle, end_cycle, switch, waited, config_bits, llr_end, traced)


def link(model: Model) -> Path:
    """Return the harness of a model, which is compiled if its sources have changed."""
    notice = f"compiling the RTL of build {model.build.name} ..."
    return model.link(_PROGRAM, on_compile=partial(print, notice, file=sys.stderr))


_linked_once = cache(link)
