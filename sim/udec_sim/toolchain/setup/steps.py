"""What a step of the set-up is, and what the steps of TOOLS=pinned and TOOLS=system share."""

import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from udec_sim.support.folders import PINS, PROJECT_ROOT, TOOLS_FOLDER, VENV_FOLDER

PYTHON = VENV_FOLDER / "bin" / "python"
PACKAGES_STAMP = TOOLS_FOLDER / "step-2.done"

Action = Callable[[], None]


class Step(NamedTuple):
    """Something to install.

    Attributes:
        source: The file that says what.
        product: A file that shows it is there.
        stamp: The record that it was finished, and from which sources.
        check: Raises `UdecError` if the action cannot work, before anything is removed for it.
    """

    name: str
    source: Path
    product: Path
    stamp: Path
    action: Action
    check: Action = lambda: None


def python_steps(
    install_packages: Action, install_project: Action, check: Action = lambda: None
) -> tuple[Step, Step]:
    """Return the steps that fill `.venv`.

    Both choices of TOOLS write the same stamps, with different digests. So each finds the other's
    environment out of date, and replaces it.
    """
    packages = Step(
        name="the Python packages",
        source=PINS / "python.txt",
        product=PYTHON,
        stamp=PACKAGES_STAMP,
        action=install_packages,
        check=check,
    )
    project = Step(
        name="udec",
        source=PROJECT_ROOT / "pyproject.toml",
        product=PYTHON.with_name("udec"),
        stamp=TOOLS_FOLDER / "step-3.done",
        action=install_project,
    )
    return packages, project


def run(*command: object, **environment: str) -> None:
    """Run an installer, with more variables in its environment."""
    subprocess.run([str(word) for word in command], check=True, env=os.environ | environment)
