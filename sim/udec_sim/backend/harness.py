"""Compiles the C++ harness for a build, and passes frames through it."""

import fcntl
import hashlib
import io
import shlex
import shutil
import struct
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.errors import UdecError
from udec.host import Packets, Status, control_beats, unpack_status
from udec_sim.folders import work_folder
from udec_sim.rtl import sources
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.tools import QUICK_OPTIMISATION, tool_environment, tool_identity

_OWN_SOURCES = ("harness_taps.sv", "harness.cpp")
_BUS_WORD_BITS = 32
_ISSUE = np.dtype([("cycle", "<u8"), ("asip", "<u4"), ("address", "<u4")])
_VERILATOR_FLAGS = (
    *("--cc", "--exe", "--build", "-j", "0", "-O3", "--top-module", "udec_top"),
    *("-Wno-fatal", "--x-initial", "unique", "-o", "harness"),
    *("-MAKEFLAGS", shlex.quote(QUICK_OPTIMISATION)),
)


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
    command = [str(compiled(build, rtl)), str(stall_seed), str(int(trace))]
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


@cache
def compiled(build: Build, rtl: Path = RTL_FOLDER) -> Path:
    """Return the harness of a build, which is compiled if its sources have changed."""
    tools = tool_identity("verilator", "make", "g++")
    folder = work_folder("backend", f"{_digest([build_package(build).encode(), bytes(rtl)]):.12}")
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        files = [*sources(build, folder, rtl), *map(Path(__file__).with_name, _OWN_SOURCES)]
        texts = {path.name: path.read_bytes() for path in files}
        wanted = _digest([*texts.values(), f"{tools} {_VERILATOR_FLAGS}".encode()])
        stamp = folder / "compiled"
        if not stamp.is_file() or stamp.read_text() != wanted:
            stamp.unlink(missing_ok=True)
            shutil.rmtree(folder / "obj_dir", ignore_errors=True)
            print(f"compiling the RTL of build {build.name} ...", file=sys.stderr)
            _verilate(texts, folder)
            stamp.write_text(wanted)
    return folder / "obj_dir" / "harness"


def _verilate(texts: dict[str, bytes], folder: Path) -> None:
    # Verilator's makefiles cannot name a source whose path has a space, so it gets copies.
    for name, text in texts.items():
        (folder / name).write_bytes(text)
    log = folder / "compile.log"
    with log.open("w") as output:
        command = ["verilator", *_VERILATOR_FLAGS, *texts]
        run = subprocess.run(
            command, cwd=folder, env=tool_environment(), stdout=output, stderr=output, check=False
        )
    if run.returncode:
        raise UdecError(f"the RTL did not compile; see {log}")


def _digest(parts: list[bytes]) -> str:
    return hashlib.sha256(b"\0".join(parts)).hexdigest()
