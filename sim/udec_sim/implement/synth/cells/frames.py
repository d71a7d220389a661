"""Decodes frames on a netlist of the core, holds them to the model, and adds up their energy."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import count
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.channel import to_port
from udec.codes import Code, get_code
from udec.decoders import fixed
from udec.error_rate import noisy_frames
from udec.errors import MismatchError, UdecError
from udec.host import ControlStream, control_beats, unpack_status
from udec.options import Options, StopRule, resolve
from udec.vectors.ports import Frame, decision_packet, status_packet
from udec_sim.implement.synth.cells.energy import prices
from udec_sim.implement.synth.cells.netlist import Netlist
from udec_sim.implement.synth.cells.simulator import Simulator

EBN0_DB = 3.5

_OPTIONS = Options(stop=StopRule.NONE, soft=True)
_OF_EACH_MODE = {
    "binary-turbo": ("lte-turbo-6144", "lte-turbo-512", "lte-turbo-40"),
    "double-binary-turbo": ("wimax-ctc-4800", "wimax-ctc-480", "wimax-ctc-48"),
    "qc-ldpc": ("wifi-ldpc-1944-5/6", "wimax-ldpc-576-5/6"),
    "any-matrix-ldpc": ("wimax-ldpc-2304-1/2", "wimax-ldpc-576-1/2"),
    "convolutional": ("cc-wifi-4000",),
}
_PATIENCE = 1_000_000


class Cost(NamedTuple):
    """A frame's cycles of decoding, and its energy in pJ and its RAM accesses, for each bit."""

    frame: Frame
    cycles: int
    logic: float
    clock: float
    bits_read: float
    bits_written: float


def noisy_frame(code: Code, options: Options = _OPTIONS) -> Frame:
    """Return random information after a noisy channel."""
    if code.mode == "convolutional":
        options = replace(options, soft=False)
    return Frame(code, to_port(noisy_frames(code, EBN0_DB, 1, range(1))[1][0]), options)


def frame_of_each_mode(build: Build) -> Iterator[Frame]:
    """Yield, for each of the build's modes, the first of some usual codes that it holds."""
    for mode in (mode for mode in _OF_EACH_MODE if mode in build.modes):
        options = replace(_OPTIONS, force_table=mode == "any-matrix-ldpc")
        for name in _OF_EACH_MODE[mode]:
            frame = noisy_frame(get_code(name), options)
            try:
                resolve(frame.code, frame.options, build)
            except UdecError:
                continue
            yield frame
            break
        else:
            raise UdecError(
                f"build {build.name} holds no usual code of {mode}; name one with CODE="
            )


def decode(netlist: Netlist, volts: float, build: Build, frames: Sequence[Frame]) -> list[Cost]:
    """Send one frame at a time. Raises `MismatchError` unless each leaves as the model says.

    The clock is charged only while a frame is decoded: in use, others load and leave meanwhile.
    """
    core, stream, price = Simulator(netlist), ControlStream(build), prices(netlist, volts)
    core.settle()
    core.clock()
    for port in ("aresetn", "m_axis_bits_tready", "m_axis_status_tready"):
        core.drive(port, 1)
    core.settle()

    costs = []
    for frame in frames:
        core.changes[:], core.ram_bits[:] = 0, 0
        control = stream.frame(frame.code, frame.options).in_order()
        packets = [control_beats(packet, build) for packet in control]
        decisions, status = _exchange(core, build, packets, frame.llrs.tobytes())
        cycles, k = _checked_cycles(frame, build, decisions, status), frame.code.k
        logic = float(core.changes[: netlist.size] @ price.change)
        costs.append(Cost(frame, cycles, logic / k, cycles * price.cycle / k, *core.ram_bits / k))
    return costs


def _checked_cycles(frame: Frame, build: Build, decisions: bytes, status: bytes) -> int:
    result = fixed.trace_frame(*frame, build)
    seen = unpack_status(np.frombuffer(status, "<u4").tolist())
    if replace(seen, cycles=0) != unpack_status(status_packet(result, frame_id=0)):
        raise MismatchError(
            f"the netlist's status for {frame.code.name} is not the model's: {seen}"
        )
    if decisions != decision_packet(result, soft=bool(frame.options.soft)):
        raise MismatchError(f"the netlist's decisions for {frame.code.name} are not the model's")
    return seen.cycles


def _exchange(core: Simulator, build: Build, control: list[bytes], llrs: bytes) -> list[bytes]:
    """Offer the packets at full rate, and return the decisions and the status."""
    unsent = {
        "s_axis_ctrl": [beat for each in control for beat in _beats(each, 4 * build.table_buses)],
        "s_axis_llr": list(_beats(llrs, build.beat_bytes)),
    }
    received = {"m_axis_bits": b"", "m_axis_status": b""}
    unfinished = set(received)
    for cycle in count():
        if not unfinished:
            break
        if cycle > _PATIENCE:
            raise MismatchError("the netlist hangs")
        for port, beats in unsent.items():
            core.drive(f"{port}_tvalid", bool(beats))
            if beats:
                data, last = beats[0]
                core.drive(f"{port}_tdata", int.from_bytes(data, "little"))
                core.drive(f"{port}_tlast", last)
                if port == "s_axis_llr":
                    core.drive(f"{port}_tkeep", 2 ** len(data) - 1)
        core.settle()
        for port, beats in unsent.items():
            if beats and core.read(f"{port}_tready"):
                del beats[0]
        for port in [port for port in unfinished if core.read(f"{port}_tvalid")]:
            size = core.read(f"{port}_tkeep").bit_count() if port == "m_axis_bits" else 4
            received[port] += (core.read(f"{port}_tdata") % 256**size).to_bytes(size, "little")
            unfinished -= {port} if core.read(f"{port}_tlast") else set()
        core.clock()
    return list(received.values())


def _beats(packet: bytes, size: int) -> Iterator[tuple[bytes, bool]]:
    for start in range(0, len(packet), size):
        yield packet[start : start + size], start + size >= len(packet)
