"""Maps a design to a library's cells for speed, with its clocks gated, and makes it flat."""

import json
import shutil
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from udec.builds import Build
from udec.support.arrays import Integers
from udec_sim.implement.synth.blocks import REPEATED, module_of, stand_ins
from udec_sim.implement.synth.cells.library import Cell, Library
from udec_sim.rtl.files import RAM, sources
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.toolchain.compiling import bring_up_to_date, digest
from udec_sim.toolchain.tools import tool_identity

ZERO, ONE = 0, 1

Pins = dict[str, Integers]

LIBRARY_FILE = "cells.lib"

# An enable of at least so many flip-flops becomes a clock gate. Not every library has one, so it
# stays a black box.
_GATED_AT_LEAST = 4
_CLOCK_GATE = "udec_clock_gate"

_RECIPE = "strash;dch;map;topo;buffer,-p;upsize;dnsize"  # with commas for spaces
# No constant crosses into a module that stands for others, since it may be one copy's own.
_SCRIPT = """
{stand_ins}
blackbox {ram}$*
{kept}
flatten -noscopeinfo
synth -noshare -nofsm -noabc -run coarse:check
check -assert
dfflegalize -cell $_DFF_P_ x -cell $_DFFE_PP_ x -cell $_SDFFCE_PP?P_ x
dffunmap -srst-only
opt_dff -nodffe -nosdff
opt_merge
opt_clean
read_verilog -lib clock_gate.v
clockgate -pos {gate} enable:clock:gated -min_net_size {least}
dffunmap
dfflibmap -liberty {library}
abc -liberty {library} -constr driver.txt -script +{recipe}
opt_clean
write_json netlist.json
"""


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
class ClockGates:
    """Those of one instance of a module: for `enable`, `clock` and `gated`, a net of each."""

    instance: str
    nets: Pins


@dataclass(frozen=True)
class Netlist:
    """Nets `ZERO` and `ONE` are those constants."""

    size: int
    inputs: Pins
    outputs: Pins
    cells: list[Cells]
    rams: list[Ram]
    clock_gates: list[ClockGates]

    def gate_nets(self, pin: str) -> Integers:
        """Return the net at one pin of every clock gate."""
        return np.array([net for each in self.clock_gates for net in each.nets[pin]], np.int64)

    @property
    def flip_flop(self) -> Cell:
        """The commonest one. It stands in for a clock gate, which is a latch and an AND."""
        return max((each for each in self.cells if each.cell.flip_flop), key=len).cell

    @property
    def area(self) -> float:
        """That of the cells, in the library's unit."""
        gates = len(self.gate_nets("gated")) * self.flip_flop.area
        return gates + sum(each.cell.area * len(each) for each in self.cells)


def map_core(build: Build, library: Library, folder: Path) -> Netlist:
    """Map the whole core."""
    return map_to_cells(sources(build, folder), "udec_top", library, folder)


def map_to_cells(
    files: list[Path],
    top: str,
    library: Library,
    folder: Path,
    *,
    repeated: Collection[str] = REPEATED,
    options: Sequence[str] = ("--best-effort-hierarchy",),
    first: str = "",
) -> Netlist:
    """Synthesise, unless `folder` has the result already. `first` begins the script."""
    script = first + _SCRIPT.format(
        stand_ins=stand_ins(repeated),
        ram=RAM,
        kept="\n".join(f"setattr -mod -set keep_hierarchy 1 {name}$*" for name in repeated),
        library=LIBRARY_FILE,
        recipe=_RECIPE,
        gate=_CLOCK_GATE,
        least=_GATED_AT_LEAST,
    )

    def make() -> None:
        shutil.copyfile(library.path, folder / LIBRARY_FILE)
        (folder / "driver.txt").write_text(f"set_driving_cell {library.inverter}\n")
        gate = f"module {_CLOCK_GATE} (input enable, clock, output gated);\nendmodule\n"
        (folder / "clock_gate.v").write_text(gate)
        run_yosys(files, top, script, folder, options)

    wanted = digest([*files, library.path, script, *options, tool_identity("yosys")])
    bring_up_to_date(folder, wanted, make)
    return _read_netlist(folder / "netlist.json", top, library)


def _read_netlist(path: Path, top: str, library: Library) -> Netlist:
    """Read Yosys's JSON. A module that was not synthesised is a copy of the one that was."""
    flattener = _Flattener(json.loads(path.read_bytes())["modules"], library)
    ports = flattener.place(top, "")
    lowest = flattener.lowest_aliases()
    parts: list[Cells | Ram | ClockGates] = [*flattener.cells, *flattener.rams, *flattener.gates]
    for nets in (ports, *(part.nets for part in parts)):
        nets.update({pin: lowest[own] for pin, own in nets.items()})
    directions = {name: port["direction"] for name, port in flattener.modules[top]["ports"].items()}
    inputs, outputs = (
        {name: nets for name, nets in ports.items() if directions[name] == direction}
        for direction in ("input", "output")
    )
    return Netlist(
        flattener.size, inputs, outputs, flattener.cells, flattener.rams, flattener.gates
    )


class _Flattener:
    def __init__(self, modules: Mapping[str, Any], library: Library) -> None:
        self.modules, self._cell = modules, cache(library.cell)
        self._stand_ins = {module_of(name): name for name in modules if modules[name]["cells"]}
        self.size = ONE + 1
        self.cells: list[Cells] = []
        self.rams: list[Ram] = []
        self.gates: list[ClockGates] = []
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
        if gates := by_type.pop(_CLOCK_GATE, None):
            nets = {pin: nets_of([gate[pin][0] for gate in gates]) for pin in gates[0]}
            self.gates.append(ClockGates(instance, nets))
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
