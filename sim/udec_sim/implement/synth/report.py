"""The tables that `make synth` prints."""

from collections.abc import Mapping, Sequence

from udec_sim.implement.synth.blocks import RECONFIGURATION, Block
from udec_sim.implement.synth.cells.frames import Cost
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.netlist import Netlist
from udec_sim.implement.synth.cells.timing import TimedPath
from udec_sim.implement.synth.gates import Area
from udec_sim.implement.synth.kernels import Function
from udec_sim.implement.synth.multiplexers import Variant
from udec_sim.implement.synth.sharing import ALONE, PAPER_SAVINGS, SHARED, Functions, Study
from udec_sim.support.tables import table


def blocks_table(top: Block) -> str:
    """A row for each block, which includes the rows that are indented below it."""
    heading = ("block", "copies", "gates each", "gates", "share", "flip-flops", "memory bits")
    rows = []
    for depth, block in top.walk():
        name, area = "  " * depth + block.module.removeprefix("udec_"), block.area
        gates = round(area.gates / block.copies), round(area.gates)
        share = f"{area.gates / top.area.gates:.1%}"
        rows.append((name, block.copies, *gates, share, area.flip_flops, area.memory_bits))
    changing = sum((each.area for _, each in top.walk() if each.module in RECONFIGURATION), Area())
    return (
        f"{table(heading, rows)}\n\nReconfiguration has {changing.gates:,.0f} gates, "
        f"{changing.gates / top.area.gates:.1%}, and {changing.memory_bits:,} memory bits."
    )


def timing_table(library: Library, paths: Mapping[str, TimedPath]) -> str:
    """A row for each part, against the first, and then where each path begins and ends."""
    heading, rows = ("longest path in", "ns", "MHz", "ratio"), []
    reference = next(iter(paths.values()))
    for part, (ns, _, _) in paths.items():
        rows.append((part, f"{ns:.2f}", f"{1000 / ns:.0f}", f"{ns / reference.nanoseconds:.2f}"))
    ends = (f"{part}:\n  from {path.start}\n  to   {path.end}" for part, path in paths.items())
    return "\n".join([f"In {library.name}, with no wires:", table(heading, rows), "", *ends])


def frames_table(library: Library, netlist: Netlist, costs: Sequence[Cost]) -> str:
    """A row for each frame."""
    heading, rows = ("code", "cycles", "logic pJ", "clock pJ", "RAM bits read", "written"), []
    for (code, _, options), cycles, *figures in costs:
        name = code.name + " as a table" * bool(options.force_table)
        rows.append([name, cycles, *map(round, figures)])
    cells = sum(map(len, netlist.cells))
    return (
        f"{cells:,} cells of {library.name}, with an area of {netlist.area:,.0f}, decode these "
        f"frames as the model does.\nFor each information bit, at {library.volts:g} V:\n"
        f"{table(heading, rows)}"
    )


def sharing_table(study: Study) -> str:
    """A row for each kernel. A negative saving is a loss."""
    heading = ("kernel", "gates", "flip-flops", "gates apart", "saving", "by all recipes", "paper")
    rows: list[list[object]] = []
    for functions in [*ALONE, *SHARED]:
        area = study.areas[functions][0]
        rows.append([_name(functions), round(area.gates), area.flip_flops])
        if functions in SHARED:
            savings, paper = study.savings(functions), PAPER_SAVINGS.get(functions)
            rows[-1] += round(study.apart(functions).gates), f"{savings[0]:.1%}"
            rows[-1] += f"{min(savings):.1%} to {max(savings):.1%}", f"{paper:.1%}" if paper else ""
    return table(heading, rows)


def multiplexers_table(counts: Mapping[Variant, int]) -> str:
    """A row for each kernel."""
    rows = [(variant.name, count, variant.paper) for variant, count in counts.items()]
    return table(("kernel", "2:1 multiplexers", "paper"), rows)


def _name(functions: Functions) -> str:
    if len(functions) == len(Function):
        return "every function"
    return " + ".join(function.value for function in functions)
