"""Builds the packages, and makes virtual environments for them with no network."""

import os
import shlex
import subprocess
import sys
import sysconfig
import tarfile
import venv
from importlib import metadata
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from udec_sim.support.folders import PROJECT_ROOT

NOT_INHERITED = ("TOOLS", "PYTHONPATH", "PYTHONDONTWRITEBYTECODE", "NUMBA_CACHE_DIR")


def build(target, source, folder):
    command = [sys.executable, "-m", "hatchling", "build", "-t", target, "-d", folder]
    subprocess.run(command, cwd=source, check=True, capture_output=True)
    (package,) = folder.iterdir()
    return package


@pytest.fixture(scope="session")
def wheel(tmp_path_factory):
    """The wheel, built from the sdist, so that a file which either one lacks is missed."""
    folder = tmp_path_factory.mktemp("packages")
    with tarfile.open(build("sdist", PROJECT_ROOT, folder / "sdist")) as sdist:
        sdist.extractall(folder / "source", filter="data")
    (source,) = (folder / "source").iterdir()
    return build("wheel", source, folder / "wheel")


def needed_by(distribution, extras):
    """Yield what an installer would bring with a distribution, from this environment."""
    for requirement in map(Requirement, distribution.requires or ()):
        marker = requirement.marker
        if not marker or any(marker.evaluate({"extra": extra}) for extra in ("", *extras)):
            needed = metadata.distribution(requirement.name)
            yield needed
            yield from needed_by(needed, requirement.extras)


class User:
    """Has a new environment, a cache and a working folder. Two of the paths have a space."""

    def __init__(self, home, *, with_pip):
        self.venv, self.cache, self.folder = home / "my venv", home / "cache", home / "my work"
        venv.create(self.venv, symlinks=True, with_pip=with_pip)
        self.folder.mkdir()
        self.site = Path(sysconfig.get_path("purelib", "venv", {"base": self.venv}))

    def add_dependencies(self, *extras):
        """Link in the packages that the installed UDec asks for, and no others."""
        (udec,) = metadata.distributions(name="udec", path=[str(self.site)])
        for needed in {each.name: each for each in needed_by(udec, extras)}.values():
            for name in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
                if not (self.site / name).exists():
                    (self.site / name).symlink_to(needed.locate_file(name))

    def run(self, line, stdin="", programs=""):
        """Run a program of the environment, with only `programs` on PATH."""
        name, *words = shlex.split(line)
        environment = {key: value for key, value in os.environ.items() if key not in NOT_INHERITED}
        environment |= {"PATH": programs or str(self.folder), "XDG_CACHE_HOME": str(self.cache)}
        return subprocess.run(
            [self.venv / "bin" / name, *words],
            cwd=self.folder,
            env=environment,
            input=stdin,
            capture_output=True,
            text=True,
            check=False,
        )

    def output(self, line, **more):
        result = self.run(line, **more)
        assert result.returncode == 0, result.stdout + result.stderr
        return result.stdout


@pytest.fixture(scope="session")
def new_user(tmp_path_factory):
    return lambda with_pip=False: User(tmp_path_factory.mktemp("user"), with_pip=with_pip)
