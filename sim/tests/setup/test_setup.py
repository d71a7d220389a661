"""The logic of `make setup` and `make clean`, on a copy whose steps install nothing."""

import importlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from types import SimpleNamespace

import pytest

from udec_sim.support.folders import PROJECT_ROOT, is_plain

STEPS = ["tools.txt", "python.txt", "pyproject.toml"]
MODULES = [
    *(
        "udec_sim",
        "udec_sim.support",
        "udec_sim.toolchain",
        "udec_sim.support.folders",
        "udec_sim.toolchain.tools",
        "udec_sim.toolchain.setup",
    ),
    *(f"udec_sim.toolchain.setup.{name}" for name in ("__main__", "install", "pinned")),
    *(f"udec_sim.toolchain.setup.{name}" for name in ("steps", "system")),
]


class Checkout:
    """A copy of what set-up needs. Its modules are imported afresh, as they fix their paths."""

    def __init__(self, root):
        self.root = root
        for part in ("sim/udec_sim", "sim/pins"):
            shutil.copytree(PROJECT_ROOT / part, root / part)
        shutil.copy(PROJECT_ROOT / "pyproject.toml", root)

    def run(self, action="install", fail_in=None, error=KeyboardInterrupt, tools="", python=None):
        """Return the steps that were started, and the message or status of the exit if any."""
        result = SimpleNamespace(steps=[], message=None)

        def stand_in(step):
            def act():
                result.steps.append(step.source.name)
                step.product.parent.mkdir(parents=True, exist_ok=True)
                step.product.touch()
                if step.source.name == fail_in:
                    raise error

            return step._replace(action=act)

        with pytest.MonkeyPatch.context() as patch:
            for name in MODULES:
                patch.setitem(sys.modules, name, None)
                del sys.modules[name]
            patch.syspath_prepend(self.root / "sim")
            patch.setattr(sys, "argv", ["setup", action])
            patch.setenv("TOOLS", tools)
            main = importlib.import_module("udec_sim.toolchain.setup.__main__")
            assert self.root.samefile(main.PROJECT_ROOT)
            for recipe in (main.pinned, main.system):
                recipe.STEPS = tuple(map(stand_in, recipe.STEPS))
            if python:
                patch.setattr(sys, "version_info", python)
            try:
                main.main()
            except SystemExit as stop:
                result.message = stop.code
        return result


