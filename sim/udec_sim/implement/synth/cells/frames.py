"""Decodes frames on a netlist of the core, holds them to the model, and adds up their energy."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.channel import to_port
from udec.codes import Kind, get_code
from udec.decoders import fixed
from udec.error_rate import noisy_frames
from udec.errors import MismatchError, UdecError
from udec.host import ControlStream, control_beats, unpack_status
from udec.options import Options, StopRule, holds, resolve
from udec.support.arrays import Reals
from udec.vectors.ports import Frame, beats, decision_packet, expected_status
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.netlist import Cells, Netlist
from udec_sim.implement.synth.cells.simulator import Simulator
from udec_sim.support.tables import table

EBN0_DB = 3.5

_HARD = Options(stop=StopRule.NONE)
_SOFT = replace(_HARD, soft=True)
_OPTIONS = {Kind.TURBO: _SOFT, Kind.LDPC: _SOFT, Kind.CONVOLUTIONAL: _HARD}
# Whether the mode needs `force_table`, and some usual codes, the longest first.
_OF_EACH_MODE = {
    "binary-turbo": (False, ("lte-turbo-6144", "lte-turbo-512", "lte-turbo-40")),
    "double-binary-turbo": (False, ("wimax-ctc-4800", "wimax-ctc-480", "wimax-ctc-48")),
    "qc-ldpc": (False, ("wifi-ldpc-1944-5/6", "wimax-ldpc-576-5/6", "nr-ldpc-bg1-384")),
    "any-matrix-ldpc": (True, ("wimax-ldpc-2304-1/2", "wimax-ldpc-576-1/2")),
    "convolutional": (False, ("cc-wifi-4000",)),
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


class Prices(NamedTuple):
    """In pJ: a change of each net, a cycle of the free clock, and a pulse from each clock gate."""

    change: Reals
    cycle: float
    pulse: Reals


def prices(netlist: Netlist, volts: float) -> Prices:
    """Work out the cells' own energy, and ½CV² for the pins that a net drives.

    There are no wires, glitches, clock buffers or leakage.
    """
    plain = netlist.flip_flop
    assert plain.flip_flop
    loads, inner, clocks = np.zeros(netlist.size), np.zeros(netlist.size), set()
    at_gates = {
        plain.flip_flop.clock: netlist.gate_nets("clock"),
        plain.flip_flop.next_state.inputs[0]: netlist.gate_nets("enable"),
        next(iter(plain.outputs)): netlist.gate_nets("gated"),
    }
    cells = [*netlist.cells, Cells(plain, "", at_gates, [])]
    for each in cells:
        for pin, picofarads in each.cell.loads.items():
            np.add.at(loads, each.nets[pin], picofarads)
        if each.cell.flip_flop:
            clocks |= set(each.nets[each.cell.flip_flop.clock].tolist())
    for each in cells:
        for pin, nets in each.nets.items():
            np.add.at(inner, nets, each.cell.inner_energy(pin, loads[nets]))
    change, gated = inner + loads * volts**2 / 2, netlist.gate_nets("gated")
    free = list(clocks - set(gated.tolist()))
    return Prices(change, 2 * float(change[free].sum()), 2 * change[gated])


def chosen_frames(build: Build, codes: Sequence[str] = ()) -> list[Frame]:
    """Return a frame of each code, or with none one for each of the build's modes."""
    frames = [_noisy_frame(name) for name in codes]
    for frame in frames:
        resolve(frame.code, frame.options, build)
    return frames or [_usual_frame(mode, build) for mode in _OF_EACH_MODE if mode in build.modes]


def _noisy_frame(name: str, *, force_table: bool = False) -> Frame:
    code = get_code(name)
    options = replace(_OPTIONS[code.kind], force_table=force_table)
    return Frame(code, to_port(noisy_frames(code, EBN0_DB, 1, range(1))[1][0]), options)


def _usual_frame(mode: str, build: Build) -> Frame:
    force_table, names = _OF_EACH_MODE[mode]
    for frame in (_noisy_frame(name, force_table=force_table) for name in names):
        if holds(frame.code, frame.options, build):
            return frame
    raise UdecError(f"build {build.name} holds no usual code of {mode}; name one with CODE=")


