"""Hands the RTL of a build to other people's tools."""

import hashlib
import shutil
from importlib import metadata
from pathlib import Path

from udec.builds import Build
from udec.errors import UdecError
from udec_sim.folders import work_folder
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import BUILD_PACKAGE, GENERATED_FOLDER, RTL_FOLDER, file_list, sources


def in_place(build: Build) -> list[Path]:
    """List a build's files where they lie. Unless it is the default, its package is written."""
    package = build_package(build)
    if package == (GENERATED_FOLDER / BUILD_PACKAGE).read_text(encoding="utf-8"):
        return [RTL_FOLDER / name for name in file_list().splitlines()]
    return sources(build, work_folder("rtl", hashlib.sha256(package.encode()).hexdigest()[:12]))


def copied(build: Build, folder: Path) -> list[Path]:
    """Make a new or empty folder a copy of rtl/ that is this build, and list its files."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise UdecError(f"{folder} exists already; name a new or empty folder")
    # File by file, since the installed ones may be read-only and their copies must not be.
    for source in [path for path in RTL_FOLDER.rglob("*") if path.is_file()]:
        copy = folder / source.relative_to(RTL_FOLDER)
        copy.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, copy)
    if licence := metadata.distribution("udec").read_text("licenses/LICENSE"):
        (folder / "LICENSE").write_text(licence, encoding="utf-8")
    return sources(build, folder / GENERATED_FOLDER.name, folder)
