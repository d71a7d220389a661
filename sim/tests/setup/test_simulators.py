"""`udec setup`, with a step that installs nothing."""

import subprocess

import pytest

from udec.cli import main
from udec_sim.toolchain import tools
from udec_sim.toolchain.setup import install, pinned


@pytest.fixture
def attempts(tmp_path, monkeypatch):
    """Be an installed UDec. Each attempt to install takes the next error from this list."""
    errors = []
    product, stamp = tmp_path / "product", tmp_path / "stamp"

    def act():
        product.touch()
        if error := errors.pop(0):
            raise error

    step = pinned.TOOLS_STEP._replace(product=product, stamp=stamp, action=act)
    monkeypatch.setattr(pinned, "TOOLS_STEP", step)
    monkeypatch.setattr(install, "TOOLS_FOLDER", tmp_path)
    monkeypatch.setattr(tools, "TOOLS_STAMP", stamp)
    for module in (install, tools):
        monkeypatch.setattr(module, "IS_CHECKOUT", False)
    monkeypatch.delenv("TOOLS", raising=False)
    return errors


def test_it_installs_once_and_then_its_tools_are_the_default(attempts, monkeypatch):
    attempts.append(None)
    assert tools.uses_system_tools()
    assert [main(["setup"]), main(["setup"])] == [0, 0]
    assert not tools.uses_system_tools()
    monkeypatch.setenv("TOOLS", "system")
    assert tools.uses_system_tools()


def test_half_installed_tools_are_not_used_and_are_installed_again(attempts, capsys):
    attempts += [subprocess.CalledProcessError(1, ["pip"]), None]
    assert main(["setup"]) == 2
    assert capsys.readouterr().err.endswith("udec: `pip` failed; `udec setup` tries again\n")
    assert tools.uses_system_tools()
    assert (main(["setup"]), attempts) == (0, [])


def test_a_checkout_is_sent_to_make(capsys):
    assert main(["setup"]) == 2
    assert "run `make setup`" in capsys.readouterr().err
