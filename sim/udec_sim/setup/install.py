"""Installs the pinned tools and Python packages, doing only the steps that are out of date.

A step's stamp is removed before it starts and written after it ends, so an interrupted step is
simply done again; what it had downloaded is still in pip's, rattler's and uv's caches.
"""

import fcntl
import hashlib
import os
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from udec_sim.folders import (
    BUILD_FOLDER,
    PROJECT_ROOT,
    STORAGE_ROOT,
    TOOLS_FOLDER,
    TOOLS_PREFIX,
    VENV_FOLDER,
)

PINS = PROJECT_ROOT / "sim" / "pins"
UV = TOOLS_PREFIX / "bin" / "uv"
PYTHON = VENV_FOLDER / "bin" / "python"


class Step(NamedTuple):
    """Something to install, the file that says what, and a file that shows it is there."""

    name: str
    source: Path
    product: Path
    action: Callable[[], None]


def _run(*command: object, **environment: str) -> None:
    subprocess.run([str(word) for word in command], check=True, env=os.environ | environment)


def _install_tools() -> None:
    installer = TOOLS_FOLDER / "installer"
    for folder in (installer, TOOLS_PREFIX):
        shutil.rmtree(folder, ignore_errors=True)
    pip = (sys.executable, "-m", "pip", "install", "--quiet", "--require-hashes")
    _run(*pip, "--target", installer, "-r", PINS / "installer.txt", PIP_ROOT_USER_ACTION="ignore")
    script = Path(__file__).with_name("conda.py")
    _run(sys.executable, script, PINS / "tools.txt", TOOLS_PREFIX, PYTHONPATH=str(installer))
    shutil.rmtree(installer)
    # conda names its compilers after the target; users and scripts expect the short name.
    (compiler,) = (TOOLS_PREFIX / "bin").glob("*-conda-linux-gnu-g++")
    (TOOLS_PREFIX / "bin" / "g++").symlink_to(compiler.name)


def _install_packages() -> None:
    shutil.rmtree(VENV_FOLDER, ignore_errors=True)
    _run(UV, "venv", "--quiet", "--python", TOOLS_PREFIX / "bin" / "python", VENV_FOLDER)
    # Each test is a new process; with PYTHONDONTWRITEBYTECODE it would compile every import again.
    options = ("--quiet", "--require-hashes", "--compile-bytecode")
    _run(UV, "pip", "sync", *options, "--python", PYTHON, PINS / "python.txt")


def _install_project() -> None:
    pinned_only = ("--no-deps", "--no-build-isolation", "--reinstall")
    _run(UV, "pip", "install", "--quiet", "--python", PYTHON, *pinned_only, "-e", PROJECT_ROOT)


STEPS = (
    Step("Verilator, Icarus and Yosys", PINS / "tools.txt", UV, _install_tools),
    Step("the Python packages", PINS / "python.txt", PYTHON, _install_packages),
    Step("udec", PROJECT_ROOT / "pyproject.toml", PYTHON.with_name("udec"), _install_project),
)


def _link_into_checkout() -> None:
    """Make `.tools`, `.venv` and `build` of the checkout lead to where they really are."""
    for folder in (TOOLS_FOLDER, VENV_FOLDER, BUILD_FOLDER):
        link = PROJECT_ROOT / folder.name
        if link.is_symlink():
            if link.readlink() == folder:
                continue
            link.unlink()
        if link != folder:
            shutil.rmtree(link, ignore_errors=True)
            link.symlink_to(folder)


def _run_steps() -> None:
    # Each digest covers the steps before it, and the checkout's place: neither conda's programs
    # nor an editable install survive a move.
    digest = hashlib.sha256(os.fsencode(PROJECT_ROOT))
    for number, step in enumerate(STEPS, start=1):
        digest.update(step.source.read_bytes())
        stamp = TOOLS_FOLDER / f"step-{number}.done"
        done = stamp.exists() and stamp.read_text() == digest.hexdigest() and step.product.exists()
        if done:
            continue
        for later in range(number, len(STEPS) + 1):
            stamp.with_name(f"step-{later}.done").unlink(missing_ok=True)
        print(f"setup {number}/{len(STEPS)}: installing {step.name}", file=sys.stderr)
        step.action()
        stamp.write_text(digest.hexdigest())


def install() -> None:
    """Bring the installation up to date. A second caller waits for the first."""
    STORAGE_ROOT.mkdir(parents=True, exist_ok=True)
    lock = os.open(STORAGE_ROOT, os.O_RDONLY)
    try:
        fcntl.flock(lock, fcntl.LOCK_EX)
        _link_into_checkout()
        TOOLS_FOLDER.mkdir(exist_ok=True)
        BUILD_FOLDER.mkdir(exist_ok=True)
        _run_steps()
    finally:
        os.close(lock)
