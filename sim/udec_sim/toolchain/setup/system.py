"""The set-up of TOOLS=system: only the Python packages, on the user's own Python."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.folders import PINS, PROJECT_ROOT, VENV_FOLDER
from udec_sim.toolchain.setup.steps import PYTHON, python_steps, run

# What `make pins` solves for.
OLDEST_PYTHON = (3, 11)

# Resolved, because this process may have been started from the `.venv` that it is to replace.
_OWN_PYTHON = Path(sys.executable).resolve()
_PIP_INSTALL = (PYTHON, "-m", "pip", "install", "--quiet", "--disable-pip-version-check")


def _unfit(problem: str) -> UdecError:
    return UdecError(
        f"Python at {_OWN_PYTHON} {problem}; "
        "name another with PYTHON=, or use the pinned tools with TOOLS=pinned"
    )


def _check_python() -> None:
    if sys.version_info < OLDEST_PYTHON:
        found, oldest = (".".join(map(str, each)) for each in (sys.version_info[:3], OLDEST_PYTHON))
        raise _unfit(f"is too old: it is version {found}, and UDec needs {oldest} or later")
    if find_spec("ensurepip") is None:
        raise _unfit("cannot make a virtual environment without ensurepip (Debian: python3-venv)")


def _install_packages() -> None:
    shutil.rmtree(VENV_FOLDER, ignore_errors=True)
    run(_OWN_PYTHON, "-m", "venv", VENV_FOLDER)
    run(*_PIP_INSTALL, "--require-hashes", "--no-deps", "-r", PINS / "python.txt")
    search = subprocess.run([PYTHON, "-m", "find_libpython"], capture_output=True, check=False)
    if search.returncode:
        raise _unfit("has no shared libpython, which cocotb loads (Debian: libpython3-dev)")


def _install_project() -> None:
    run(*_PIP_INSTALL, "--no-deps", "--no-build-isolation", "-e", PROJECT_ROOT)


STEPS = python_steps(_install_packages, _install_project, check=_check_python)
