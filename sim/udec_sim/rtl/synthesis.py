"""Runs Yosys and the other synthesis tools, each with a log."""

import subprocess
from collections.abc import Sequence
from pathlib import Path

from udec.errors import UdecError
from udec_sim.toolchain.tools import require, tool_environment


def run_tool(command: Sequence[str | Path], log: Path) -> None:
    """Run a tool in the folder of its log, and raise `UdecError` if it fails."""
    environment = tool_environment()
    with log.open("w") as out:
        status = subprocess.call(command, cwd=log.parent, env=environment, stdout=out, stderr=out)
    if status:
        raise UdecError(f"{Path(command[0]).name} failed; see {log}")


def read_design(files: list[Path], top: str, folder: Path, options: Sequence[str] = ()) -> str:
    """Return the line with which Yosys, run in `folder`, reads the files. `options` are slang's."""
    # Yosys splits its script at spaces, so it gets copies with plain names.
    for path in files:
        (folder / path.name).write_bytes(path.read_bytes())
    words = [*options, *(path.name for path in files)]
    return f"read_slang -j1 -D SYNTHESIS --top {top} {' '.join(words)}"


def run_yosys(
    files: list[Path], top: str, script: str, folder: Path, options: Sequence[str] = ()
) -> None:
    """Read the files, and run `script`. `folder` keeps the log."""
    require("yosys")
    read = read_design(files, top, folder, options)
    (folder / "synthesis.ys").write_text(f"{read}\n{script}", encoding="utf-8")
    run_tool(["yosys", "synthesis.ys"], folder / "synthesis.log")
