"""`python -m udec_sim.lint`: every linter, each to its end, so that one run shows every fault."""

import subprocess
import sys
from pathlib import Path

from udec.builds import build_names, load_build
from udec_sim import rtl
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
    return commands


def main() -> int:
    """Exit with 1 if any linter complained."""
    clean = True
    for name, command in linters().items():
        result = subprocess.run(command, cwd=PROJECT_ROOT, env=tool_environment(), check=False)
        print(f"{name}: {'FAILED' if result.returncode else 'clean'}", flush=True)
        clean = clean and result.returncode == 0
    return 0 if clean else 1


if __name__ == "__main__":
    sys.exit(main())
