"""The set-up of TOOLS=pinned: conda-forge's tools and Python, then the Python packages."""

import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.folders import (
    PINS,
    PROJECT_ROOT,
    TOOLS_FOLDER,
    TOOLS_PREFIX,
    TOOLS_STAMP,
    VENV_FOLDER,
)
from udec_sim.toolchain.setup.steps import PYTHON, Step, python_steps, run

UV = TOOLS_PREFIX / "bin" / "uv"


def _pip_install() -> tuple[str, ...]:
    if find_spec("pip"):
        return (sys.executable, "-m", "pip", "install")
    # The environments that uv makes have no pip.
    if uv := shutil.which("uv") or shutil.which(UV):
        return (uv, "pip", "install", "--python", sys.executable)
    raise UdecError(f"Python at {sys.executable} has no pip: run it with `-m ensurepip`")


def install_from_pypi(requirements: Path, folder: Path) -> None:
    """Replace a folder with these hashed packages."""
    shutil.rmtree(folder, ignore_errors=True)
    pip = (*_pip_install(), "--quiet", "--require-hashes")
    run(*pip, "--target", folder, "-r", requirements, PIP_ROOT_USER_ACTION="ignore")


def install_from_conda(specifications: Path, prefix: Path) -> None:
    """Replace a folder with these packages of conda-forge."""
    installer = TOOLS_FOLDER / "installer"
    shutil.rmtree(prefix, ignore_errors=True)
    install_from_pypi(PINS / "installer.txt", installer)
    script = Path(__file__).with_name("conda.py")
    run(sys.executable, script, specifications, prefix, PYTHONPATH=str(installer))
    shutil.rmtree(installer)


def _install_tools() -> None:
    install_from_conda(PINS / "tools.txt", TOOLS_PREFIX)
    # conda names its compilers after the target; users and scripts expect the short name.
    (compiler,) = (TOOLS_PREFIX / "bin").glob("*-conda-linux-gnu-g++")
    (TOOLS_PREFIX / "bin" / "g++").symlink_to(compiler.name)


def _install_packages() -> None:
    shutil.rmtree(VENV_FOLDER, ignore_errors=True)
    run(UV, "venv", "--quiet", "--python", TOOLS_PREFIX / "bin" / "python", VENV_FOLDER)
    # Each test is a new process; with PYTHONDONTWRITEBYTECODE it would compile every import again.
    options = ("--quiet", "--require-hashes", "--compile-bytecode")
    run(UV, "pip", "sync", *options, "--python", PYTHON, PINS / "python.txt")


def _install_project() -> None:
    pinned_only = ("--no-deps", "--no-build-isolation", "--reinstall")
    run(UV, "pip", "install", "--quiet", "--python", PYTHON, *pinned_only, "-e", PROJECT_ROOT)


TOOLS_STEP = Step(
    name="Verilator, Icarus and Yosys",
    source=PINS / "tools.txt",
    product=UV,
    stamp=TOOLS_STAMP,
    action=_install_tools,
)
STEPS = (TOOLS_STEP, *python_steps(_install_packages, _install_project))
