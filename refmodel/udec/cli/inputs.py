"""Knows which files a command has read, so that its output replaces none of them.

Files name other files, as a code file does its matrix. Python's audit hook sees every one that
is opened, whichever reader opens it.
"""

import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from udec.errors import UdecError

_opened: set[str] = set()


def watch_inputs() -> None:
    """Note the files that are opened for reading from now on, and forget any others."""
    _add_hook()
    _opened.clear()


def refuse_input(output: Path) -> None:
    """Raise `UdecError` if this is a file that has been read, by whatever name or link."""
    for name in tuple(_opened):
        with suppress(OSError):
            if output.samefile(name) and output.is_file():
                raise UdecError(f"{output} is an input; write to another file")


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and not isinstance(arguments[0], int) and "r" in (arguments[1] or ""):
        _opened.add(os.fsdecode(arguments[0]))


_add_hook = cache(lambda: sys.addaudithook(_note))
