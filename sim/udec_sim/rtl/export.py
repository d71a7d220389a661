"""Hands the RTL of a build to other people's tools."""

from importlib import metadata
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec.support.writing import write_files
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import BUILD_PACKAGE, GENERATED_FOLDER, RTL_FOLDER, file_list, sources
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.compiling import digest


def in_place(build: Build) -> list[Path]:
    """List a build's files where they lie. Unless it is the default, its package is written."""
    package = build_package(build)
    if package == (GENERATED_FOLDER / BUILD_PACKAGE).read_text(encoding="utf-8"):
        return [RTL_FOLDER / name for name in file_list().splitlines()]
    return sources(build, work_folder("rtl", digest([package])[:12]))


def copied(build: Build, folder: Path) -> list[Path]:
    """Make a new or empty folder a copy of rtl/ that is this build, and list its files."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UdecError(f"{folder} exists already; name a new or empty folder")
    # By their contents, since the installed files may be read-only and their copies must not be.
    files: dict[Path, bytes | str] = {
        folder / path.relative_to(RTL_FOLDER): path.read_bytes()
        for path in RTL_FOLDER.rglob("*")
        if path.is_file()
    }
    files[folder / GENERATED_FOLDER.name / BUILD_PACKAGE] = build_package(build)
    if licence := metadata.distribution("udec").read_text("licenses/LICENSE"):
        files[folder / "LICENSE"] = licence
    write_files(files)
    return [folder / name for name in file_list().splitlines()]
