"""Where the tools and the build output of this checkout live.

Verilator and conda's compilers break on a path with a space. In such a checkout `.tools`, `.venv`
and `build` are links into the user's cache. `make setup` imports this module before anything is
installed, so it uses the standard library only.
"""

import hashlib
import os
import re
import tempfile
from pathlib import Path

PROJECT_ROOT = Path(__file__).resolve().parents[2]


def is_plain(path: Path) -> bool:
    """Tell whether a path passes unquoted through make and the shell."""
    return re.fullmatch(r"[\w/.+@-]+", str(path), re.ASCII) is not None


def _storage_root() -> Path:
    if is_plain(PROJECT_ROOT):
        return PROJECT_ROOT
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").resolve() / "udec"
    if not is_plain(cache):
        cache = Path(tempfile.gettempdir()).resolve() / f"udec-{os.getuid()}"
    return cache / hashlib.sha256(os.fsencode(PROJECT_ROOT)).hexdigest()[:12]


STORAGE_ROOT = _storage_root()
TOOLS_FOLDER = STORAGE_ROOT / ".tools"
TOOLS_PREFIX = TOOLS_FOLDER / "prefix"
VENV_FOLDER = STORAGE_ROOT / ".venv"
BUILD_FOLDER = STORAGE_ROOT / "build"


def work_folder(*parts: str) -> Path:
    """Create and return a folder under `build/`, by a path that has no space."""
    folder = BUILD_FOLDER.joinpath(*parts)
    folder.mkdir(parents=True, exist_ok=True)
    return folder
