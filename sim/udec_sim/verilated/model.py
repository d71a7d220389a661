"""A build of the RTL as Verilator's model, linked into a bench or the harness."""

from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

from udec.builds import Build
from udec_sim.rtl.assertions import as_branches
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import RTL_FOLDER, WITH_TRACE_PORT, reachable, sources, write_if_changed
from udec_sim.support.folders import work_folder
from udec_sim.toolchain.compiling import bring_up_to_date, digest, run_compiler
from udec_sim.toolchain.tools import Argv, cpp_compiler
from udec_sim.verilated import cpp
from udec_sim.verilated.split import ASIP_FILE, Split

TIMESCALE = "1ns/1ns"
MODELS = ("split", "flat")
COVERAGE_FLAGS: dict[str, Argv] = {
    "none": (),
    "lines": ("--coverage-line",),
    # Wide enough for every bus and register, and so for all but the insides of the large RAMs.
    "toggles": (
        *("--coverage-line", "--coverage-toggle", "--coverage-max-width", "1024"),
        *("--compiler-include", "toggle_counts.h"),
    ),
}

_HERE = Path(__file__).parent
_COVERAGE_RULES = '`verilator_config\ncoverage_off -file "*_tracer.sv"\n'


@dataclass(frozen=True)
class Program:
    """What goes round the RTL.

    Attributes:
        top: The top-level module, which C++ knows as `Vtop`.
        flags: For Verilator, with any more sources.
        main: The C++ that drives it.
        runtime: The parts of Verilator's library that `main` needs, beyond the base.
        libraries: For the linker.
        has_asips: It is of the whole core, not of a block.
    """

    top: str
    flags: Argv
    main: Path
    runtime: Sequence[str] = ()
    libraries: Argv = ()
    has_asips: bool = True


@dataclass(frozen=True)
class Model:
    """Unless it is `flat`, the ASIP is compiled once, for all its instances and all programs."""

    build: Build
    rtl: Path = RTL_FOLDER
    flat: bool = False
    coverage: str = "none"
    waves: bool = False
    compiler: str = field(default_factory=cpp_compiler)

    @property
    def identity(self) -> str:
        """A short name for this build of this RTL."""
        return digest([build_package(self.build), str(self.rtl)])[:8]

    def file_of(self, top: str) -> Path:
        """Return where `link` puts the program that has this top level."""
        return self._folder(top) / "program"

    def link(self, program: Program, on_compile: Callable[[], object] = tuple) -> Path:
        """Bring the program up to date, and return its file."""
        folder = self._folder(program.top)
        files = sources(self.build, folder, reachable(self.rtl))
        parts = ["base", *program.runtime, *["coverage"] * (self.coverage != "none")]
        parts += ["waves"] * self.waves
        libraries = [*program.libraries, "-pthread", *["-llz4", "-lz"] * self.waves]

        def make() -> None:
            on_compile()
            steps: list[Callable[[], list[Path]]] = [partial(self._top, program, files)]
            steps += [partial(cpp.runtime, part, self.compiler) for part in parts]
            if program.has_asips and not self.flat:
                steps.append(self._asip)
            with ThreadPoolExecutor(len(steps)) as pool:
                made = [pool.submit(step) for step in steps]
            # Of an inline function the linker keeps the first copy, so unoptimised ones go last.
            objects = sorted((path for each in made for path in each.result()), key=cpp.is_cold)
            run_compiler([self.compiler, *objects, *libraries, "-o", "program"], folder)

        own = sorted(path for path in _HERE.iterdir() if path.is_file())
        ingredients = [*cpp.recipe(self.compiler), *own, *files, *program.flags, program.main]
        bring_up_to_date(folder, digest([*ingredients, *libraries]), make)
        return self.file_of(program.top)

    def _top(self, program: Program, files: Sequence[Path]) -> list[Path]:
        folder = self._folder(program.top, "top")
        if program.has_asips and not self.flat:
            stand_in = folder / ASIP_FILE
            write_if_changed({stand_in: _split(files).stand_in().encode("latin-1")})
            files = [stand_in if file.name == ASIP_FILE else file for file in files]
        files = self._counted(files, folder)
        flags = ["--top-module", program.top, "--prefix", "Vtop", *files, *program.flags]
        main = {"main.cpp": program.main.read_bytes()}
        # A block's time goes to its compile and to Python.
        return self._objects(folder, flags, main, optimise=program.has_asips)

    def _asip(self) -> list[Path]:
        folder = self._folder("udec_asip")
        # With its own copy of the build's package, so that its digest is the same for any program.
        own = sources(self.build, folder, reachable(self.rtl))
        glue = {
            "split.cpp": (_HERE / "split.cpp").read_bytes(),
            "ports.h": _split(own).port_lists().encode(),
        }
        own = self._counted(own, folder)
        return self._objects(folder, ["--top-module", "udec_asip", "--prefix", "Vasip", *own], glue)

    def _counted(self, files: Sequence[Path], folder: Path) -> list[Path]:
        """With coverage, replace each file that has assertions by a copy that counts them."""
        # Not within a bench's folder, whose name would turn their coverage off.
        folder, copies = self._folder("counted", digest([str(folder)])[:8]), {}
        for file in files if self.coverage != "none" else ():
            text = file.read_bytes().decode("latin-1")
            if (counted := as_branches(text)) != text:
                copies[folder / file.name] = counted.encode("latin-1")
        write_if_changed(copies)
        return [folder / file.name if folder / file.name in copies else file for file in files]

    def _objects(
        self, folder: Path, flags: Argv, more: Mapping[str, bytes], *, optimise: bool = True
    ) -> list[Path]:
        """Verilate, and compile the result together with `more` files."""
        command = [
            *("verilator", "--cc", "-Mdir", ".", "--no-MMD", "--no-skip-identical", "--assert"),
            *("--timescale", TIMESCALE, "--x-initial", "unique", WITH_TRACE_PORT),
            # Edited RTL must simulate even while it has warnings; `make lint` judges those.
            *("-Wno-fatal", "-Wno-lint", "-Wno-style"),
            *(("--trace-fst", "--trace-structs") if self.waves else ()),
            *(*COVERAGE_FLAGS[self.coverage], "rules.vlt", *flags),
        ]
        defines = [f"-DVM_COVERAGE={self.coverage != 'none':d}"]
        defines += [f"-D{name}={self.waves:d}" for name in ("VM_TRACE", "VM_TRACE_FST")]
        inputs = {"rules.vlt": _COVERAGE_RULES.encode(), **more}
        inputs["toggle_counts.h"] = (_HERE / "toggle_counts.h").read_bytes()

        def make() -> None:
            for stale in (*folder.glob("V*"), *folder.glob("*.o")):
                stale.unlink()
            write_if_changed({folder / name: text for name, text in inputs.items()})
            run_compiler(command, folder)
            cpp.compile_folder(folder, self.compiler, defines, optimise=optimise)

        bring_up_to_date(folder, digest([*cpp.recipe(self.compiler), *command, inputs]), make)
        return sorted(folder.glob("*.o"))

    def _folder(self, *parts: str) -> Path:
        kind = [MODELS[self.flat], self.coverage, *["waves"] * self.waves, self.compiler]
        return work_folder("verilated", "-".join([self.identity, *kind]), *parts)


def _split(files: Sequence[Path]) -> Split:
    asip = next(file for file in files if file.name == ASIP_FILE)
    return Split(asip.read_text(encoding="latin-1"))
