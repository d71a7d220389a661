"""Where the sources, the tools and the build output live.

Verilator and conda's compilers break on a path with a space. In such a checkout `.tools`, `.venv`
and `build` are links into the user's cache. A UDec that was installed from a wheel has its sources
in `udec/share`, and keeps all that it writes in that cache.

`make setup` imports this module before anything is installed, so it uses the standard library only.
"""

import hashlib
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_SHARE = _PACKAGE.with_name("udec") / "share"

IS_CHECKOUT = not _SHARE.is_dir()
PROJECT_ROOT = _PACKAGE.parents[1] if IS_CHECKOUT else _SHARE
PINS = PROJECT_ROOT / "sim" / "pins"


def is_plain(path: Path) -> bool:
    """Tell whether a path passes unquoted through make and the shell."""
    return re.fullmatch(r"[\w/.+@-]+", str(path), re.ASCII) is not None


def _users_cache() -> Path | None:
    """Return None for a user who has no home, or one in which the cache cannot be made."""
    try:
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "udec"
    except RuntimeError:
        return None
    there = next(folder for folder in (cache, *cache.parents) if os.access(folder, os.F_OK))
    return cache if there == cache or (there.is_dir() and os.access(there, os.W_OK)) else None


def _cached(prefix: str, identity: bytes) -> Path:
    cache = _users_cache()
    if cache is None or not is_plain(cache):
        cache = Path(tempfile.gettempdir()).resolve() / f"udec-{os.getuid()}"
    return cache / f"{prefix}{hashlib.sha256(identity).hexdigest()[:12]}"


def _storage_root() -> Path:
    if IS_CHECKOUT and is_plain(PROJECT_ROOT):
        return PROJECT_ROOT
    return _cached("", os.fsencode(PROJECT_ROOT))


def _tools_folder() -> Path:
    if IS_CHECKOUT:
        return STORAGE_ROOT / ".tools"
    # Installations with the same pins share their tools.
    return _cached("tools-", (PINS / "tools.txt").read_bytes())


STORAGE_ROOT = _storage_root()
TOOLS_FOLDER = _tools_folder()
TOOLS_PREFIX = TOOLS_FOLDER / "prefix"
TOOLS_STAMP = TOOLS_FOLDER / "step-1.done"
VENV_FOLDER = STORAGE_ROOT / ".venv"
BUILD_FOLDER = STORAGE_ROOT / "build"


def work_folder(*parts: str) -> Path:
    """Create and return a folder under `build/`, by a path that has no space."""
    folder = BUILD_FOLDER.joinpath(*parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def plain_link(folder: Path) -> Path:
    """Return a link to a folder, by a path that no tool misreads."""
    link = work_folder("links") / hashlib.sha256(bytes(folder)).hexdigest()[:12]
    with suppress(FileExistsError):
        link.symlink_to(folder)
    return link


def shown(path: Path) -> str:
    """Return a path relative to the working folder, if it lies within it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
