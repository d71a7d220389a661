"""Tells the `.venv` that `make setup` made from one that the user made."""

from udec_sim.support.folders import PROJECT_ROOT, TOOLS_FOLDER, TOOLS_PREFIX, VENV_FOLDER
from udec_sim.toolchain.setup.steps import PACKAGES_STAMP

CHECKOUT_VENV = PROJECT_ROOT / VENV_FOLDER.name


def has_own_venv() -> bool:
    """Tell whether the checkout's `.venv` is a folder of the user's, which must not be removed."""
    if CHECKOUT_VENV.is_symlink() or not any(CHECKOUT_VENV.glob("*")):
        return False
    settings = CHECKOUT_VENV / "pyvenv.cfg"
    pinned_python = f"{TOOLS_FOLDER.name}/{TOOLS_PREFIX.name}/".encode()
    if settings.exists() and pinned_python in settings.read_bytes():
        return False
    stamp = PROJECT_ROOT / TOOLS_FOLDER.name / PACKAGES_STAMP.name
    if not stamp.exists():
        return True
    # An empty stamp is that of an unfinished step. Any other was written after our `.venv`.
    finished = stamp.stat().st_size > 0
    return finished and settings.exists() and settings.stat().st_mtime > stamp.stat().st_mtime
