"""Counts the word-wide 2:1 multiplexers between a kernel's registers and its adders."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.implement.synth.kernels import FIRST_LINE, TOP, Function, kernel
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.tables import table

# Every selection becomes a tree of one-bit multiplexers. Those that cannot matter go, and twins
# merge. Without -fine and without ABC, none turns into other gates.
TO_MULTIPLEXERS = """
proc
bmuxmap
opt -nodffe -nosdff -mux_bool
techmap
opt -nodffe -nosdff
write_json netlist.json
"""

_UNIT = "udec_dacs"
_OPERANDS = ("state_i", "branch_i")
_BRANCHES = 4
_MULTIPLEXERS = ("$_MUX_", "$_OR_")  # the RTL merges two words with an OR if one is always zero

Bit = int | str  # a net, or a constant


@dataclass(frozen=True)
class Variant:
    """A kernel to count, and the figure in Jain and Singh's "Datapath Reuse" for its like."""

    name: str
    paper: str
    kernel_mode: int = 1
    acs_network: str = "reduced"
    functions: tuple[Function, ...] = (Function.TURBO, Function.VITERBI)


_WITH_TREE = (Function.TURBO, Function.VITERBI, Function.TREE_WAY)
VARIANTS = (
    Variant("mode 1", "84"),
    Variant("mode 2", "133", kernel_mode=2),
    Variant("mode 1 with Tree-Way", "", functions=_WITH_TREE),
    Variant("mode 2 with Tree-Way", "about 240", kernel_mode=2, functions=_WITH_TREE),
    Variant("mode 1, full network", "480", acs_network="full"),
)


def count_multiplexers(cells: Iterable[Mapping[str, Any]], ends: Iterable[Bit]) -> int:
    """Count those whose data can reach the `ends`, which are one bit of each word.

    One with a constant input only gates its word, and is not counted. Nor is the logic of selects.
    """
    inputs_of = {}
    for cell in cells:
        if cell["type"] in _MULTIPLEXERS:
            pins = cell["connections"]
            inputs_of[pins["Y"][0]] = (*pins["A"], *pins["B"])
    reached, waiting = set(), list(ends)
    while waiting:
        if (bit := waiting.pop()) in inputs_of and bit not in reached:
            reached.add(bit)
            waiting.extend(inputs_of[bit])
    return sum(all(isinstance(each, int) for each in inputs_of[bit]) for bit in reached)


def kernel_multiplexers(build: Build, variant: Variant, folder: Path) -> int:
    """Count those before the 64 operands of one kernel's adders."""
    changed = replace(build, kernel_mode=variant.kernel_mode, acs_network=variant.acs_network)
    files, chosen = kernel(changed, variant.functions, folder)
    options = [*chosen, f"--blackboxed-module {_UNIT}"]
    run_yosys(files, TOP, FIRST_LINE + TO_MULTIPLEXERS, folder, options)
    cells = json.loads((folder / "netlist.json").read_bytes())["modules"][TOP]["cells"].values()
    units = [cell["connections"] for cell in cells if cell["type"].startswith(_UNIT)]
    if not units:
        raise UdecError(f"the kernel has no {_UNIT}; see {folder}")
    ports = [unit[operand] for unit in units for operand in _OPERANDS]
    lowest_bits = [bit for port in ports for bit in port[:: len(port) // _BRANCHES]]
    return count_multiplexers(cells, lowest_bits)


def multiplexers_table(counts: Mapping[Variant, int]) -> str:
    """A row for each kernel."""
    rows = [(variant.name, count, variant.paper) for variant, count in counts.items()]
    return table(("kernel", "2:1 multiplexers", "paper"), rows)