@pytest.fixture(params=["plain", "with space"])
def checkout(request, tmp_path_factory, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    return Checkout(tmp_path_factory.mktemp("home") / request.param)


def test_a_second_run_does_nothing(checkout):
    assert checkout.run().steps == STEPS
    assert checkout.run().steps == []


def test_the_tools_lie_on_a_path_without_a_space(checkout):
    checkout.run()
    for name in (".tools", ".venv", "build"):
        assert is_plain((checkout.root / name).resolve(strict=True))


@pytest.mark.parametrize("error", [KeyboardInterrupt, subprocess.CalledProcessError(1, ["uv"])])
@pytest.mark.parametrize("step", range(3))
def test_it_resumes_with_the_step_that_did_not_finish(checkout, step, error):
    assert "`make setup` resumes" in checkout.run(fail_in=STEPS[step], error=error).message
    assert checkout.run().steps == STEPS[step:]


@pytest.mark.parametrize("step", range(3))
def test_a_changed_pin_repeats_its_step_and_the_later_ones(checkout, step):
    checkout.run()
    (source,) = checkout.root.rglob(STEPS[step])
    source.write_text(source.read_text() + "# changed\n")
    assert checkout.run().steps == STEPS[step:]


def test_a_deleted_environment_is_installed_again(checkout):
    checkout.run()
    shutil.rmtree((checkout.root / ".venv").resolve())
    assert checkout.run().steps == STEPS[1:]


def test_a_moved_checkout_is_installed_again(checkout):
    checkout.run()
    checkout.root = checkout.root.rename(checkout.root.with_name("moved"))
    assert checkout.run().steps == STEPS
    assert not (checkout.root / ".venv").is_symlink()


@pytest.mark.parametrize(("action", "redone"), [("clean", []), ("distclean", STEPS)])
def test_only_distclean_removes_the_tools(checkout, action, redone):
    checkout.run()
    output = (checkout.root / "build").resolve() / "output"
    output.touch()
    checkout.run(action)
    assert not output.exists()
    assert "build" not in [path.name for path in checkout.root.iterdir()]
    assert checkout.run().steps == redone


@pytest.mark.parametrize("action", ["install", "distclean"])
def test_the_users_own_environment_stays(checkout, action, capsys):
    settings = checkout.root / ".venv" / "pyvenv.cfg"
    settings.parent.mkdir()
    settings.write_text("home = /usr/bin\n")
    assert checkout.run(action).steps == []
    assert settings.read_text() == "home = /usr/bin\n"
    assert ("not made by `make setup`" in capsys.readouterr().err) == (action == "install")


@pytest.mark.parametrize("checkout", ["plain"], indirect=True)
@pytest.mark.parametrize(("age", "steps"), [(-60, STEPS), (60, [])])
def test_an_environment_is_the_users_if_it_is_newer_than_setup(checkout, age, steps):
    checkout.run(tools="system")
    settings = checkout.root / ".venv" / "pyvenv.cfg"
    settings.write_text("home = /usr/bin\n")
    os.utime(settings, (settings.stat().st_mtime + age,) * 2)
    assert checkout.run().steps == steps


@pytest.mark.parametrize("checkout", ["with space"], indirect=True)
@pytest.mark.parametrize("home", [os.devnull, None])
def test_a_user_with_no_home_gets_the_temporary_folder(checkout, home, tmp_path, monkeypatch):
    monkeypatch.delenv("XDG_CACHE_HOME")
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    monkeypatch.setattr(os.path, "expanduser", lambda path: path.replace("~", home or "~"))
    assert checkout.run().steps == STEPS
    assert (checkout.root / "build").resolve().is_relative_to(tmp_path)


def test_results_in_build_outlast_setup(checkout):
    results = checkout.root / "build" / "results"
    results.parent.mkdir()
    results.write_text("mine")
    checkout.run()
    assert results.read_text() == "mine"


def test_system_tools_need_only_the_python_environment(checkout):
    assert checkout.run(tools="system").steps == STEPS[1:]
    assert checkout.run(tools="system").steps == []
    assert checkout.run(tools="pinned").steps == STEPS


def test_a_switch_makes_the_environment_again_and_keeps_the_pinned_tools(checkout):
    checkout.run()
    assert checkout.run(tools="system").steps == STEPS[1:]
    assert checkout.run().steps == STEPS[1:]


def test_an_interrupted_switch_leaves_no_environment_that_passes_for_whole(checkout):
    checkout.run()
    checkout.run(tools="system", fail_in="python.txt")
    assert checkout.run().steps == STEPS[1:]


def test_an_old_python_is_refused_before_anything_is_removed(checkout, capsys):
    checkout.run()
    assert checkout.run(tools="system", python=(3, 10, 4)).message == 2
    assert "is too old: it is version 3.10.4" in capsys.readouterr().err
    assert checkout.run().steps == []


def test_the_python_that_starts_make_does_not_matter_once_the_environment_is_made(checkout):
    checkout.run(tools="system")
    assert checkout.run(tools="system", python=(3, 10, 4)).message is None


def test_a_misspelt_choice_is_refused(checkout, capsys):
    result = checkout.run(tools="sytsem")
    assert (result.steps, result.message) == ([], 2)
    assert capsys.readouterr().err == "make setup: TOOLS must be pinned or system, not 'sytsem'\n"


def test_it_loads_with_the_standard_library_alone():
    command = [sys.executable, "-S", "-m", "udec_sim.toolchain.setup", "--help"]
    (path,) = re.findall(r"BOOTSTRAP := PYTHONPATH=(\S+)", (PROJECT_ROOT / "Makefile").read_text())
    subprocess.run(command, cwd=PROJECT_ROOT, env={"PYTHONPATH": path}, check=True)
