"""The core and a lone recursion, mapped to one library by one flow."""

import re
from pathlib import Path

from udec.builds import Build
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.mapping import map_to_cells
from udec_sim.implement.synth.cells.netlist import Netlist
from udec_sim.implement.synth.cells.timing import TimedPath, longest_paths
from udec_sim.implement.synth.kernels import FIRST_LINE, TOP, Function, kernel
from udec_sim.rtl.files import sources

RECURSION, ASIP, REST = "a lone recursion", "ASIPs and routers", "the rest"

# Its ports and its choice of wiring. Their buffers would make the reference longer than the loop.
_OUTSIDE_THE_LOOP = re.compile(r"^[^.]*$|outside|taps|wiring")


def map_core(build: Build, library: Library, folder: Path) -> Netlist:
    """Map the whole core."""
    return map_to_cells(sources(build, folder), "udec_top", library, folder)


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
