"""`make lint`: every linter, each to its end, so that one run shows every fault."""

import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from udec.builds import build_names, load_build
from udec_sim.rtl.copies import RTL, rtl_folder, stands_for_any_build
from udec_sim.rtl.files import (
    BUILD_PACKAGE,
    GENERATED_FOLDER,
    RTL_FOLDER,
    WITH_TRACE_PORT,
    compiled_files,
    reachable,
    sources,
)
from udec_sim.support.command import Option, command
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.toolchain.compiling import complaints
from udec_sim.toolchain.tools import Argv, require, run_captured, tool_environment


def linters(folder: Path = RTL_FOLDER, builds: Sequence[str] = ()) -> dict[str, list[str | Path]]:
    """Return each linter's command."""
    python = [sys.executable, "-m"]
    commands: dict[str, list[str | Path]] = {
        "ruff check": [*python, "ruff", "check", "--quiet"],
        "ruff format": [*python, "ruff", "format", "--check", "--quiet"],
        "mypy": [*python, "mypy", "--no-error-summary"],
        "import-linter": [Path(sys.executable).with_name("lint-imports"), "--no-cache"],
        "actionlint": ["actionlint", *sorted((PROJECT_ROOT / ".github" / "workflows").iterdir())],
    }
    for name, words in _sources(reachable(folder), builds).items():
        verilator = ["verilator", "--lint-only", "-Wall", "--quiet", "--top-module", "udec_top"]
        commands[f"verilator -Wall, build {name}"] = [*verilator, *words]
        # Icarus can take an imported name for a new net, which then shows only as X in a run.
        icarus = ["iverilog", "-g2012", "-Wimplicit", "-Wportbind", "-tnull", "-s", "udec_top"]
        commands[f"iverilog, build {name}"] = [*icarus, *words]
    return commands


def _sources(folder: Path, builds: Sequence[str]) -> Mapping[str, Argv]:
    if not stands_for_any_build(folder):
        own = folder / GENERATED_FOLDER.name / BUILD_PACKAGE
        return {"as it is": [own, *compiled_files(folder)]}
    found: dict[str, Argv] = {
        name: sources(load_build(name), work_folder("lint", name), folder)
        for name in builds or build_names()
    }
    if not builds:
        found["default, with its trace port"] = [WITH_TRACE_PORT, *found["default"]]
    return found


def is_clean(linter: Argv) -> bool:
    """Run a linter and show what it says. Icarus exits with 0 after a warning, so that counts."""
    result = run_captured(linter, PROJECT_ROOT)
    is_chatty = Path(linter[0]).name == "lint-imports" and not result.returncode
    said = [] if is_chatty else complaints(result.stdout)
    for line in said:
        print(line)
    return result.returncode == 0 and not (said and linter[0] == "iverilog")


@command(
    "make lint",
    BUILD=Option("of the RTL, only these builds", choices=build_names(), is_list=True),
    RTL=RTL,
)
def lint(build: list[str], rtl: str) -> bool:
    """Tell whether no linter complained."""
    require("verilator", "iverilog")
    commands, clean = linters(rtl_folder(rtl), build), True
    if not shutil.which("actionlint", path=tool_environment()["PATH"]):
        # Only with TOOLS=system. Nobody should need it in order to check the RTL.
        print("actionlint: not installed, so the workflows are not checked")
        del commands["actionlint"]
    for name, linter in commands.items():
        passed = is_clean(linter)
        print(f"{name}: clean" if passed else f"FAILED: {name}", flush=True)
        clean = clean and passed
    return clean
