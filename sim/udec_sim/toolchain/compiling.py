"""Runs a compiler, unless nothing has changed since the last time."""

import fcntl
import hashlib
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from udec.errors import UdecError
from udec_sim.toolchain.tools import Argv, run_captured

_LOG_FILE = "compile.log"
_LOG_LINES_SHOWN = 25


def digest(ingredients: Iterable[object]) -> str:
    """Sum up some settings, and of each path its file's contents too: file times can lie."""
    total = hashlib.sha256()
    for each in ingredients:
        total.update(os.fsencode(f"{each}\0"))
        if isinstance(each, Path) and each.is_file():
            total.update(each.read_bytes())
    return total.hexdigest()


def bring_up_to_date(folder: Path, wanted: str, make: Callable[[], object]) -> None:
    """Call `make`, unless the folder was last made with this digest. A second caller waits."""
    stamp = folder / "compiled"
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if not stamp.exists() or stamp.read_text() != wanted:
            stamp.unlink(missing_ok=True)
            (folder / _LOG_FILE).unlink(missing_ok=True)
            make()
            stamp.write_text(wanted)


def run_compiler(command: Argv, folder: Path) -> None:
    """Run it in the folder, which keeps its log, or raise `UdecError` with its first complaints."""
    result = run_captured(command, folder)
    with (folder / _LOG_FILE).open("a", encoding="utf-8") as log:
        log.write(result.stdout)
    if result.returncode:
        shown = "\n".join(complaints(result.stdout)[:_LOG_LINES_SHOWN])
        raise UdecError(f"the bench does not compile\n{shown}\n(all of it is in {log.name})")


def complaints(output: str) -> list[str]:
    """Return a compiler's lines, without the harmless remark that Icarus makes many times."""
    return [line for line in output.splitlines() if "sorry: constant selects" not in line]
