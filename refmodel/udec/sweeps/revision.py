"""Says which UDec made a count."""

import hashlib
import subprocess
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
_DECIDE_THE_COUNTS = (
    *("codes", "decoders", "links", "matching", "options"),
    *("channel.py", "decoder.py", "error_rate.py"),
)


def revision() -> str:
    """Return the commit of a checkout, with "-dirty" if it has changes, or else the release."""
    root = _PACKAGE.parents[1]
    # An installed copy may lie inside someone else's repository.
    if _PACKAGE.parent.name == "refmodel" and (root / ".git").exists():
        command = ["git", "describe", "--always", "--dirty", "--abbrev=12", "--exclude=*"]
        with suppress(OSError, subprocess.CalledProcessError):
            said = subprocess.check_output(command, cwd=root, text=True, stderr=subprocess.DEVNULL)
            return said.strip()
    return release()


def release() -> str:
    """Return the version that is installed."""
    try:
        return metadata.version("udec")
    except metadata.PackageNotFoundError:
        return "unknown"


@cache
def model_digest() -> str:
    """Return a digest of the sources that decide the counts, in a checkout or a wheel alike."""
    digest = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*"), key=Path.as_posix):
        inside = path.relative_to(_PACKAGE).parts[0] in _DECIDE_THE_COUNTS
        if inside and path.suffix in (".py", ".toml"):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()[:12]
