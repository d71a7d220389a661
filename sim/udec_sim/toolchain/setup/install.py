"""Runs those steps of the set-up that are out of date.

A step's stamp is removed before it starts and written after it ends, so an interrupted step is
simply done again; what it had downloaded is still in pip's, rattler's and uv's caches.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.folders import (
    BUILD_FOLDER,
    IS_CHECKOUT,
    PROJECT_ROOT,
    STORAGE_ROOT,
    TOOLS_FOLDER,
    TOOLS_PREFIX,
    VENV_FOLDER,
)
from udec_sim.toolchain.setup import pinned
from udec_sim.toolchain.setup.steps import PACKAGES_STAMP, Step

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


def _link_into_checkout() -> None:
    """Make `.tools`, `.venv` and `build` of the checkout lead to where they really are."""
    for folder in (TOOLS_FOLDER, VENV_FOLDER, BUILD_FOLDER):
        link = PROJECT_ROOT / folder.name
        if link.is_symlink():
            if link.readlink() == folder:
                continue
            link.unlink()
        if link != folder:
            if folder == BUILD_FOLDER and link.is_dir():  # The user may keep results there.
                shutil.copytree(link, folder, symlinks=True, dirs_exist_ok=True)
            shutil.rmtree(link, ignore_errors=True)
            link.symlink_to(folder)


def _run_steps(steps: Sequence[Step], place: Path) -> None:
    # Each digest covers the steps before it, and the place: neither conda's programs nor an
    # editable install survive a move.
    digest = hashlib.sha256(os.fsencode(place))
    for index, step in enumerate(steps):
        digest.update(step.source.read_bytes())
        stamp = step.stamp
        done = stamp.exists() and stamp.read_text() == digest.hexdigest() and step.product.exists()
        if done:
            continue
        step.check()
        for outdated in steps[index:]:
            if outdated.stamp == PACKAGES_STAMP:
                outdated.stamp.write_text("")  # It still shows that `.venv` is ours.
            else:
                outdated.stamp.unlink(missing_ok=True)
        print(f"setup {index + 1}/{len(steps)}: installing {step.name}", file=sys.stderr)
        step.action()
        stamp.write_text(digest.hexdigest())


@contextmanager
def _alone_in(folder: Path) -> Iterator[None]:
    folder.mkdir(parents=True, exist_ok=True)
    lock = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield
    finally:
        os.close(lock)


def install(steps: Sequence[Step]) -> None:
    """Bring a checkout's installation up to date. A second caller waits for the first."""
    with _alone_in(STORAGE_ROOT):
        if has_own_venv():
            raise UdecError(f"{CHECKOUT_VENV} was not made by `make setup`; move it away")
        _link_into_checkout()
        TOOLS_FOLDER.mkdir(exist_ok=True)
        BUILD_FOLDER.mkdir(exist_ok=True)
        _run_steps(steps, PROJECT_ROOT)


def install_more(steps: Sequence[Step]) -> None:
    """Bring up to date what only some work needs, in a checkout that is set up."""
    with _alone_in(STORAGE_ROOT):
        _run_steps(steps, PROJECT_ROOT)


def install_simulators() -> Path:
    """`udec setup`: bring the pinned tools up to date, and return the folder of their programs."""
    if IS_CHECKOUT:
        # Its own Python is one of the tools.
        raise UdecError(f"this UDec is a checkout: run `make setup` in {PROJECT_ROOT}")
    try:
        with _alone_in(TOOLS_FOLDER):  # Several installations of the wheel may share these.
            _run_steps([pinned.TOOLS_STEP], TOOLS_FOLDER)
    except subprocess.CalledProcessError as error:
        raise UdecError(f"`{' '.join(error.cmd)}` failed; `udec setup` tries again") from None
    return TOOLS_PREFIX / "bin"
