"""The area of a design by block."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from udec_sim.implement.synth.gates import Area, read_gates, read_statistics, to_gates
from udec_sim.rtl.files import RAM
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.tables import table

# A module that is not named here counts with the one that holds it.
BLOCKS = frozenset(
    f"udec_{name}"
    for names in (
        "registers config_manager table_manager scheduler input_stage output_stage",
        "llr_gearbox symbol_dealer block_dealer decision_port checker ring ring_hub noc",
        "frame_config asip share_mem sequencer turbo_unit memories location_mem sender",
        "datapath window_buffer boundaries path_sorter posterior_tree extrinsic_unit",
        "recursion kernel branch_metrics",
        "engine circulant_scheduler cyclic_shifter sign_judge lane_unit group_dealer",
        "layer_unit matrix_mem min_finder edge_unit check_node backward_pass tree_way viterbi_unit",
    )
    for name in names.split()
)
# What takes a new code in, and holds it beside the old one. None lies within another.
RECONFIGURATION = frozenset(
    f"udec_{name}"
    for name in (
        "config_manager",
        "table_manager",
        "frame_config",
        "share_mem",
        "matrix_mem",
        "circulant_scheduler",  # It holds the engine's two matrices.
        "location_mem",
    )
)
# Each is the only instance in a generate loop of two or more turns.
REPEATED = ("udec_asip", "udec_noc")


@dataclass(frozen=True)
class Block:
    """A module, and how many `copies` the design has. The areas are of them all together."""

    module: str
    copies: int
    own: Area
    parts: tuple["Block", ...] = ()

    @property
    def area(self) -> Area:
        """Its own area, and that of its parts."""
        return sum((part.area for part in self.parts), self.own)

    def walk(self, depth: int = 0) -> Iterator[tuple[int, "Block"]]:
        """Yield it and all its parts, each with its depth."""
        yield depth, self
        for part in self.parts:
            yield from part.walk(depth + 1)


def measure_blocks(
    files: list[Path],
    top: str,
    folder: Path,
    blocks: Collection[str] = BLOCKS,
    repeated: Collection[str] = REPEATED,
) -> Block:
    """Synthesise a design. Of each repeated module, copy 1 stands for all."""
    script = _outline(blocks, repeated) + to_gates()
    run_yosys(files, top, script, folder, ["--best-effort-hierarchy"])
    rams = read_statistics(folder / "rams.json")
    bits = {name: ram["num_memory_bits"] for name, ram in rams.items()}
    return _block([top], read_gates(folder), bits)


def stand_ins(repeated: Collection[str]) -> str:
    """Return a script that empties all but copy 1 of each repeated module."""
    lines = (rf"blackbox {name}$* {name}$*\[1\].* %d" for name in repeated)
    return "\n".join([*lines, "hierarchy -purge_lib"])


def _outline(blocks: Collection[str], repeated: Collection[str]) -> str:
    """Leave only the blocks as modules. Slang gives each instance one, named `module$path`."""
    lines = [
        stand_ins(repeated),
        "tee -q -o rams.json stat -json",
        f"blackbox {RAM}$*",
        *(f"setattr -mod -set keep_hierarchy 1 {name}$*" for name in sorted(blocks)),
        "flatten -noscopeinfo",
        "hierarchy -purge_lib",
    ]
    return "\n".join(lines)


def _block(
    copies: list[str], cells: Mapping[str, Mapping[str, int]], ram_bits: Mapping[str, int]
) -> Block:
    """Sum up some instances of one module. One that was not synthesised counts as one that was."""
    stand_in = next(name for name in copies if name in cells)
    gates: Counter[str] = Counter()
    inner: dict[str, list[str]] = {}
    memory = Area()
    for name in copies:
        for kind, number in cells.get(name, cells[stand_in]).items():
            if kind.startswith("$"):
                gates[kind] += number
            elif module_of(kind) == RAM:
                memory += Area(memory_bits=ram_bits[kind], rams=1)
            else:
                inner.setdefault(module_of(kind), []).append(kind)
    parts = (_block(names, cells, ram_bits) for names in inner.values())
    return Block(
        module=module_of(stand_in),
        copies=len(copies),
        own=Area.of_cells(gates) + memory,
        parts=tuple(sorted(parts, key=lambda part: -part.area.transistors)),
    )


def module_of(name: str) -> str:
    """Return the module of which slang made a copy with this name."""
    return name.partition("$")[0]


def totals(top: Block) -> dict[str, int]:
    """The figures of the whole design."""
    area = top.area
    return {
        "gates": round(area.gates),
        "flip_flops": area.flip_flops,
        "memory_bits": area.memory_bits,
        "rams": area.rams,
    }


def blocks_table(top: Block) -> str:
    """A row for each block, which includes the rows that are indented below it."""
    heading = (
        "block",
        "copies",
        "gates each",
        "gates",
        "share",
        "flip-flops",
        "memory bits",
        "RAMs",
    )
    rows = []
    for depth, block in top.walk():
        name, area = "  " * depth + block.module.removeprefix("udec_"), block.area
        gates = round(area.gates / block.copies), round(area.gates)
        share = f"{area.gates / top.area.gates:.1%}"
        memory = area.memory_bits, area.rams
        rows.append((name, block.copies, *gates, share, area.flip_flops, *memory))
    changing = sum((each.area for _, each in top.walk() if each.module in RECONFIGURATION), Area())
    return (
        f"{table(heading, rows)}\n\nReconfiguration has {changing.gates:,.0f} gates, "
        f"{changing.gates / top.area.gates:.1%}, and {changing.memory_bits:,} memory bits."
    )
