"""Knows which files a command has read, so that its output replaces none of them.

Files name other files, as a code file does its matrix. Python's audit hook sees every one that
is opened, whichever reader opens it.
"""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

from udec.errors import UdecError

_watchers: list[set[str]] = []


@contextmanager
def watching_inputs() -> Iterator[None]:
    """Note the files that are opened for reading within the block."""
    _add_hook()
    _watchers.append(set())
    try:
        yield
    finally:
        _watchers.pop()


def refuse_input(output: Path) -> None:
    """Raise `UdecError` if this is a file that has been read, by whatever name or link."""
    for name in [name for names in _watchers for name in tuple(names)]:
        with suppress(OSError):
            if output.samefile(name) and output.is_file():
                raise UdecError(f"{output} is an input; write to another file")


@cache
def _add_hook() -> None:
    sys.addaudithook(_note)


def _note(event: str, arguments: tuple[Any, ...]) -> None:
    if event == "open" and _watchers:
        file, mode, _ = arguments
        if not isinstance(file, int) and "r" in (mode or ""):
            _watchers[-1].add(os.fsdecode(file))
