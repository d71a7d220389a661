"""Hands the RTL of a build to other people's tools."""

from importlib import metadata
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec.support.text import in_ascii
from udec.support.writing import write_files
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import (
    BUILD_PACKAGE,
    FILE_LIST,
    GENERATED_FOLDER,
    RTL_FOLDER,
    TEMPLATES,
    file_list,
    sources,
)
from udec_sim.rtl.netlist import flat_verilog
from udec_sim.rtl.prefix import checked_prefix, prefixed
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.compiling import digest

_CORE = "udec.core"


def in_place(build: Build) -> list[Path]:
    """List a build's files where they lie. Unless it is the default, its package is written."""
    package = build_package(build)
    if package == (GENERATED_FOLDER / BUILD_PACKAGE).read_text(encoding="utf-8"):
        return [RTL_FOLDER / name for name in file_list().splitlines()]
    return sources(build, work_folder("rtl", digest([package])[:12]))


def copied(
    build: Build, folder: Path, prefix: str | None = None, *, verilog: bool = False
) -> list[Path]:
    """Make a new or empty folder a copy of rtl/ that is this build, and list its files."""
    prefix = None if prefix is None else checked_prefix(prefix)
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UdecError(f"{folder} exists already; name a new or empty folder")
    files = _in_verilog(build) if verilog else _as_written()
    files[f"{GENERATED_FOLDER.name}/{BUILD_PACKAGE}"] = build_package(build)
    if prefix:
        files = prefixed(files, prefix)
    if licence := metadata.distribution("udec").read_text("licenses/LICENSE"):
        files["LICENSE"] = licence
    write_files({folder / name: text for name, text in files.items()})
    return [folder / name for name in files[FILE_LIST].splitlines()]


def _as_written() -> dict[str, str]:
    """By their contents, since the installed files may be read-only and a copy must not be."""
    paths = (path for path in RTL_FOLDER.rglob("*") if path.is_file())
    return {
        path.relative_to(RTL_FOLDER).as_posix(): path.read_text("utf-8", "replace")
        for path in paths
    }


def _in_verilog(build: Build) -> dict[str, str]:
    heading = f"// UDec, generated from the build '{in_ascii(build.name)}'. Do not edit.\n"
    modules = {
        "udec_ram.v": (TEMPLATES / "udec_ram.v").read_text(encoding="utf-8"),
        "udec_top.v": heading + flat_verilog(build),
    }
    identity = (RTL_FOLDER / _CORE).read_text(encoding="utf-8").partition("filesets:")[0]
    core = f"""{identity}filesets:
  rtl:
    file_type: verilogSource-2005
    files: [{", ".join(modules)}]

targets:
  default:
    filesets: [rtl]
    toplevel: udec_top
"""
    return modules | {FILE_LIST: "".join(f"{name}\n" for name in modules), _CORE: core}
