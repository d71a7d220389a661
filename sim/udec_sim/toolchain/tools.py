"""Finds the simulators, compiler and synthesiser: those of `make setup`, or the user's own.

`make setup` imports this before anything is installed.
"""

import os
import shutil
import subprocess
from collections.abc import Sequence
from functools import cache
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.folders import (
    IS_CHECKOUT,
    PROJECT_ROOT,
    TOOLS_FOLDER,
    TOOLS_PREFIX,
    TOOLS_STAMP,
)
from udec_sim.toolchain.versions import PROGRAMS

Argv = Sequence[str | Path]

# A calling make's flags and variables (BUILD=, SIM=) must not reach a make that a job runs.
_NOT_INHERITED = ("MAKEFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MFLAGS")
_SET_UP = f"`make setup` in {PROJECT_ROOT}" if IS_CHECKOUT else "`udec setup`"


def uses_system_tools() -> bool:
    """Tell whether the tools are the user's own."""
    # make installs the pinned tools by itself, but a wheel's user has to ask for them.
    default = "pinned" if IS_CHECKOUT or TOOLS_STAMP.exists() else "system"
    choice = os.environ.get("TOOLS") or default
    if choice not in ("pinned", "system"):
        raise UdecError(f"TOOLS must be pinned or system, not {choice!r}")
    return choice == "system"


def tool_environment() -> dict[str, str]:
    """Return this process's environment, changed so that the chosen tools run by name."""
    environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
    if uses_system_tools():
        return {"OBJCACHE": "ccache" if shutil.which("ccache") else ""} | environment
    _locate("ccache")  # which shows that `make setup` has run
    environment.pop("VERILATOR_ROOT", None)  # Another installation's must not redirect ours.
    return environment | {
        "PATH": os.pathsep.join([str(TOOLS_PREFIX / "bin"), os.environ.get("PATH", os.defpath)]),
        "CPATH": str(TOOLS_PREFIX / "include"),
        "LIBRARY_PATH": str(TOOLS_PREFIX / "lib"),
        "LD_RUN_PATH": str(TOOLS_PREFIX / "lib"),
        "OBJCACHE": "ccache",
        "CCACHE_DIR": str(TOOLS_FOLDER / "ccache"),
        "CCACHE_MAXSIZE": "1G",
    }


def run_captured(
    command: Argv, folder: Path | None = None, seconds: float | None = None, **environment: str
) -> subprocess.CompletedProcess[str]:
    """Run a tool, with all that it says in `stdout`. If it takes too long, it has failed."""
    try:
        return subprocess.run(
            command,
            cwd=folder,
            env=tool_environment() | environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return subprocess.CompletedProcess(command, 1, f"No answer within {seconds} s.\n")


def cpp_compiler() -> str:
    """Return the compiler for Verilator's models. Clang is the faster, and GCC the commoner."""
    return "g++" if uses_system_tools() else "clang++"


def require(*programs: str) -> None:
    """Raise `UdecError` if one of these programs is missing, or is the user's own and too old."""
    for name in programs:
        path = _locate(name)
        if uses_system_tools():
            _check_version(name, path)


def tool_identity(*programs: str) -> str:
    """Require the programs, and return a text that differs between two installations of them."""
    require(*programs)
    paths = {name: _locate(name) for name in programs}
    return "\n".join(f"{path.resolve()}: {_banner(name, path)}" for name, path in paths.items())


def _locate(name: str) -> Path:
    if found := shutil.which(name, path=None if uses_system_tools() else TOOLS_PREFIX / "bin"):
        return Path(found)
    if uses_system_tools():
        wanted = f"{PROGRAMS[name].oldest} or later"
        raise UdecError(f"{name} is not on PATH: install {wanted}, {_or_pinned()}")
    raise UdecError(
        f"the pinned tools are not all installed: run {_SET_UP}, or use your own with TOOLS=system"
    )


def _or_pinned() -> str:
    if os.environ.get("TOOLS"):
        return "or use the pinned tools with TOOLS=pinned"
    return f"or run {_SET_UP} for the pinned tools"


def _check_version(name: str, path: Path) -> None:
    program, banner = PROGRAMS[name], _banner(name, path)
    version = program.version_in(banner)
    if version is None:
        first_line = banner.partition("\n")[0]
        problem = f"does not tell its version (it says {first_line!r})"
    elif not program.accepts(version):
        problem = f"is too old: it is version {version}"
    else:
        return
    raise UdecError(
        f"{name} at {path} {problem}, and UDec needs {program.oldest} or later; "
        f"put such a one first on PATH, {_or_pinned()}"
    )


@cache
def _banner(name: str, path: Path) -> str:
    """Return what a program says when asked for its version, or why it does not start."""
    try:
        return run_captured([path, *PROGRAMS[name].arguments], LC_ALL="C").stdout.strip()
    except OSError as error:
        return str(error.strerror)
