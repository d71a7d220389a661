"""Finds a netlist's longest paths with OpenSTA, with no wires and an ideal clock."""

import re
import shutil
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.netlist import LIBRARY_FILE, Netlist, map_core, map_to_cells
from udec_sim.implement.synth.kernels import FIRST_LINE, TOP, Function, kernel
from udec_sim.rtl.synthesis import run_tool
from udec_sim.support.tables import table

HOW_TO_GET_STA = "install OpenSTA (Debian: opensta), so that `sta` is on PATH"

_REPORT = re.compile(
    r"Startpoint: r\d+_(\d+)\b.*?Endpoint: r(\d+)_(\d+)\b.*?(\S+) +slack", re.DOTALL
)
_SCRIPT = """
read_liberty {library}
read_verilog timed.v
link_design timed
create_clock -period 0 clock
{exception}
for {{set part 0}} {{$part < {parts}}} {{incr part}} {{
  report_checks -to [get_cells r${{part}}_*] -fields capacitance -digits 3
}}
"""

RECURSION, ASIP, REST = "a lone recursion", "ASIPs and routers", "the rest"

# Its ports and its choice of wiring. Their buffers would make the reference longer than the loop.
_OUTSIDE_THE_LOOP = re.compile(r"^[^.]*$|outside|taps|wiring")


class TimedPath(NamedTuple):
    """From one register to another, with the first's delay and the second's set-up time."""

    nanoseconds: float
    start: str
    end: str


def has_sta() -> bool:
    """Tell whether OpenSTA is installed."""
    return shutil.which("sta") is not None


def critical_paths(build: Build, library: Library, folder: Path) -> dict[str, TimedPath]:
    """Time a lone recursion as the reference, and then the core."""
    (alone := folder / "recursion").mkdir(exist_ok=True)
    files, options = kernel(build, [Function.TURBO], alone)
    recursion = map_to_cells(
        files, TOP, library, alone, repeated=(), options=options, first=FIRST_LINE
    )
    reference = longest_paths(
        recursion, library, alone, lambda _: RECURSION, _OUTSIDE_THE_LOOP.search
    )
    paths = longest_paths(map_core(build, library, folder), library, folder, _part_of)
    return reference | {part: paths[part] for part in (ASIP, REST)}


def _part_of(instance: str) -> str | None:
    """Two copies of a module show the paths between them; more would only take time."""
    if copy := re.search(r"\[(\d+)\]", instance):
        return ASIP if int(copy[1]) < 2 else None
    return REST


def longest_paths(
    netlist: Netlist,
    library: Library,
    folder: Path,
    part_of: Callable[[str], str | None],
    is_still: Callable[[str], object] = lambda _: False,
) -> dict[str, TimedPath]:
    """Return the longest path that ends in each part. `folder` is where the design was mapped.

    `part_of` names the part of each instance, or leaves it out. A RAM, a port or a clock gate is
    timed as flip-flops on its pins. No path starts from a register whose name `is_still`.
    """
    instances = dict.fromkeys(each.instance for each in netlist.cells)
    parts = list(dict.fromkeys(filter(None, map(part_of, instances))))
    numbers = {name: parts.index(part) for name in instances if (part := part_of(name))}
    names: list[str] = []
    lines = ["module timed (clock);", "input clock;", *_cells(netlist, numbers, names), "endmodule"]
    (folder / "timed.v").write_text("\n".join(lines) + "\n")
    still = " ".join(f"r*_{number}" for number, name in enumerate(names) if is_still(name))
    exception = f"set_false_path -from [get_cells {{{still}}}]" if still else ""
    script = _SCRIPT.format(library=LIBRARY_FILE, exception=exception, parts=len(parts))
    (folder / "timing.tcl").write_text(script)
    run_tool(["sta", "-no_splash", "-exit", "timing.tcl"], log := folder / "timing.log")
    paths = {
        parts[int(part)]: TimedPath(
            -float(slack) * library.nanoseconds, names[int(start)], names[int(end)]
        )
        for start, part, end, slack in _REPORT.findall(log.read_text())
    }
    if len(paths) != len(parts):
        raise UdecError(f"OpenSTA found no path in some part of the design; see {log}")
    return paths


def _cells(netlist: Netlist, parts: Mapping[str, int], names: list[str]) -> Iterator[str]:
    """Yield a line of Verilog for each cell, and add each register's name to `names`."""
    plain = netlist.flip_flop
    assert plain.flip_flop
    clock, data = plain.flip_flop.clock, plain.flip_flop.next_state.inputs[0]
    output = next(iter(plain.outputs))

    def register(kind: str, instance: str, name: str, pins: list[str]) -> str:
        names.append(instance + name)
        return f"{kind} r{parts[instance]}_{len(names) - 1} ({', '.join(pins)});"

    for number, each in enumerate(netlist.cells):
        own_clock = each.cell.flip_flop.clock if each.cell.flip_flop else None
        for i in range(len(each) if each.instance in parts else 0):
            pins = [
                f".{pin}({'clock' if pin == own_clock else f'n{nets[i]}'})"
                for pin, nets in each.nets.items()
            ]
            if own_clock:
                yield register(each.cell.name, each.instance, each.names[i], pins)
            else:
                yield f"{each.cell.name} g{number}_{i} ({', '.join(pins)});"

    borders = [("", port, output, nets) for port, nets in netlist.inputs.items()]
    borders += [("", port, data, nets) for port, nets in netlist.outputs.items()]
    borders += [
        (ram.instance, f"{ram.name}.{port}", output if port.endswith("_o") else data, nets)
        for ram in netlist.rams
        for port, nets in ram.nets.items()
    ]
    borders += [(it.instance, "clock gate", data, it.nets["enable"]) for it in netlist.clock_gates]
    for instance, port, pin, nets in borders:
        for bit, net in enumerate(nets if instance in parts else ()):
            pins = [f".{clock}(clock)", f".{pin}(n{net})"]
            yield register(plain.name, instance, f"{port}[{bit}]", pins)


def timing_table(library: Library, paths: Mapping[str, TimedPath]) -> str:
    """A row for each part, against the first, and then where each path begins and ends."""
    heading, rows = ("longest path in", "ns", "MHz", "ratio"), []
    reference = next(iter(paths.values()))
    for part, (ns, _, _) in paths.items():
        rows.append((part, f"{ns:.2f}", f"{1000 / ns:.0f}", f"{ns / reference.nanoseconds:.2f}"))
    ends = (f"{part}:\n  from {path.start}\n  to   {path.end}" for part, path in paths.items())
    return "\n".join([f"In {library.name}, with no wires:", table(heading, rows), "", *ends])
