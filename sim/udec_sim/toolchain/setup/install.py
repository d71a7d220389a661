"""Runs those steps of the set-up that are out of date.

A step's stamp is removed before it starts and written after it ends, so an interrupted step is
simply done again; what it had downloaded is still in pip's, rattler's and uv's caches.
"""

import fcntl
import hashlib
import os
import shutil
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from udec_sim.support.folders import (
    BUILD_FOLDER,
    PROJECT_ROOT,
    STORAGE_ROOT,
    TOOLS_FOLDER,
    VENV_FOLDER,
)
from udec_sim.toolchain.setup.ownership import CHECKOUT_VENV, has_own_venv
from udec_sim.toolchain.setup.steps import PACKAGES_STAMP, SetupError, Step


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
            raise SetupError(f"{CHECKOUT_VENV} was not made by `make setup`; move it away")
        _link_into_checkout()
        TOOLS_FOLDER.mkdir(exist_ok=True)
        BUILD_FOLDER.mkdir(exist_ok=True)
        _run_steps(steps, PROJECT_ROOT)


def install_tools(step: Step) -> None:
    """Do the same for the tools alone, which several installations of the wheel may share."""
    with _alone_in(TOOLS_FOLDER):
        _run_steps([step], TOOLS_FOLDER)
