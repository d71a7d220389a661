"""The command lines of each simulator.

They are spelt out here because cocotb's own runner opens every signal to Verilator's VPI, which
is four times slower, and takes its settings from whatever environment it finds.
"""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from cocotb_tools import config

from udec_sim.folders import PROJECT_ROOT, is_plain
from udec_sim.rtl.files import write_if_changed
from udec_sim.tools import QUICK_OPTIMISATION

BENCH_SOURCES = PROJECT_ROOT / "tb" / "hdl"
WAVES_FILE = "waves.fst"
TIMESCALE = "1ns/1ns"
COVERAGE_FILE = "coverage.dat"

Command = Sequence[str | Path]

COVERAGE_FLAGS: dict[str, Command] = {
    "none": (),
    "lines": ("--coverage-line",),
    # Wide enough for every bus and register, and so for all but the insides of the large RAMs.
    "toggles": ("--coverage-line", "--coverage-toggle", "--coverage-max-width", "1024"),
}
TOGGLE_HEADER = BENCH_SOURCES / "toggle_counts.h"


def complaints(output: str) -> list[str]:
    """Return a compiler's lines, without the harmless remark that Icarus makes many times."""
    return [line for line in output.splitlines() if "sorry: constant selects" not in line]


def _cocotb_parts(folder: Path) -> tuple[Path, Path]:
    """Return cocotb's libraries and its main program for Verilator, by paths that make can take."""
    libraries = config.libs_dir.resolve()
    main = config.share_dir.resolve() / "lib" / "verilator" / "verilator.cpp"
    if is_plain(libraries) and is_plain(main):
        return libraries, main
    link, copy = folder / "cocotb", folder / main.name
    if link.resolve() != libraries:
        link.unlink(missing_ok=True)
        link.symlink_to(libraries)
    write_if_changed({copy: main.read_text(encoding="utf-8")})
    return link, copy


class Simulator(Protocol):
    """How to compile a bench in a folder, and how to run it from any other."""

    name: str
    programs: tuple[str, ...]
    quick_by_default: bool
    counts_coverage: bool
    environment: dict[str, str]

    def compile_commands(
        self, top: str, sources: Sequence[Path], folder: Path, flags: Command, *, waves: bool
    ) -> list[Command]: ...

    def run_command(self, folder: Path, *, waves: bool) -> Command: ...


class Verilator:
    """Fast, with two-state logic."""

    name = "verilator"
    programs: tuple[str, ...] = ("verilator", "make", "g++")
    quick_by_default = False
    counts_coverage = True

    def __init__(self) -> None:
        self.environment = {"COCOTB_TRUST_INERTIAL_WRITES": "1"}

    def compile_commands(
        self, top: str, sources: Sequence[Path], folder: Path, flags: Command, *, waves: bool
    ) -> list[Command]:
        libraries, main = _cocotb_parts(folder)
        if "--coverage-toggle" in flags:
            # A copy, since make cannot follow a path with a space.
            header = folder / TOGGLE_HEADER.name
            write_if_changed({header: TOGGLE_HEADER.read_text()})
            flags = [*flags, "--compiler-include", header]
        verilate: list[str | Path] = [
            *("verilator", "--cc", "--exe", "--vpi", "--assert", "--timescale", TIMESCALE),
            *("--top-module", top, "--prefix", "Vtop", "-Mdir", folder, "-o", "bench"),
            # make cannot read a dependency file that names sources under a path with a space.
            "--no-MMD",
            # Edited RTL must simulate even while it has warnings; `make lint` judges those.
            "-Wno-fatal",
            *("-LDFLAGS", f"-Wl,-rpath,{libraries} -L{libraries} -lcocotbvpi_verilator"),
            *(("--trace-fst", "--trace-structs") if waves else ()),
            *(*flags, BENCH_SOURCES / "benches.vlt", main, *sources),
        ]
        return [verilate, ["make", f"-j{os.cpu_count()}", "-f", "Vtop.mk", QUICK_OPTIMISATION]]

    def run_command(self, folder: Path, *, waves: bool) -> Command:
        return [folder / "bench", *(("--trace", "--trace-file", WAVES_FILE) if waves else ())]


class Icarus:
    """Slow, but with X, which makes it the check on reset."""

    name = "icarus"
    programs: tuple[str, ...] = ("iverilog", "vvp")
    quick_by_default = True
    counts_coverage = False

    def __init__(self) -> None:
        self.environment: dict[str, str] = {}

    def compile_commands(
        self, top: str, sources: Sequence[Path], folder: Path, flags: Command, *, waves: bool
    ) -> list[Command]:
        (folder / "options.f").write_text(f"+timescale+{TIMESCALE}\n")
        command: list[str | Path] = ["iverilog", "-g2012", "-f", "options.f", "-o", "bench.vvp"]
        command += [*flags, "-s", top, *sources]
        if waves:
            dump = f'initial begin $dumpfile("{WAVES_FILE}"); $dumpvars(0, {top}); end'
            (folder / "dump.sv").write_text(f"module dump; {dump} endmodule\n")
            command += ["-s", "dump", "dump.sv"]
        return [command]

    def run_command(self, folder: Path, *, waves: bool) -> Command:
        library = config.lib_entry("vpi", "icarus")
        return ["vvp", "-n", "-m", library, folder / "bench.vvp", "-fst" if waves else "-none"]


SIMULATORS: dict[str, Simulator] = {"verilator": Verilator(), "icarus": Icarus()}
