"""Simulates a netlist cell by cell, with no delays, and counts how often each net changes.

Flip-flops and RAMs start at random, which shows what a reset misses.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from udec.errors import UdecError
from udec.support.arrays import Bits, Integers
from udec.support.jit import jit
from udec_sim.implement.synth.cells.liberty import Function
from udec_sim.implement.synth.cells.netlist import ONE, ZERO, Cells, Netlist, Pins

_MOST_INPUTS = 6  # a truth table is one word
_INVERSE = Function(("state",), 0b01)
_RAM_INPUTS = ("write_i", "write_addr_i", "write_data_i", "read_i", "read_addr_i")


class Simulator:
    """Set the inputs, `settle`, read the outputs, `clock`; and again."""

    def __init__(self, netlist: Netlist) -> None:
        self._netlist, self._size = netlist, netlist.size
        self._gates: list[tuple[Integers, Integers, int]] = []  # inputs, outputs, truth table
        self._registers: list[
            tuple[Integers, ...]
        ] = []  # what each loads, holds, and is enabled by
        self._enables = netlist.gate_nets("enable")
        self._enable_of = np.full(netlist.size, ONE)  # by the net of a clock
        self._enable_of[netlist.gate_nets("gated")] = self._enables
        for each in netlist.cells:
            self._add_cells(each)
        self._rams, self._ram_nets, bits = self._add_rams()
        self._inputs, self._outputs, self._tables = _in_order(self._gates, self._size)
        self._loaded, self._held, self._enabled = map(
            np.concatenate, zip(*self._registers, strict=True)
        )

        rng = np.random.default_rng(1)
        self._memory = rng.integers(2, size=bits, dtype=np.uint8)
        self._values = rng.integers(2, size=self._size, dtype=np.uint8)
        self._values[[ZERO, ONE]] = 0, 1
        for port in netlist.inputs:
            self._values[netlist.inputs[port]] = 0
        self.changes = np.zeros(self._size, np.int32)
        self.pulses = np.zeros(len(self._enables), np.int64)  # that each clock gate has passed
        self.ram_bits = np.zeros(2, np.int64)  # read, and written

    def drive(self, port: str, value: int) -> None:
        """Set an input."""
        nets = self._netlist.inputs[port]
        bits = np.array([value >> bit & 1 for bit in range(len(nets))], np.uint8)
        self.changes[nets] += self._values[nets] != bits
        self._values[nets] = bits

    def read(self, port: str) -> int:
        """Return an output."""
        bits = self._values[self._netlist.outputs[port]]
        return int.from_bytes(np.packbits(bits, bitorder="little").tobytes(), "little")

    def settle(self) -> None:
        """Work out every gate."""
        _settle(self._inputs, self._outputs, self._tables, self._values, self.changes)

    def clock(self) -> None:
        """Let a rising edge pass."""
        _access(self._rams, self._ram_nets, self._memory, self._values, self.ram_bits)
        self.pulses += self._values[self._enables]
        clocked = self._values[self._enabled] != 0
        loaded, held = self._values[self._loaded[clocked]], self._held[clocked]
        self.changes[held] += self._values[held] != loaded
        self._values[held] = loaded

    def _new_nets(self, count: int) -> Integers:
        self._size += count
        return np.arange(self._size - count, self._size)

    def _add_gates(self, function: Function, pins: Pins, outputs: Integers) -> None:
        if len(function.inputs) > _MOST_INPUTS:
            raise UdecError(f"a cell of the library has over {_MOST_INPUTS} inputs")
        inputs = np.full((len(outputs), _MOST_INPUTS), ZERO)
        for column, pin in enumerate(function.inputs):
            inputs[:, column] = pins[pin]
        self._gates.append((inputs, outputs, function.table))

    def _add_cells(self, cells: Cells) -> None:
        pins = dict(cells.nets)
        if flip_flop := cells.cell.flip_flop:
            state, inverse, loaded = (self._new_nets(len(cells)) for _ in range(3))
            pins |= {flip_flop.state: state, flip_flop.inverse: inverse}
            self._add_gates(_INVERSE, {"state": state}, inverse)
            self._add_gates(flip_flop.next_state, pins, loaded)
            self._registers.append((loaded, state, self._enable_of[pins[flip_flop.clock]]))
        for pin, function in cells.cell.outputs.items():
            if pin in pins:
                self._add_gates(function, pins, pins[pin])

    def _add_rams(self) -> tuple[Integers, Integers, int]:
        """Return a row for each RAM: the bounds of its ports' nets, and where its bits lie."""
        rows, bits = [], 0
        nets: list[int] = []
        for ram in self._netlist.rams:
            fetched = self._new_nets(len(ram.nets["read_data_o"]))
            self._registers.append((fetched, ram.nets["read_data_o"], np.full_like(fetched, ONE)))
            ports = [*(ram.nets[port] for port in _RAM_INPUTS), fetched]
            rows.append([*np.cumsum([len(nets), *map(len, ports)]), bits])
            nets += np.concatenate(ports).tolist()
            bits += len(fetched) << len(ram.nets["read_addr_i"])
        table = np.array(rows, np.int64).reshape(-1, len(_RAM_INPUTS) + 3)
        return table, np.array(nets, np.int64), bits


def _in_order(
    gates: Sequence[tuple[Integers, Integers, int]], nets: int
) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.uint64]]:
    """Put each gate after those that drive it."""
    inputs, outputs = (np.concatenate([each[i] for each in gates]) for i in (0, 1))
    tables = np.concatenate([np.full(len(own), table, np.uint64) for _, own, table in gates])
    inputs = inputs[:, : 1 + np.flatnonzero(inputs.any(axis=0)).max()]
    is_open, waiting, levels = np.zeros(nets, bool), np.arange(len(outputs)), []
    is_open[outputs] = True
    while len(waiting):
        ready = ~is_open[inputs[waiting]].any(axis=1)
        if not ready.any():
            raise UdecError("the netlist has a loop of gates")
        levels.append(waiting[ready])
        is_open[outputs[levels[-1]]], waiting = False, waiting[~ready]
    order = np.concatenate(levels)
    return inputs[order].astype(np.int32), outputs[order].astype(np.int32), tables[order]


@jit
def _settle(
    inputs: NDArray[np.int32],
    outputs: NDArray[np.int32],
    tables: NDArray[np.uint64],
    values: Bits,
    changes: NDArray[np.int32],
) -> None:
    for gate in range(len(outputs)):
        row = 0
        for i in range(inputs.shape[1]):
            row |= values[inputs[gate, i]] << i
        value, net = np.uint8(tables[gate] >> np.uint64(row) & np.uint64(1)), outputs[gate]
        if value != values[net]:
            values[net] = value
            changes[net] += 1


@jit
def _number(nets: Integers, values: Bits) -> int:
    number = 0
    for bit in range(len(nets)):
        number |= values[nets[bit]] << bit
    return number


@jit
def _access(rams: Integers, nets: Integers, memory: Bits, values: Bits, counts: Integers) -> None:
    for write, write_at, data, read, read_at, fetched, end, base in rams:
        width = end - fetched
        if values[nets[read]]:
            word = base + width * _number(nets[read_at:fetched], values)
            for bit in range(width):
                values[nets[fetched + bit]] = memory[word + bit]
            counts[0] += width
        lane_bits = width // (write_at - write)
        for lane in range(write_at - write):
            if values[nets[write + lane]]:
                word = base + width * _number(nets[write_at:data], values)
                for bit in range(lane * lane_bits, (lane + 1) * lane_bits):
                    memory[word + bit] = values[nets[data + bit]]
                counts[1] += lane_bits
