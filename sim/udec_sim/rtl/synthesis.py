"""Runs Yosys and the other synthesis tools, each with a log."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from udec.errors import UdecError
from udec_sim.toolchain.tools import require, tool_environment


def run_tool(command: Sequence[str | Path], log: Path) -> None:
    """Run a tool in the folder of its log, and raise `UdecError` if it fails."""
    with log.open("w") as output:
        run = subprocess.run(
            command,
            cwd=log.parent,
            env=tool_environment(),
            stdout=output,
            stderr=output,
            check=False,
        )
    if run.returncode:
        raise UdecError(f"{Path(command[0]).name} failed; see {log}")


def run_yosys(
    files: list[Path], top: str, script: str, folder: Path, options: Sequence[str] = ()
) -> None:
    """Read the files, with `options` for slang, and run `script`. `folder` keeps the log."""
    require("yosys")
    # Yosys splits its script at spaces, so it gets copies with plain names.
    for path in files:
        (folder / path.name).write_bytes(path.read_bytes())
    words = [*options, *(path.name for path in files)]
    read = f"read_slang -j1 -D SYNTHESIS --top {top} {' '.join(words)}"
    (folder / "synthesis.ys").write_text(f"{read}\n{script}", encoding="utf-8")
    run_tool(["yosys", "synthesis.ys"], folder / "synthesis.log")