def decode(netlist: Netlist, volts: float, build: Build, frames: Sequence[Frame]) -> list[Cost]:
    """Send one frame at a time. Raises `MismatchError` unless each leaves as the model says.

    The free clock counts only while a frame is decoded: in use, others load and leave meanwhile.
    """
    core, stream, price = Simulator(netlist), ControlStream(build), prices(netlist, volts)
    core.settle()
    core.clock()
    for port in ("aresetn", "m_axis_bits_tready", "m_axis_status_tready"):
        core.drive(port, 1)
    core.settle()

    costs = []
    for frame in frames:
        core.changes[:] = core.pulses[:] = core.ram_bits[:] = 0
        control = stream.frame(frame.code, frame.options).in_order()
        packets = [control_beats(packet, build) for packet in control]
        decisions, status = _exchange(core, build, packets, frame.llrs.tobytes())
        cycles, k = _checked_cycles(frame, build, decisions, status), frame.code.k
        logic = float(core.changes[: netlist.size] @ price.change)
        clock = cycles * price.cycle + float(core.pulses @ price.pulse)
        costs.append(Cost(frame, cycles, logic / k, clock / k, *core.ram_bits / k))
    return costs


def _checked_cycles(frame: Frame, build: Build, decisions: bytes, status: bytes) -> int:
    result = fixed.trace_frame(*frame, build)
    seen = unpack_status(np.frombuffer(status, "<u4").tolist())
    if replace(seen, cycles=0) != expected_status(result):
        raise MismatchError(
            f"the netlist's status for {frame.code.name} is not the model's: {seen}"
        )
    if decisions != decision_packet(result, soft=bool(frame.options.soft)):
        raise MismatchError(f"the netlist's decisions for {frame.code.name} are not the model's")
    return seen.cycles


def _exchange(core: Simulator, build: Build, control: list[bytes], llrs: bytes) -> list[bytes]:
    """Offer the packets at full rate, and return the decisions and the status."""
    unsent = {
        "s_axis_ctrl": [beat for each in control for beat in beats(each, 4 * build.table_buses)],
        "s_axis_llr": list(beats(llrs, build.beat_bytes)),
    }
    received = {"m_axis_bits": b"", "m_axis_status": b""}
    unfinished = set(received)
    for _ in range(_PATIENCE):
        for port, left in unsent.items():
            core.drive(f"{port}_tvalid", bool(left))
            if left:
                data, last = left[0]
                core.drive(f"{port}_tdata", int.from_bytes(data, "little"))
                core.drive(f"{port}_tlast", last)
                if port == "s_axis_llr":
                    core.drive(f"{port}_tkeep", 2 ** len(data) - 1)
        core.settle()
        for port, left in unsent.items():
            if left and core.read(f"{port}_tready"):
                del left[0]
        for port in [port for port in unfinished if core.read(f"{port}_tvalid")]:
            size = core.read(f"{port}_tkeep").bit_count() if port == "m_axis_bits" else 4
            received[port] += (core.read(f"{port}_tdata") % 256**size).to_bytes(size, "little")
            unfinished -= {port} if core.read(f"{port}_tlast") else set()
        core.clock()
        if not unfinished:
            return list(received.values())
    raise MismatchError("the netlist hangs")


def frames_table(library: Library, netlist: Netlist, costs: Sequence[Cost]) -> str:
    """A row for each frame."""
    heading, rows = ("code", "cycles", "logic pJ", "clock pJ", "RAM bits read", "written"), []
    for (code, _, options), cycles, *figures in costs:
        name = code.name + " as a table" * bool(options.force_table)
        rows.append([name, cycles, *map(round, figures)])
    cells, gates = sum(map(len, netlist.cells)), len(netlist.gate_nets("gated"))
    return (
        f"{cells:,} cells of {library.name} and {gates:,} clock gates, with an area of "
        f"{netlist.area:,.0f}, decode these frames as the model does.\n"
        f"For each information bit, at {library.volts:g} V:\n"
        f"{table(heading, rows)}"
    )
