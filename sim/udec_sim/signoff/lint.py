"""`make lint`: every linter, each to its end, so that one run shows every fault."""

import shutil
import subprocess
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from udec.builds import build_names, load_build
from udec_sim import rtl
from udec_sim.rtl.copies import stands_for_any_build
from udec_sim.rtl.files import (
    BUILD_PACKAGE,
    GENERATED_FOLDER,
    RTL_FOLDER,
    WITH_TRACE_PORT,
    compiled_files,
    reachable,
)
from udec_sim.simulate.request import given_rtl
from udec_sim.support.folders import PROJECT_ROOT, work_folder
from udec_sim.support.variables import Variables, choice, run_target, split_list
from udec_sim.toolchain.compiling import Command, complaints
from udec_sim.toolchain.tools import require, tool_environment

VARIABLES = {
    "BUILD": "of the RTL, only these builds, with commas between",
    "RTL": "a folder to take the RTL from, in place of rtl/",
}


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
    for name, sources in _sources(reachable(folder), builds).items():
        verilator = ["verilator", "--lint-only", "-Wall", "--quiet", "--top-module", "udec_top"]
        commands[f"verilator -Wall, build {name}"] = [*verilator, *sources]
        # Icarus can take an imported name for a new net, which then shows only as X in a run.
        icarus = ["iverilog", "-g2012", "-Wimplicit", "-Wportbind", "-tnull", "-s", "udec_top"]
        commands[f"iverilog, build {name}"] = [*icarus, *sources]
    return commands


def _sources(folder: Path, builds: Sequence[str]) -> Mapping[str, Command]:
    if not stands_for_any_build(folder):
        own = folder / GENERATED_FOLDER.name / BUILD_PACKAGE
        return {"as it is": [own, *compiled_files(folder)]}
    found: dict[str, Command] = {
        name: rtl.sources(load_build(name), work_folder("lint", name), folder)
        for name in builds or build_names()
    }
    if not builds:
        found["default, with its trace port"] = [WITH_TRACE_PORT, *found["default"]]
    return found


def is_clean(command: list[str | Path]) -> bool:
    """Run a linter and show what it says. Icarus exits with 0 after a warning, so that counts."""
    result = subprocess.run(
        command,
        cwd=PROJECT_ROOT,
        env=tool_environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
        check=False,
    )
    is_chatty = Path(command[0]).name == "lint-imports" and not result.returncode
    said = [] if is_chatty else complaints(result.stdout)
    for line in said:
        print(line)
    return result.returncode == 0 and not (said and command[0] == "iverilog")


def lint(variables: Variables) -> bool:
    """Tell whether no linter complained."""
    require("verilator", "iverilog")
    named = split_list(variables.get("BUILD", ""))
    builds = [choice("BUILD", name, build_names()) for name in named]
    commands, clean = linters(given_rtl(variables), builds), True
    if not shutil.which("actionlint", path=tool_environment()["PATH"]):
        # Only with TOOLS=system. Nobody should need it in order to check the RTL.
        print("actionlint: not installed, so the workflows are not checked")
        del commands["actionlint"]
    for name, command in commands.items():
        passed = is_clean(command)
        print(f"{name}: clean" if passed else f"FAILED: {name}", flush=True)
        clean = clean and passed
    return clean


if __name__ == "__main__":
    sys.exit(run_target("lint", VARIABLES, lint))
