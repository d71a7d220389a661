"""`make synth`: synthesises a build, and prints the tables that were asked for."""

import signal
import sys
from pathlib import Path

from udec.builds import Build, load_build
from udec.errors import UdecError
from udec_sim.rtl.files import sources
from udec_sim.synth.blocks import measure_blocks
from udec_sim.synth.multiplexers import VARIANTS, kernel_multiplexers
from udec_sim.synth.report import blocks_table, multiplexers_table, sharing_table
from udec_sim.synth.sharing import study_sharing
from udec_sim.tools import work_folder
from udec_sim.variables import Variables, choice, run_target, split_list


def _blocks(build: Build, folder: Path) -> str:
    return blocks_table(measure_blocks(sources(build, folder), "udec_top", folder))


def _sharing(build: Build, folder: Path) -> str:
    return sharing_table(study_sharing(build, folder))


def _multiplexers(build: Build, folder: Path) -> str:
    counts = {
        variant: kernel_multiplexers(build, variant, folder / str(number))
        for number, variant in enumerate(VARIANTS)
    }
    return multiplexers_table(counts)


_TABLES = {"blocks": _blocks, "sharing": _sharing, "multiplexers": _multiplexers}

VARIABLES = {
    "BUILD": "a build's name, or the path of a build file",
    "TABLE": f"only these tables, with commas between: {', '.join(_TABLES)}",
}


def synth(variables: Variables) -> bool:
    """Print each table as soon as it is measured."""
    build = load_build(variables.get("BUILD", "default"))
    asked = split_list(variables["TABLE"]) if "TABLE" in variables else list(_TABLES)
    if not (names := [choice("TABLE", name, _TABLES) for name in asked]):
        raise UdecError(f"TABLE names no table; choose from {', '.join(_TABLES)}")
    print(f"Build {build.name}. A gate is a two-input NAND; docs/area.md gives the method.")
    for name in names:
        folder = work_folder("synth", build.name, name)
        print(f"synthesising in {folder} ...", file=sys.stderr, flush=True)
        print(f"\n{_TABLES[name](build, folder)}\n", flush=True)
    return True


if __name__ == "__main__":
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `make synth | head` is no error of ours
    sys.exit(run_target("synth", VARIABLES, synth))
