"""Counts what a build takes of AMD's 7 series."""

import json
import sys
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.rtl.files import sources
from udec_sim.rtl.synthesis import run_yosys

_SCRIPT = """
synth_xilinx -top udec_top -family xc7 -flatten -noiopad -noclkbuf -nowidelut
tee -q -o amd.json stat -json
"""
# What each of the 7 series' primitives takes. A block RAM has 36 kbit, and may be split in two.
_RESOURCES: dict[str, dict[str, float]] = {
    "LUT6s": {
        **dict.fromkeys([*(f"LUT{inputs}" for inputs in range(1, 7)), "INV"], 1),
        **dict.fromkeys(["SRL16E", "SRLC32E", "RAM64X1S"], 1),
        **dict.fromkeys(["RAM64X1D", "RAM128X1S"], 2),
        **dict.fromkeys(["RAM32M", "RAM64M", "RAM128X1D", "RAM256X1S"], 4),
    },
    "flip-flops": dict.fromkeys(["FDRE", "FDSE"], 1),
    "block RAMs": {"RAMB36E1": 1, "RAMB18E1": 0.5},
    "DSP slices": {"DSP48E1": 1},
}
_FREE = {"CARRY4", "MUXF7", "MUXF8", "$scopeinfo"}


def amd_resources(build: Build, folder: Path) -> dict[str, float]:
    """Count what Yosys maps the build to. It is not placed, and no two LUTs are packed in one."""
    print(f"synthesising build {build.name} for AMD's 7 series in {folder} ...", file=sys.stderr)
    run_yosys(sources(build, folder), "udec_top", _SCRIPT, folder)
    cells = json.loads((folder / "amd.json").read_bytes())["design"]["num_cells_by_type"]
    if unknown := set(cells).difference(_FREE, *_RESOURCES.values()):
        raise UdecError(f"the netlist has cells of no known size: {', '.join(sorted(unknown))}")
    return {
        name: sum(size * cells.get(cell, 0) for cell, size in sizes.items())
        for name, sizes in _RESOURCES.items()
    }
