"""`python -m udec_sim.lint`: every linter, each to its end, so that one run shows every fault."""

import subprocess
import sys
from pathlib import Path

from udec.builds import build_names, load_build
from udec_sim import rtl
from udec_sim.simulate.simulators import complaints
from udec_sim.tools import PROJECT_ROOT, tool_environment, work_folder


def linters() -> dict[str, list[str | Path]]:
    """Return each linter's command."""
    python = [sys.executable, "-m"]
    commands: dict[str, list[str | Path]] = {
        "ruff check": [*python, "ruff", "check", "--quiet"],
        "ruff format": [*python, "ruff", "format", "--check", "--quiet"],
        "mypy": [*python, "mypy", "--no-error-summary"],
    }
    for name in build_names():
        sources = rtl.sources(load_build(name), work_folder("lint", name))
        verilator = ["verilator", "--lint-only", "-Wall", "--quiet", "--top-module", "udec_top"]
        commands[f"verilator -Wall, build {name}"] = [*verilator, *sources]
        # Icarus can take an imported name for a new net, which then shows only as X in a run.
        icarus = ["iverilog", "-g2012", "-Wimplicit", "-Wportbind", "-tnull", "-s", "udec_top"]
        commands[f"iverilog, build {name}"] = [*icarus, *sources]
    return commands


def is_clean(command: list[str | Path]) -> bool:
    """Run a linter and show what it says. Icarus exits with 0 after a warning, so that counts."""
    result = subprocess.run(
        command,
        cwd=PROJECT_ROOT,
        env=tool_environment(),
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    said = complaints(result.stdout)
    for line in said:
        print(line)
    return result.returncode == 0 and not (said and command[0] == "iverilog")


def main() -> int:
    """Exit with 1 if any linter complained."""
    clean = True
    for name, command in linters().items():
        passed = is_clean(command)
        print(f"{name}: {'clean' if passed else 'FAILED'}", flush=True)
        clean = clean and passed
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
