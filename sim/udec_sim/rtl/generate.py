"""`make generate`: writes rtl/generated/, which is committed so that rtl/ stands without Python.

It also writes FuseSoC's core file, and the files elsewhere that come from the register map.
"""

from importlib import metadata
from pathlib import Path

from udec.builds import load_build
from udec.host import resident_program
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import (
    BUILD_PACKAGE,
    GENERATED_FOLDER,
    RTL_FOLDER,
    TEMPLATES,
    file_list,
    write_if_changed,
)
from udec_sim.rtl.format_package import format_package
from udec_sim.rtl.program_package import program_package
from udec_sim.rtl.registers import host_files, register_block
from udec_sim.support.command import command
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.support.templates import render


def generated_files() -> dict[Path, str]:
    """Return each file's text."""
    core = {"version": metadata.version("udec"), "files": file_list().splitlines()}
    return {
        GENERATED_FOLDER / BUILD_PACKAGE: build_package(load_build("default")),
        GENERATED_FOLDER / "udec_format_pkg.sv": format_package(),
        GENERATED_FOLDER / "udec_program_pkg.sv": program_package(resident_program()),
        GENERATED_FOLDER / "udec_regs.sv": register_block(),
        GENERATED_FOLDER / "files.txt": file_list(),
        RTL_FOLDER / "udec.core": render(TEMPLATES / "udec.core.j2", **core),
        **{PROJECT_ROOT / path: text for path, text in host_files().items()},
    }


@command("make generate")
def generate() -> bool:
    """Bring the files up to date."""
    write_if_changed(generated_files())
    return True
