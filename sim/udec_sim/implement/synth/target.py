"""`make synth`: synthesises a build, and prints the tables that were asked for."""

import sys
from pathlib import Path

from udec.builds import Build, load_build
from udec.errors import UdecError
from udec_sim.implement.synth.blocks import blocks_table, measure_blocks
from udec_sim.implement.synth.cells.frames import chosen_frames, decode, frames_table
from udec_sim.implement.synth.cells.library import HOW_TO_GET_ONE, OPEN_LIBRARY, Library
from udec_sim.implement.synth.cells.netlist import map_core
from udec_sim.implement.synth.cells.timing import (
    HOW_TO_GET_STA,
    critical_paths,
    has_sta,
    timing_table,
)
from udec_sim.implement.synth.multiplexers import VARIANTS, kernel_multiplexers, multiplexers_table
from udec_sim.implement.synth.sharing import sharing_table, study_sharing
from udec_sim.rtl.files import sources
from udec_sim.support.command import Option, command
from udec_sim.support.folders import work_folder

_IN_GATES, _IN_CELLS = ("blocks", "sharing", "multiplexers"), ("timing", "frames")
_TABLES = (*_IN_GATES, *_IN_CELLS)


def _in_gates(name: str, build: Build, folder: Path) -> str:
    if name == "blocks":
        return blocks_table(measure_blocks(sources(build, folder), "udec_top", folder))
    if name == "sharing":
        return sharing_table(study_sharing(build, folder))
    counts = {
        variant: kernel_multiplexers(build, variant, folder / str(number))
        for number, variant in enumerate(VARIANTS)
    }
    return multiplexers_table(counts)


def _chosen_tables(asked: list[str], library: str) -> list[str]:
    """A table that cannot be made is an error if it was asked for, and otherwise only said."""
    names = asked or list(_TABLES)
    lacks = {} if has_sta() else {"timing": HOW_TO_GET_STA}
    if not library and not OPEN_LIBRARY.is_file():
        lacks |= dict.fromkeys(_IN_CELLS, HOW_TO_GET_ONE)
    for name in [name for name in names if name in lacks]:
        if asked:
            raise UdecError(f"for the table {name}, {lacks[name]}")
        print(f"The table {name} is left out: {lacks[name]}.")
        names.remove(name)
    return names


@command(
    "make synth",
    BUILD=Option("a build's name, or the path of a build file", "default"),
    TABLE=Option("only these tables", choices=_TABLES, is_list=True),
    LIBRARY=Option("a Liberty file for the last two (the default is OSU's 180 nm library)"),
    CODE=Option("codes for the netlist to decode, in place of one of each mode", is_list=True),
)
def synth(build: str, table: list[str], library: str, code: list[str]) -> bool:
    """Print each table as soon as it is measured."""
    core, names = load_build(build), _chosen_tables(table, library)
    cells = Library(Path(library or OPEN_LIBRARY)) if set(names) & set(_IN_CELLS) else None
    frames = chosen_frames(core, code) if "frames" in names else []

    print(f"Build {core.name}. A gate is a two-input NAND; docs/performance.md gives the methods.")
    for name in names:
        folder = work_folder("synth", core.name, name if name in _IN_GATES else "cells")
        print(f"synthesising in {folder} ...", file=sys.stderr, flush=True)
        if not cells or name in _IN_GATES:
            text = _in_gates(name, core, folder)
        elif name == "timing":
            text = timing_table(cells, critical_paths(core, cells, folder))
        else:
            netlist = map_core(core, cells, folder)
            text = frames_table(cells, netlist, decode(netlist, cells.volts, core, frames))
        print(f"\n{text}\n", flush=True)
    return True
