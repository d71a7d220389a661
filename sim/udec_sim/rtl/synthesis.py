"""Synthesises the core with Yosys, and tells what it is made of."""

import json
import subprocess
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from udec.errors import UdecError
from udec_sim.tools import require, tool_environment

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


def run_tool(command: Sequence[str | Path], log: Path) -> None:
    """Run a tool in the folder of its log, and raise `UdecError` if it fails."""
    with log.open("w") as output:
        run = subprocess.run(
            command,
            cwd=log.parent,
            env=tool_environment(),
            stdout=output,
            stderr=output,
            check=False,
        )
    if run.returncode:
        raise UdecError(f"{Path(command[0]).name} failed; see {log}")


def run_yosys(
    files: list[Path], top: str, script: str, folder: Path, options: Sequence[str] = ()
) -> None:
    """Read the files, with `options` for slang, and run `script`. `folder` keeps the log."""
    require("yosys")
    # Yosys splits its script at spaces, so it gets copies with plain names.
    for path in files:
        (folder / path.name).write_bytes(path.read_bytes())
    words = [*options, *(path.name for path in files)]
    read = f"read_slang -j1 -D SYNTHESIS --top {top} {' '.join(words)}"
    (folder / "synthesis.ys").write_text(f"{read}\n{script}", encoding="utf-8")
    run_tool(["yosys", "synthesis.ys"], folder / "synthesis.log")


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
