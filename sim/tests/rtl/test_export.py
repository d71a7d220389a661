"""`udec rtl`, and the two lists that come with the RTL."""

from pathlib import Path

import pytest
import yaml

from udec.builds import load_build
from udec.cli import main
from udec_sim.rtl.build_package import build_package
from udec_sim.rtl.files import RTL_FOLDER


@pytest.fixture
def listed(capsys):
    def run(*words):
        assert main(["rtl", *map(str, words)]) == 0
        return [Path(line) for line in capsys.readouterr().out.splitlines()]

    return run


@pytest.mark.parametrize("build", ["default", "small"])
def test_the_list_is_the_builds_package_and_then_every_other_file(listed, build):
    package, *others = listed("--build", build)
    assert package.read_text() == build_package(load_build(build))
    assert sorted(others) == sorted(p for p in RTL_FOLDER.rglob("*.sv") if p.name != package.name)


def test_a_copy_is_the_build_and_both_its_lists_name_its_files(listed, tmp_path):
    folder = tmp_path / "my rtl"
    copies = listed("--build", "small", "--out", folder)
    assert [p.read_text() for p in copies] == [p.read_text() for p in listed("--build", "small")]

    core = yaml.safe_load((folder / "udec.core").read_text())
    plain = (folder / "generated" / "files.txt").read_text().split()
    assert core["filesets"]["rtl"]["files"] == plain
    assert [folder / name for name in plain] == copies
    assert "Apache License" in (folder / "LICENSE").read_text()


@pytest.mark.parametrize("out", [".", "udec_top.sv"])
def test_nothing_is_overwritten(out, tmp_path, capsys):
    edited = tmp_path / "udec_top.sv"
    edited.write_text("mine")
    assert main(["rtl", "--out", str(tmp_path / out)]) == 2
    assert "exists already" in capsys.readouterr().err
    assert (list(tmp_path.iterdir()), edited.read_text()) == ([edited], "mine")
