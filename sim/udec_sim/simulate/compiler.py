"""Compiles a bench, unless nothing has changed since the last time."""

import fcntl
import hashlib
import subprocess
from pathlib import Path

from udec_sim import rtl
from udec_sim.simulate.request import Request
from udec_sim.simulate.simulators import BENCH_SOURCES, Command, complaints
from udec_sim.tools import PROJECT_ROOT, tool_environment, work_folder

_LOG_LINES_SHOWN = 25


class CompileError(Exception):
    """The simulator rejected the sources. The message has its first complaints."""


def compile_bench(request: Request, bench: str) -> Path:
    """Compile the module `bench` of tb/hdl, and return the folder that holds the result."""
    folder = work_folder("benches", request.label, bench + "-waves" * request.waves)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        sources = rtl.sources(request.settings.build, folder, request.rtl)
        sources += [BENCH_SOURCES / "udec_tb_pkg.sv", BENCH_SOURCES / f"{bench}.sv"]
        commands = request.simulator.compile_commands(bench, sources, folder, waves=request.waves)
        stamp, digest = folder / "compiled", _digest(commands)
        if not stamp.exists() or stamp.read_text() != digest:
            stamp.unlink(missing_ok=True)
            _run(commands, folder)
            stamp.write_text(digest)
    return folder


def _digest(commands: list[Command]) -> str:
    """Sum up the tools, the commands and the contents of their files: file times can lie."""
    digest = hashlib.sha256(repr(commands).encode())
    pins = sorted((PROJECT_ROOT / "sim" / "pins").iterdir())
    for word in (*pins, *(word for command in commands for word in command)):
        if isinstance(word, Path) and word.is_file():
            digest.update(word.read_bytes())
    return digest.hexdigest()


def _run(commands: list[Command], folder: Path) -> None:
    log = folder / "compile.log"
    log.unlink(missing_ok=True)
    for command in commands:
        result = subprocess.run(
            command, cwd=folder, env=tool_environment(), capture_output=True, text=True, check=False
        )
        with log.open("a") as stream:
            stream.write(result.stdout + result.stderr)
        if result.returncode != 0:
            shown = "\n".join(complaints(result.stderr)[:_LOG_LINES_SHOWN])
            raise CompileError(f"the bench does not compile\n{shown}\n(all of it is in {log})")
