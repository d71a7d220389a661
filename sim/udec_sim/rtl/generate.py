"""`make generate`: writes rtl/generated/, which is committed so that rtl/ stands without Python.

It also writes FuseSoC's core file, and the files elsewhere that come from the register map.
"""

from collections.abc import Iterator
from importlib import metadata
from pathlib import Path

from udec.builds import BANKS, load_build
from udec.host import formats, isa, resident_program
from udec.host.layout import Layout
from udec_sim.rtl import registers
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import (
    BUILD_PACKAGE,
    GENERATED_FOLDER,
    RTL_FOLDER,
    TEMPLATES,
    file_list,
    write_if_changed,
)
from udec_sim.rtl.program_package import program_package
from udec_sim.rtl.registers import host_files, register_block
from udec_sim.support.command import command
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.support.templates import render

# Fields whose own names are SystemVerilog keywords.
_MEMBER_NAMES = {"soft": "soft_output"}
_PACKETS = (
    formats.TURBO_PACKET,
    formats.LDPC_PREAMBLE,
    formats.ANY_MATRIX_PACKET,
    formats.CONVOLUTIONAL_PACKET,
)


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


def format_package() -> str:
    """Return the package's text: encodings, field positions and register addresses."""
    return render(
        TEMPLATES / "udec_format_pkg.sv.j2",
        isa=isa,
        formats=formats,
        registers=registers,
        banks=BANKS,
        addresses={word: packet.index(word) for packet in _PACKETS for word in packet},
        parts=_parts,
        mask_of=lambda bits: sum(1 << bit for bit in bits),
    )


def _parts(layout: Layout) -> Iterator[tuple[str | None, int]]:
    """The (name, width) of each run of bits, from the top down; reserved ones have no name."""
    top = layout.width
    for field in sorted(layout.fields, key=lambda field: -field.lsb):
        if gap := top - field.lsb - field.width:
            yield None, gap
        yield _MEMBER_NAMES.get(field.name, field.name), field.width
        top = field.lsb
    if top:
        yield None, top


@command("make generate")
def generate() -> bool:
    """Bring the files up to date."""
    write_if_changed(generated_files())
    return True
