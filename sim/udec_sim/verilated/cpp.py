"""Compiles Verilator's C++ in a few large translation units.

Its own makefile spends more on headers, and on its many small files, than on the design.
"""

import os
import subprocess
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from pathlib import Path

from udec_sim.support.folders import work_folder
from udec_sim.toolchain.compiling import bring_up_to_date, digest, run_compiler
from udec_sim.toolchain.tools import Argv, tool_environment, tool_identity

# Verilator's functions are so long that these passes would take most of GCC's time.
_GCC_QUICKLY = (
    *("-O1", "-fno-dse", "-fno-tree-dse", "-fno-tree-pta", "-fno-tree-dominator-opts"),
    *("-fno-thread-jumps", "-fno-ipa-modref", "--param=ipa-max-aa-steps=0"),
    "--param=sccvn-max-alias-queries-per-access=20",
)
_FLAGS: dict[str, Argv] = {"g++": (), "clang++": ("-fbracket-depth=4096",)}
_OPTIMISE: dict[str, Argv] = {"g++": _GCC_QUICKLY, "clang++": ("-O2",)}
_UNIT_BYTES = 8 << 20  # of source; a larger unit would need gigabytes

_RUNTIME = {
    "base": """
        #include "verilated.cpp"
        #include "verilated_dpi.cpp"
        #include "verilated_threads.cpp"
        // Idle threads would serve nothing, and a process that has them cannot safely fork.
        static const bool alone = (Verilated::threadContextp()->threads(1), true);
    """,
    "vpi": '#include "verilated_vpi.cpp"',
    "coverage": '#include "verilated_cov.cpp"',
    "waves": '#include "verilated_fst_c.cpp"',
}


def runtime(part: str, compiler: str) -> list[Path]:
    """Return the objects of a part of Verilator's runtime library, which every model shares."""
    folder = work_folder("verilated", f"runtime-{compiler}", part)
    command = [*_compile(compiler), "-O2" if part == "coverage" else "-O1", "runtime.cc"]

    def make() -> None:
        (folder / "runtime.cc").write_text(_RUNTIME[part])
        run_compiler(command, folder)

    tools = tool_identity("verilator", compiler)
    bring_up_to_date(folder, digest([tools, *command, _RUNTIME[part]]), make)
    return [folder / "runtime.o"]


def compile_folder(folder: Path, compiler: str, defines: Argv, *, optimise: bool) -> None:
    """Compile every .cpp file in it. Those that run only at the start are not optimised."""
    files = sorted(folder.glob("*.cpp"))
    cold = [file for file in files if file.stem.endswith("__Slow") or not optimise]
    hot = [file for file in files if file not in cold]
    commands = []
    for kind, members, flags in (("hot", hot, _OPTIMISE[compiler]), ("cold", cold, ["-O0"])):
        for number, unit in enumerate(_units(members)):
            source = folder / f"{kind}_{number}.cc"
            source.write_text("".join(f'#include "{file.name}"\n' for file in unit))
            commands.append([*_compile(compiler), *defines, *flags, source.name])
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        list(pool.map(lambda command: run_compiler(command, folder), commands))


def is_cold(object_file: Path) -> bool:
    """Tell whether an object is one of those that `compile_folder` does not optimise."""
    return object_file.name.startswith("cold")


def recipe(compiler: str) -> Argv:
    """Return all that decides what `compile_folder` makes of some files."""
    return [tool_identity("verilator", compiler), *_compile(compiler), *_OPTIMISE[compiler]]


def _units(files: Iterable[Path]) -> Iterator[Sequence[Path]]:
    unit, size = list[Path](), 0
    for file in files:
        unit.append(file)
        size += file.stat().st_size
        if size > _UNIT_BYTES:
            yield unit
            unit, size = [], 0
    if unit:
        yield unit


def _compile(compiler: str) -> Argv:
    include = _verilator_root(tool_identity("verilator")) / "include"
    return [
        *tool_environment()["OBJCACHE"].split(),
        *(compiler, "-c", "-w", "-fPIE", "-std=gnu++17", *_FLAGS[compiler]),
        *(f"-I{include}", f"-I{include / 'vltstd'}"),
    ]


@cache
def _verilator_root(_identity: str) -> Path:
    command = ["verilator", "--getenv", "VERILATOR_ROOT"]
    return Path(subprocess.check_output(command, env=tool_environment(), text=True).strip())
