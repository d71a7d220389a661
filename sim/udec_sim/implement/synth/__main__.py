"""`make synth`: synthesises a build, and prints the tables that were asked for."""

import signal
import sys
from pathlib import Path

from udec.builds import Build, load_build
from udec.codes import get_code
from udec.errors import UdecError
from udec.options import resolve
from udec.vectors.ports import Frame
from udec_sim.implement.synth import report
from udec_sim.implement.synth.blocks import measure_blocks
from udec_sim.implement.synth.cells.frames import decode, frame_of_each_mode, noisy_frame
from udec_sim.implement.synth.cells.library import HOW_TO_GET_ONE, OPEN_LIBRARY, Library
from udec_sim.implement.synth.cells.study import critical_paths, map_core
from udec_sim.implement.synth.cells.timing import HOW_TO_GET_STA, has_sta
from udec_sim.implement.synth.multiplexers import VARIANTS, kernel_multiplexers
from udec_sim.implement.synth.sharing import study_sharing
from udec_sim.rtl.files import sources
from udec_sim.support.folders import work_folder
from udec_sim.support.variables import Variables, choice, run_target, split_list

_IN_GATES, _IN_CELLS = ("blocks", "sharing", "multiplexers"), ("timing", "frames")
_TABLES = (*_IN_GATES, *_IN_CELLS)

VARIABLES = {
    "BUILD": "a build's name, or the path of a build file",
    "TABLE": f"only these tables, with commas between: {', '.join(_TABLES)}",
    "LIBRARY": "a Liberty file for the last two (the default is OSU's 180 nm library)",
    "CODE": "the codes that the netlist decodes (the default is one of each mode)",
}


def _in_gates(name: str, build: Build, folder: Path) -> str:
    if name == "blocks":
        return report.blocks_table(measure_blocks(sources(build, folder), "udec_top", folder))
    if name == "sharing":
        return report.sharing_table(study_sharing(build, folder))
    counts = {
        variant: kernel_multiplexers(build, variant, folder / str(number))
        for number, variant in enumerate(VARIANTS)
    }
    return report.multiplexers_table(counts)


def _frames(build: Build, codes: list[str]) -> list[Frame]:
    frames = [noisy_frame(get_code(name)) for name in codes] or list(frame_of_each_mode(build))
    for frame in frames:
        resolve(frame.code, frame.options, build)
    return frames


def _chosen_tables(variables: Variables) -> list[str]:
    """A table that cannot be made is an error if it was asked for, and otherwise only said."""
    asked = split_list(variables["TABLE"]) if "TABLE" in variables else _TABLES
    if not (names := [choice("TABLE", name, _TABLES) for name in asked]):
        raise UdecError(f"TABLE names no table; choose from {', '.join(_TABLES)}")
    lacks = {} if has_sta() else {"timing": HOW_TO_GET_STA}
    if "LIBRARY" not in variables and not OPEN_LIBRARY.is_file():
        lacks |= dict.fromkeys(_IN_CELLS, HOW_TO_GET_ONE)
    for name in [name for name in names if name in lacks]:
        if "TABLE" in variables:
            raise UdecError(f"for the table {name}, {lacks[name]}")
        print(f"The table {name} is left out: {lacks[name]}.")
        names.remove(name)
    return names


def synth(variables: Variables) -> bool:
    """Print each table as soon as it is measured."""
    build, names = load_build(variables.get("BUILD", "default")), _chosen_tables(variables)
    path = Path(variables.get("LIBRARY", OPEN_LIBRARY))
    library = Library(path) if set(names) & set(_IN_CELLS) else None
    frames = _frames(build, split_list(variables.get("CODE", ""))) if "frames" in names else []

    print(f"Build {build.name}. A gate is a two-input NAND; docs/performance.md gives the methods.")
    for name in names:
        folder = work_folder("synth", build.name, name if name in _IN_GATES else "cells")
        print(f"synthesising in {folder} ...", file=sys.stderr, flush=True)
        if not library or name in _IN_GATES:
            table = _in_gates(name, build, folder)
        elif name == "timing":
            table = report.timing_table(library, critical_paths(build, library, folder))
        else:
            netlist = map_core(build, library, folder)
            costs = decode(netlist, library.volts, build, frames)
            table = report.frames_table(library, netlist, costs)
        print(f"\n{table}\n", flush=True)
    return True


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `make synth | head` is no error of ours
    sys.exit(run_target("synth", VARIABLES, synth))
