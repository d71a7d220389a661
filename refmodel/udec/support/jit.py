"""Compiles a function with numba, and caches the result if there is anywhere to write it.

Numba's own cache notices an edit of a function's file, but not of the code or constants that the
function takes from other files.
"""

import os
import re
import sys
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryFile
from typing import Any, Literal, TypeVar, cast

from numba import config, njit
from numba.extending import register_jitable

from udec.support.shipped import IS_CHECKOUT, ROOT

_Function = TypeVar("_Function", bound=Callable[..., Any])
_IMPORT = re.compile(r"^from (udec[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)


def jit(function: _Function, inline: Literal["never", "always"] = "never") -> _Function:
    """Use in place of `numba.njit(cache=True)`."""
    # Numba names the cache file after this.
    function.__qualname__ += "_" + _digest(function.__module__)
    # It reads the folder as it wraps the function. The caller's own functions keep theirs.
    usual, config.CACHE_DIR = config.CACHE_DIR, _cache_folder()  # type: ignore[attr-defined]
    try:
        return cast("_Function", njit(cache=bool(_cache_folder()), inline=inline)(function))
    finally:
        config.CACHE_DIR = usual  # type: ignore[attr-defined]


def inlined(function: _Function) -> _Function:
    """Make a function part of each compiled one that calls it."""
    register_jitable(forceinline=True, no_cfunc_wrapper=True)(function)
    return function


@cache
def _cache_folder() -> str | None:
    """Return a folder that can be written. In an installation, pip would leave it behind."""
    try:
        folder = Path(os.environ.get("NUMBA_CACHE_DIR") or _default_folder()).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except (OSError, RuntimeError):  # `Path.home` raises the second, for a user who has none.
        return None
    return str(folder)


def _default_folder() -> Path:
    if IS_CHECKOUT:
        return ROOT / "build" / "cache" / "numba"
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "udec" / "numba"


@cache
def _digest(module: str) -> str:
    """Hash a module's source, and that of each of ours that it imports, directly or not."""
    digest, modules = sha256(), [module]
    for name in modules:
        source = Path(str(sys.modules[name].__file__)).read_text(encoding="utf-8")
        digest.update(source.encode())
        for package, names in _IMPORT.findall(source):
            for imported in (package, *(f"{package}.{n}" for n in re.findall(r"\w+", names))):
                if imported in sys.modules and imported not in modules:
                    modules.append(imported)
    return digest.hexdigest()[:16]
