"""Compiles a bench, unless nothing has changed since the last time."""

import fcntl
import hashlib
import os
import subprocess
from pathlib import Path

from udec_sim import rtl
from udec_sim.folders import PINS, work_folder
from udec_sim.jobs.job import JobError
from udec_sim.rtl.files import reachable
from udec_sim.simulate.request import Request
from udec_sim.simulate.simulators import BENCH_SOURCES, COVERAGE_FLAGS, Command, complaints
from udec_sim.tools import tool_environment, tool_identity

_PARTS = ("udec_tb_pkg", "udec_tb_events")
_LOG_LINES_SHOWN = 25


def bench_folder(request: Request, bench: str) -> Path:
    """Return where the module `bench` of tb/hdl is compiled."""
    return work_folder("benches", request.label, bench + "-waves" * request.waves)


def compile_bench(request: Request, bench: str) -> None:
    """Bring a bench's folder up to date."""
    folder = bench_folder(request, bench)
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        sources = rtl.sources(request.settings.build, folder, reachable(request.rtl))
        sources += [BENCH_SOURCES / f"{name}.sv" for name in (*_PARTS, bench)]
        simulator, flags = request.simulator, COVERAGE_FLAGS[request.coverage]
        commands = simulator.compile_commands(bench, sources, folder, flags, waves=request.waves)
        stamp, digest = folder / "compiled", _digest(commands, tool_identity(*simulator.programs))
        if not stamp.exists() or stamp.read_text() != digest:
            # make would keep what another Verilator or compiler made. ccache spares the work.
            for stale in (stamp, *folder.glob("*.[od]"), *folder.glob("*__verFiles.dat")):
                stale.unlink(missing_ok=True)
            _run(commands, folder)
            stamp.write_text(digest)


def _digest(commands: list[Command], tools: str) -> str:
    """Sum up the tools, the commands and the contents of their files: file times can lie."""
    digest = hashlib.sha256(os.fsencode(f"{tools} {commands}"))
    pins = sorted(PINS.iterdir())
    for word in (*pins, *(word for command in commands for word in command)):
        if isinstance(word, Path) and word.is_file():
            digest.update(word.read_bytes())
    return digest.hexdigest()


def _run(commands: list[Command], folder: Path) -> None:
    log = folder / "compile.log"
    log.unlink(missing_ok=True)
    for command in commands:
        result = subprocess.run(
            command,
            cwd=folder,
            env=tool_environment(),
            capture_output=True,
            errors="replace",
            check=False,
        )
        with log.open("a", encoding="utf-8") as stream:
            stream.write(result.stdout + result.stderr)
        if result.returncode != 0:
            shown = "\n".join(complaints(result.stderr)[:_LOG_LINES_SHOWN])
            raise JobError(f"the bench does not compile\n{shown}\n(all of it is in {log})")
