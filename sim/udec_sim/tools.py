"""Finds the simulators, compiler and synthesiser that `make setup` installed."""

import os

from udec.errors import UdecError
from udec_sim.folders import PROJECT_ROOT, TOOLS_FOLDER, TOOLS_PREFIX, work_folder

__all__ = ["PROJECT_ROOT", "TOOLS_PREFIX", "tool_environment", "work_folder"]

_PROGRAMS = ("verilator", "iverilog", "vvp", "yosys", "make", "g++", "ccache")

# A calling make's flags and variables (BUILD=, SIM=) must not reach Verilator's own makefiles,
# and another installation's VERILATOR_ROOT must not redirect ours.
_NOT_INHERITED = ("MAKEFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MFLAGS", "VERILATOR_ROOT")


def tool_environment() -> dict[str, str]:
    """Return this process's environment, changed so that the pinned tools run by name."""
    programs = TOOLS_PREFIX / "bin"
    missing = [name for name in _PROGRAMS if not (programs / name).exists()]
    if missing:
        raise UdecError(f"{', '.join(missing)} not installed: run `make setup` in {PROJECT_ROOT}")
    environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
    return environment | {
        "PATH": os.pathsep.join([str(programs), os.environ.get("PATH", os.defpath)]),
        "CPATH": str(TOOLS_PREFIX / "include"),
        "LIBRARY_PATH": str(TOOLS_PREFIX / "lib"),
        "LD_RUN_PATH": str(TOOLS_PREFIX / "lib"),
        "OBJCACHE": "ccache",
        "CCACHE_DIR": str(TOOLS_FOLDER / "ccache"),
        "CCACHE_MAXSIZE": "1G",
    }
