"""Choosing the tools and checking their versions, with scripts that stand in for them."""

import re

import pytest

from udec.errors import UdecError
from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain import tools
from udec_sim.toolchain.tools import require, tool_environment, tool_identity
from udec_sim.toolchain.versions import PROGRAMS

NEW_VERILATOR = "Verilator 5.052 2026-09-05 rev v5.052"


def put_program(folder, name, says=""):
    folder.mkdir(exist_ok=True)
    path = folder / name
    path.write_text(f"#!/bin/sh\necho '{says}'\n")
    path.chmod(0o755)
    return path


def refusal(*programs):
    with pytest.raises(UdecError) as caught:
        require(*programs)
    assert "\n" not in str(caught.value)
    return str(caught.value)


@pytest.fixture
def own(tmp_path, monkeypatch):
    """The only folder on the PATH of a user who chose TOOLS=system."""
    monkeypatch.setenv("TOOLS", "system")
    monkeypatch.setenv("PATH", str(tmp_path / "own"))
    monkeypatch.delenv("OBJCACHE", raising=False)
    return tmp_path / "own"


@pytest.fixture
def pinned(own, monkeypatch):
    """The folder of the pinned programs, for the same user with TOOLS empty."""
    monkeypatch.setenv("TOOLS", "")
    monkeypatch.setattr(tools, "TOOLS_PREFIX", own.parent)
    return put_program(own.parent / "bin", "ccache").parent


@pytest.mark.parametrize(
    ("name", "says", "version"),
    [
        ("verilator", "Verilator 5.006 2023-01-22 rev (Debian 5.006-3)", "5.006"),
        ("verilator", "perl: warning: Setting locale failed.\nVerilator 4.228", "4.228"),
        ("iverilog", "Icarus Verilog version 11.0 (stable) ()", "11.0"),
        ("vvp", "Icarus Verilog runtime version 12.0 (stable) ()", "12.0"),
        ("yosys", "Yosys 0.9 (git sha1 1979e0b)", "0.9"),  # Older than 0.10, though not as text.
        ("actionlint", "v1.6.27", "1.6.27"),
        ("make", "GNU Make 3.81", "3.81"),
        ("g++", "9.4.0", "9.4.0"),
    ],
)
def test_an_old_program_is_refused_with_all_that_the_user_needs(own, name, says, version):
    path = put_program(own, name, says)
    message = refusal(name)
    assert message.startswith(f"{name} at {path} is too old: it is version {version},")
    assert f"needs {PROGRAMS[name].oldest} or later" in message
    assert "TOOLS=pinned" in message


@pytest.mark.parametrize("version", [PROGRAMS["yosys"].oldest, "0.100+12", "1.0"])
def test_the_oldest_version_and_later_ones_are_accepted(own, version):
    put_program(own, "yosys", f"Yosys {version} (git sha1 0000000)")
    require("yosys")


def test_one_simulator_is_enough(own):
    put_program(own, "verilator", NEW_VERILATOR)
    require("verilator")
    assert tool_environment()["PATH"] == str(own)
    assert refusal("verilator", "iverilog").startswith("iverilog is not on PATH: install 13.0")


def test_a_broken_program_is_quoted(own):
    put_program(own, "verilator", "cannot find verilator_bin\nsee the manual")
    assert "(it says 'cannot find verilator_bin')" in refusal("verilator")
    put_program(own, "yosys").write_bytes(b"\0 for another processor")
    assert "(it says 'Exec format error')" in refusal("yosys")


def test_the_identity_has_the_real_path_and_the_version(own, tmp_path):
    installed = put_program(tmp_path / "release", "verilator", NEW_VERILATOR)
    own.mkdir()
    (own / "verilator").symlink_to(installed)
    assert tool_identity("verilator") == f"{installed}: {NEW_VERILATOR}"


def test_ccache_is_used_only_if_the_user_has_it(own):
    assert tool_environment()["OBJCACHE"] == ""
    put_program(own, "ccache")
    assert tool_environment()["OBJCACHE"] == "ccache"


@pytest.mark.usefixtures("pinned")
@pytest.mark.parametrize(("choice", "root"), [("system", "/opt/verilator"), ("pinned", None)])
def test_verilator_root_is_for_the_users_own_verilator_only(choice, root, monkeypatch):
    monkeypatch.setenv("TOOLS", choice)
    monkeypatch.setenv("VERILATOR_ROOT", "/opt/verilator")
    monkeypatch.setenv("MAKEFLAGS", "BUILD=small")
    assert tool_environment().get("VERILATOR_ROOT") == root
    assert "MAKEFLAGS" not in tool_environment()


def test_the_users_program_does_not_stand_in_for_a_pinned_one(own, pinned):
    put_program(own, "verilator", NEW_VERILATOR)
    assert "run `make setup`" in refusal("verilator")
    put_program(pinned, "verilator")
    require("verilator")
    assert tool_environment()["PATH"] == f"{pinned}:{own}"


def test_a_misspelt_choice_is_refused(monkeypatch):
    monkeypatch.setenv("TOOLS", "own")
    assert refusal("make") == "TOOLS must be pinned or system, not 'own'"


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_real_program_tells_a_version_that_is_accepted(name, monkeypatch):
    monkeypatch.setenv("PATH", tool_environment()["PATH"])
    monkeypatch.setenv("TOOLS", "system")
    require(name)


def test_the_manual_gives_the_oldest_versions():
    page = (PROJECT_ROOT / "docs" / "install.md").read_text()
    rows = re.findall(r"^\| (`.*?`) \| ([\d.]+) \|", page, re.MULTILINE)
    listed = {name: oldest for names, oldest in rows for name in re.findall(r"`(.+?)`", names)}
    assert listed == {name: program.oldest for name, program in PROGRAMS.items()}
