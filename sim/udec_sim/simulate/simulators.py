"""How each simulator compiles and runs a bench, which is a module of tb/hdl.

cocotb's own runner opens every signal to Verilator's VPI, which is four times slower, and takes its
settings from whatever environment it finds.
"""

from pathlib import Path
from typing import ClassVar

from cocotb_tools import config

from udec_sim.rtl.files import WITH_TRACE_PORT, reachable, sources
from udec_sim.simulate.waves import dump_module
from udec_sim.support.command import Variables
from udec_sim.support.folders import PROJECT_ROOT, plain_link, work_folder
from udec_sim.toolchain.compiling import bring_up_to_date, digest, run_compiler
from udec_sim.toolchain.tools import Argv, cpp_compiler, tool_identity
from udec_sim.verilated.model import TIMESCALE, Model, Program

BENCH_SOURCES = PROJECT_ROOT / "tb" / "hdl"
CORE_BENCH = "udec_tb_core"
WAVES_FILE = "waves.fst"
COVERAGE_FILE = "coverage.dat"
_WITH_STALLS = "-DUDEC_STALLS"


def _bench_files(bench: str) -> list[Path]:
    names = ("udec_tb_pkg", "udec_tb_probes", "udec_tb_events", "udec_tb_source", bench)
    return [BENCH_SOURCES / f"{name}.sv" for name in names]


class Verilator:
    """Fast, with two-state logic."""

    name = "verilator"
    quick_by_default = False
    counts_coverage = True
    environment: ClassVar[Variables] = {"COCOTB_TRUST_INERTIAL_WRITES": "1"}

    def programs(self) -> tuple[str, ...]:
        return "verilator", cpp_compiler()

    def compiled(self, model: Model, bench: str) -> Path:
        """Return the file that `compile` brings up to date."""
        return model.file_of(bench)

    def compile(self, model: Model, bench: str) -> None:
        # By a link, since the linker would split a path at a comma or a colon.
        libraries = plain_link(config.libs_dir)
        program = Program(
            top=bench,
            flags=["--vpi", _WITH_STALLS, BENCH_SOURCES / "benches.vlt", *_bench_files(bench)],
            main=config.share_dir / "lib" / "verilator" / "verilator.cpp",
            runtime=["vpi"],
            libraries=[f"-Wl,-rpath,{libraries}", f"-L{libraries}", "-lcocotbvpi_verilator"],
            has_asips=bench == CORE_BENCH,
        )
        model.link(program)

    def run_command(self, compiled: Path, *, waves: bool) -> Argv:
        return [compiled, *(("--trace", "--trace-file", WAVES_FILE) if waves else ())]


class Icarus:
    """Slow, but with X, which makes it the check on reset."""

    name = "icarus"
    quick_by_default = True
    counts_coverage = False
    environment: ClassVar[Variables] = {}

    def programs(self) -> tuple[str, ...]:
        return "iverilog", "vvp"

    def compiled(self, model: Model, bench: str) -> Path:
        return work_folder("icarus", model.identity + "-waves" * model.waves, bench) / "bench.vvp"

    def compile(self, model: Model, bench: str) -> None:
        product = self.compiled(model, bench)
        folder = product.parent
        command: Argv = [
            *("iverilog", "-g2012", WITH_TRACE_PORT, _WITH_STALLS),
            *("-f", "options.f", "-o", product.name, "-s", bench),
            *sources(model.build, folder, reachable(model.rtl)),
            *_bench_files(bench),
        ]

        def make() -> None:
            (folder / "options.f").write_text(f"+timescale+{TIMESCALE}\n")
            run_compiler(command, folder)
            if model.waves:  # The first compile tells which arrays there are.
                compiled = product.read_text(encoding="latin-1")
                (folder / "dump.sv").write_text(dump_module(bench, WAVES_FILE, compiled))
                run_compiler([*command, "-s", "dump", "dump.sv"], folder)

        dumper = [Path(__file__).with_name("waves.py")] * model.waves
        bring_up_to_date(folder, digest([tool_identity(*self.programs()), *command, *dumper]), make)

    def run_command(self, compiled: Path, *, waves: bool) -> Argv:
        library = config.lib_entry("vpi", "icarus")
        return ["vvp", "-n", "-m", library, compiled, "-fst" if waves else "-none"]


Simulator = Verilator | Icarus
SIMULATORS: dict[str, Simulator] = {"verilator": Verilator(), "icarus": Icarus()}
