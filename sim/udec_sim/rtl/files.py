"""The RTL's source files, in an order that every tool accepts."""

import re
from collections.abc import Mapping
from pathlib import Path

from udec.builds import Build
from udec.support.writing import write_files
from udec_sim.rtl.build_package import build_package
from udec_sim.support.folders import PROJECT_ROOT, plain_link

RTL_FOLDER = PROJECT_ROOT / "rtl"
GENERATED_FOLDER = RTL_FOLDER / "generated"
TEMPLATES = Path(__file__).with_name("templates")
BUILD_PACKAGE = "udec_build_pkg.sv"
FILE_LIST = "generated/files.txt"
RAM = "udec_ram"
WITH_TRACE_PORT = "-DUDEC_TRACE"

_PACKAGES = (
    "generated/udec_format_pkg.sv",
    "generated/udec_program_pkg.sv",
    "udec_pkg.sv",
    "config/udec_config_pkg.sv",
    "io/udec_frame_pkg.sv",
    "kernel/udec_trellis_pkg.sv",
    "ldpc/udec_ldpc_pkg.sv",
    "engine/udec_engine_pkg.sv",
    "io/udec_decision_pkg.sv",
    "table/udec_table_pkg.sv",
    "viterbi/udec_viterbi_pkg.sv",
    "asip/udec_access_pkg.sv",
    "trace/udec_trace_pkg.sv",
)


def sources(build: Build, folder: Path, rtl: Path = RTL_FOLDER) -> list[Path]:
    """List the files of `build`, whose own package is written into `folder`."""
    package = folder / BUILD_PACKAGE
    write_if_changed({package: build_package(build)})
    return [package, *compiled_files(rtl)]


def compiled_files(rtl: Path) -> list[Path]:
    """List the files that every build has."""
    modules = sorted(path for path in rtl.rglob("*.sv") if not path.name.endswith("_pkg.sv"))
    return [*(rtl / name for name in _PACKAGES), *modules]


def read_sources(rtl: Path, encoding: str = "latin-1") -> dict[str, str]:
    """Return each file's text by its path within the folder, by default a character a byte."""
    paths = sorted(rtl.rglob("*.sv"))
    return {path.relative_to(rtl).as_posix(): path.read_text(encoding, "replace") for path in paths}


def reachable(rtl: Path) -> Path:
    """Return the folder, or a link to it if a simulator would misread its name, as it does a $."""
    if str(rtl).isprintable() and not re.search(r'[$"\\`]', str(rtl)):
        return rtl
    return plain_link(rtl)


def file_list() -> str:
    """Return the files in order, a line each, with paths from rtl/."""
    paths = [GENERATED_FOLDER / BUILD_PACKAGE, *compiled_files(RTL_FOLDER)]
    return "".join(f"{path.relative_to(RTL_FOLDER).as_posix()}\n" for path in paths)


def write_if_changed(files: Mapping[Path, bytes | str]) -> None:
    """Write all or none. An unchanged file is left alone, so that nothing is compiled again."""
    write_files({path: text for path, text in files.items() if not _holds(path, text)})


def _holds(path: Path, text: bytes | str) -> bool:
    data = text.encode() if isinstance(text, str) else text
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data
