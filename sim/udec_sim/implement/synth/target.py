"""`make synth`: synthesises a build, and prints the tables that were asked for."""

import sys
from json import dumps
from pathlib import Path

from udec.builds import Build, load_build
from udec.cli.inputs import refuse_input, watch_inputs
from udec.errors import UdecError
from udec.support.writing import write_file
from udec_sim.implement.synth.blocks import blocks_table, measure_blocks, totals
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


def _in_gates(name: str, build: Build, folder: Path, json: str) -> str:
    if name == "blocks":
        top = measure_blocks(sources(build, folder), "udec_top", folder)
        if json:
            write_file(Path(json), dumps({"build": build.name, **totals(top)}, indent=2) + "\n")
        return blocks_table(top)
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


def _check_json(path: Path, names: list[str]) -> None:
    """A synthesis takes long, so refuse at once what would be refused after it."""
    if "blocks" not in names:
        raise UdecError("JSON takes the totals of the table blocks; add that to TABLE")
    if path.is_dir() or not path.parent.is_dir():
        raise UdecError(f"JSON must name a file in a folder that exists, not {path}")
    refuse_input(path)


@command(
    "make synth",
    BUILD=Option("a build's name, or the path of a build file", "default"),
    TABLE=Option("only these tables", choices=_TABLES, is_list=True),
    LIBRARY=Option("a Liberty file for the last two (the default is OSU's 180 nm library)"),
    CODE=Option("codes for the netlist to decode, in place of one of each mode", is_list=True),
    JSON=Option("also write the core's gates, flip-flops, memory bits and RAMs to this file"),
)
def synth(build: str, table: list[str], library: str, code: list[str], json: str) -> bool:
    """Print each table as soon as it is measured."""
    watch_inputs()
    core, names = load_build(build), _chosen_tables(table, library)
    cells = Library(Path(library or OPEN_LIBRARY)) if set(names) & set(_IN_CELLS) else None
    frames = chosen_frames(core, code) if "frames" in names else []
    if json:
        _check_json(Path(json), names)

    print(f"Build {core.name}. A gate is a two-input NAND; docs/performance.md gives the methods.")
    for name in names:
        folder = work_folder("synth", core.name, name if name in _IN_GATES else "cells")
        print(f"synthesising in {folder} ...", file=sys.stderr, flush=True)
        if not cells or name in _IN_GATES:
            text = _in_gates(name, core, folder, json)
        elif name == "timing":
            text = timing_table(cells, critical_paths(core, cells, folder))
        else:
            netlist = map_core(core, cells, folder)
            text = frames_table(cells, netlist, decode(netlist, cells.volts, core, frames))
        print(f"\n{text}\n", flush=True)
    return True
