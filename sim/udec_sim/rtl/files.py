"""The RTL's source files, in an order that every tool accepts."""

from pathlib import Path

from udec.builds import Build
from udec_sim.folders import PROJECT_ROOT
from udec_sim.rtl.build_package import build_package

RTL_FOLDER = PROJECT_ROOT / "rtl"
GENERATED_FOLDER = RTL_FOLDER / "generated"
BUILD_PACKAGE = "udec_build_pkg.sv"

_PACKAGES = (
    "generated/udec_format_pkg.sv",
    "generated/udec_program_pkg.sv",
    "udec_pkg.sv",
    "config/udec_config_pkg.sv",
    "io/udec_frame_pkg.sv",
    "kernel/udec_trellis_pkg.sv",
    "ldpc/udec_ldpc_pkg.sv",
    "io/udec_decision_pkg.sv",
    "table/udec_table_pkg.sv",
    "viterbi/udec_viterbi_pkg.sv",
)


def sources(build: Build, folder: Path, rtl: Path = RTL_FOLDER) -> list[Path]:
    """List the files of `build`, whose own package is written into `folder`."""
    package = folder / BUILD_PACKAGE
    write_if_changed(package, build_package(build))
    return [package, *_of_every_build(rtl)]


def _of_every_build(rtl: Path) -> list[Path]:
    modules = sorted(path for path in rtl.rglob("*.sv") if not path.name.endswith("_pkg.sv"))
    return [*(rtl / name for name in _PACKAGES), *modules]


def file_list() -> str:
    """Return the files in order, a line each, with paths from rtl/."""
    paths = [GENERATED_FOLDER / BUILD_PACKAGE, *_of_every_build(RTL_FOLDER)]
    return "".join(f"{path.relative_to(RTL_FOLDER).as_posix()}\n" for path in paths)


def write_if_changed(path: Path, text: str) -> None:
    """Leave an unchanged file alone, so that nothing is compiled again."""
    if not path.is_file() or path.read_text(encoding="utf-8") != text:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
