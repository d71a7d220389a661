"""A mapped design, made flat: its cells and RAMs, joined by numbered nets."""

import json
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from udec.support.arrays import Integers
from udec_sim.implement.synth.blocks import RAM, module_of
from udec_sim.implement.synth.cells.library import Cell, Library

ZERO, ONE = 0, 1

Pins = dict[str, Integers]


@dataclass(frozen=True)
class Cells:
    """The cells of one type in one instance of a module: for each pin, a net of each."""

    cell: Cell
    instance: str
    nets: Pins
    names: list[str]  # of what each flip-flop holds

    def __len__(self) -> int:
        return len(next(iter(self.nets.values())))


@dataclass(frozen=True)
class Ram:
    """A `udec_ram`, with the nets of each port."""

    instance: str
    name: str
    nets: Pins


@dataclass(frozen=True)
class Netlist:
    """Nets `ZERO` and `ONE` are those constants."""

    size: int
    inputs: Pins
    outputs: Pins
    cells: list[Cells]
    rams: list[Ram]

    @property
    def area(self) -> float:
        """That of the cells, in the library's unit."""
        return sum(each.cell.area * len(each) for each in self.cells)


def read_netlist(path: Path, top: str, library: Library) -> Netlist:
    """Read Yosys's JSON. A module that was not synthesised is a copy of the one that was."""
    flattener = _Flattener(json.loads(path.read_bytes())["modules"], library)
    ports = flattener.place(top, "")
    lowest = flattener.lowest_aliases()
    of_cells, of_rams = [each.nets for each in flattener.cells], [r.nets for r in flattener.rams]
    for nets in (ports, *of_cells, *of_rams):
        nets.update({pin: lowest[own] for pin, own in nets.items()})
    directions = {name: port["direction"] for name, port in flattener.modules[top]["ports"].items()}
    inputs, outputs = (
        {name: nets for name, nets in ports.items() if directions[name] == direction}
        for direction in ("input", "output")
    )
    return Netlist(flattener.size, inputs, outputs, flattener.cells, flattener.rams)


class _Flattener:
    def __init__(self, modules: Mapping[str, Any], library: Library) -> None:
        self.modules, self._cell = modules, cache(library.cell)
        self._stand_ins = {module_of(name): name for name in modules if modules[name]["cells"]}
        self.size = ONE + 1
        self.cells: list[Cells] = []
        self.rams: list[Ram] = []
        self._aliases: list[tuple[int, int]] = []

    def place(self, name: str, instance: str) -> Pins:
        """Add an instance of a module on nets of its own, and return those of its ports."""
        module, base = self.modules[name], self.size
        names = _net_names(module)
        self.size += max(names) + 1

        def nets_of(bits: list[int | str]) -> Integers:
            nets = [base + bit if isinstance(bit, int) else int(bit == "1") for bit in bits]
            return np.array(nets, np.int64)

        by_type = defaultdict(list)
        for part, cell in module["cells"].items():
            kind, connections = cell["type"], cell["connections"]
            if module_of(kind) == RAM:
                nets = {pin: nets_of(bits) for pin, bits in connections.items()}
                self.rams.append(Ram(instance, part, nets))
            elif stand_in := self._stand_ins.get(module_of(kind)):
                ports = self.place(stand_in, f"{instance}{part}.")
                for pin, bits in connections.items():
                    self._aliases += zip(nets_of(bits).tolist(), ports[pin].tolist(), strict=False)
            else:
                by_type[kind].append(connections)
        for kind, members in by_type.items():
            own = self._cell(kind)
            pins = [pin for pin in (*own.loads, *own.outputs) if pin in members[0]]
            nets = {pin: nets_of([member[pin][0] for member in members]) for pin in pins}
            held = [names[member[pins[-1]][0]] for member in members] if own.flip_flop else []
            self.cells.append(Cells(own, instance, nets, held))
        return {port: nets_of(each["bits"]) for port, each in module["ports"].items()}

    def lowest_aliases(self) -> Integers:
        """Return, for each net, the lowest that ports join it to."""
        lowest, (outer, inner) = np.arange(self.size), np.reshape(self._aliases, (-1, 2)).T
        while len(outer) and (lowest[outer] != lowest[inner]).any():
            both = np.minimum(lowest[outer], lowest[inner])
            np.minimum.at(lowest, outer, both)
            np.minimum.at(lowest, inner, both)
        return lowest


def _net_names(module: Mapping[str, Any]) -> dict[int, str]:
    """Of a net's names prefer a register's, then the one that lies deepest."""

    def rank(name: str) -> tuple[bool, bool, int]:
        return not name.startswith("$"), name.endswith("_q"), name.count(".")

    return {
        bit: f"{name}[{index}]"
        for name in sorted(module["netnames"], key=rank)
        for index, bit in enumerate(module["netnames"][name]["bits"])
        if isinstance(bit, int)
    }
