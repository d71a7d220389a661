"""Maps a design to a library's cells for speed, and leaves its RAMs out."""

import shutil
from collections.abc import Collection, Sequence
from pathlib import Path

from udec_sim.implement.synth.blocks import RAM, REPEATED, stand_ins
from udec_sim.implement.synth.cells.library import Library
from udec_sim.implement.synth.cells.netlist import Netlist, read_netlist
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.toolchain.compiling import bring_up_to_date, digest
from udec_sim.toolchain.tools import tool_identity

LIBRARY_FILE = "cells.lib"

_RECIPE = "strash;dch;map;topo;buffer,-p;upsize;dnsize"  # with commas for spaces
# No constant crosses into a module that stands for others, since it may be one copy's own.
_SCRIPT = """
{stand_ins}
blackbox {ram}$*
{kept}
flatten -noscopeinfo
synth -noshare -nofsm -noabc -run coarse:check
check -assert
dffunmap
dfflibmap -liberty {library}
abc -liberty {library} -constr driver.txt -script +{recipe}
opt_clean
write_json netlist.json
"""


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
    )

    def make() -> None:
        shutil.copyfile(library.path, folder / LIBRARY_FILE)
        (folder / "driver.txt").write_text(f"set_driving_cell {library.inverter}\n")
        run_yosys(files, top, script, folder, options)

    wanted = digest([*files, library.path, script, *options, tool_identity("yosys")])
    bring_up_to_date(folder, wanted, make)
    return read_netlist(folder / "netlist.json", top, library)
