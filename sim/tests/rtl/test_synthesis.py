import json
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import pytest

from udec.builds import load_build
from udec_sim.rtl.files import sources
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.folders import work_folder

# Generic word-level cells, with memories left whole. `check` refuses loops and doubly driven nets.
_GENERIC = """
synth -top {top} -noshare -noalumacc -run :fine
check -assert
write_json netlist.json
"""


@dataclass(frozen=True)
class Memory:
    """An inferred RAM. `synchronous` ones have a registered read, and so map to block RAM."""

    name: str
    depth: int
    width: int
    read_ports: int
    write_ports: int
    synchronous: bool


@dataclass(frozen=True)
class Netlist:
    """How many cells of each type, and the memories among them."""

    cells: Counter[str]
    memories: list[Memory]

    @property
    def latches(self) -> int:
        return sum(number for kind, number in self.cells.items() if "latch" in kind.lower())


def synthesise(files: list[Path], top: str, folder: Path) -> Netlist:
    """Synthesise to generic cells."""
    run_yosys(files, top, _GENERIC.format(top=top), folder)
    cells = json.loads((folder / "netlist.json").read_bytes())["modules"][top]["cells"]
    return Netlist(
        cells=Counter(cell["type"] for cell in cells.values()),
        memories=[_memory(name, cell) for name, cell in cells.items() if cell["type"] == "$mem_v2"],
    )


def _memory(name: str, cell: dict[str, Any]) -> Memory:
    parameters = cell["parameters"]
    return Memory(
        name=name,
        depth=int(parameters["SIZE"], 2),
        width=int(parameters["WIDTH"], 2),
        read_ports=int(parameters["RD_PORTS"], 2),
        write_ports=int(parameters["WR_PORTS"], 2),
        synchronous="0" not in parameters["RD_CLK_ENABLE"],
    )


@pytest.mark.long
def test_the_core_has_no_latch_and_every_ram_is_inferred():
    # More ASIPs would be only more copies, and take minutes.
    build, folder = replace(load_build("default"), asips=2), work_folder("synthesis", "default")
    netlist = synthesise(sources(build, folder), "udec_top", folder)
    assert netlist.latches == 0

    # Yosys also makes small ROMs of constant tables.
    rams = [memory for memory in netlist.memories if memory.synchronous and memory.write_ports]
    assert all((ram.read_ports, ram.write_ports) == (1, 1) for ram in rams)
    expected = {
        "u_channel_mem": 12,
        "u_sender": 1,
        "u_scatter": 1,
        "u_extrinsic_mem": 6,
        "u_repeat_check": 4,
        "u_location_mem": 1,
        "u_matrix_mem": 2,
        "u_decision_mem": 2,
        "u_tail_ram": 1,
        "u_window_buffer": 2,
        "u_boundaries.u_ram": 1,
        "u_fetch.u_ram": 1,
    }
    found = {owner: sum(owner in ram.name for ram in rams) / build.asips for owner in expected}
    assert found == expected


def test_a_latch_is_noticed(tmp_path):
    source = tmp_path / "latch.sv"
    source.write_text(
        "module latch(input e, d, output logic q); always_latch if (e) q = d; endmodule"
    )
    assert synthesise([source], "latch", tmp_path).latches == 1
