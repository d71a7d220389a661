"""Sees to it that a folder of RTL is what a run verifies: nothing in it may be passed over.

A run writes the build's package afresh, and compiles generated files, not their sources.
"""

import re
from collections import Counter
from functools import cache
from pathlib import Path

from udec.builds import Build, build_names, load_build
from udec.errors import UdecError
from udec.host.assembler import Mode, assemble_modes
from udec.support.text import file_lines
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import BUILD_PACKAGE, FILE_LIST, RTL_FOLDER, compiled_files
from udec_sim.rtl.program_package import program_package
from udec_sim.support.command import Option

RTL = Option("a folder to take the RTL from, in place of rtl/")

_PROGRAM, _REGISTERS = "generated/udec_program_pkg.sv", "generated/udec_regs.sv"
_REGISTER_MAP = "io/udec_regs.rdl"
_OWN_PACKAGE = f"generated/{BUILD_PACKAGE}"


def rtl_folder(given: str) -> Path:
    """Return the folder that `RTL` names, or else rtl/."""
    rtl = Path(given or RTL_FOLDER).resolve()
    if not (rtl / "udec_top.sv").is_file():
        raise UdecError(f"RTL must be a folder like rtl/, but {rtl} has no udec_top.sv")
    _check_sources(rtl)
    return rtl


def rtl_of_every_build(given: str) -> Path:
    """Return that folder, if it can be run as any build."""
    if not stands_for_any_build(rtl := rtl_folder(given)):
        raise UdecError(
            f"this runs several builds, but the package in {rtl} is not that of the default build; "
            "verify that RTL with `make sim`"
        )
    return rtl


def _check_sources(rtl: Path) -> None:
    """Raise `UdecError` if an edit in this folder would not reach the simulator."""
    compiled = compiled_files(rtl)
    for path in compiled:
        if not path.exists():
            raise UdecError(
                f"{path} is missing. If this is a copy of an earlier release's RTL, write today's "
                "with `udec rtl`, and make your edits in that"
            )
    ((name, count),) = Counter(path.name for path in compiled).most_common(1)
    if count > 1:
        raise UdecError(f"{rtl} has {count} files called {name}; move all but one out of it")
    if rtl != RTL_FOLDER and (rtl / FILE_LIST).exists():
        for name in _code(rtl / FILE_LIST):
            if rtl / name not in (*compiled, rtl / _OWN_PACKAGE):
                raise UdecError(f"{rtl / FILE_LIST} lists {name}, which a run would not compile")
    if _differs(rtl, _REGISTER_MAP) and not _differs(rtl, _REGISTERS):
        raise UdecError(
            f"{rtl / _REGISTER_MAP} was edited, but {_REGISTERS} is what gets compiled; "
            "edit the map in a checkout, and run `make generate`"
        )
    if (rtl / "programs").is_dir():
        program = assemble_modes(*(rtl / "programs" / f"{mode.name.lower()}.asm" for mode in Mode))
        if _words(program_package(program)) != _code(rtl / _PROGRAM):
            raise UdecError(
                f"{rtl / 'programs'} does not assemble to {_PROGRAM}, which is what gets compiled; "
                "run `make generate` in a checkout, or try a program with `udec verify --program`"
            )


def stands_for_any_build(rtl: Path) -> bool:
    """Tell whether the folder is like rtl/, whose package is that of `default`."""
    return not (rtl / _OWN_PACKAGE).exists() or _is_build(rtl, load_build("default"))


def own_build(rtl: Path) -> str:
    """Return the name of the shipped build that the folder is, or raise `UdecError`."""
    if stands_for_any_build(rtl):
        return "default"
    for name in build_names():
        if _is_build(rtl, load_build(name)):
            return name
    raise UdecError(
        f"{rtl / _OWN_PACKAGE} is of no shipped build; give BUILD=FILE for the build file that "
        "made it. If it was edited, put the change in a build file, and make the package again"
    )


def check_build(rtl: Path, build: Build) -> None:
    """Raise `UdecError` if the folder was made for another build than this."""
    if not (stands_for_any_build(rtl) or _is_build(rtl, build)):
        name = own_build(rtl)
        raise UdecError(f"{rtl} is the build {name}, not {build.name}; verify it with BUILD={name}")


def _is_build(rtl: Path, build: Build) -> bool:
    return _code(rtl / _OWN_PACKAGE) == _package_of(build)


@cache
def _package_of(build: Build) -> list[str]:
    return _words(build_package(build))


def _differs(rtl: Path, name: str) -> bool:
    return (rtl / name).exists() and _code(rtl / name) != _code(RTL_FOLDER / name)


def _code(path: Path) -> list[str]:
    return _words("\n".join(file_lines(path)))


def _words(text: str) -> list[str]:
    return re.sub("//.*", "", text).split()
