"""What `make sim` makes of its variables, short of running a simulator."""

import shlex
import sys

import pytest

from udec.errors import UdecError
from udec_sim.simulate.request import Request
from udec_sim.simulate.selection import select
from udec_tb.base.settings import RunSettings

OWN_TEST = """
import pyuvm
from udec_tb.core.test import CoreTest

@pyuvm.test()
class {}(CoreTest):
    pass
"""


def names(tests, **settings):
    return [entry.name for entry in select(tests, RunSettings(**settings))]


@pytest.fixture
def own_file(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", [*sys.path])

    def write(name, test="Mine"):
        file = tmp_path / name
        file.parent.mkdir(exist_ok=True)
        file.write_text(OWN_TEST.format(test))
        return file

    yield write
    sys.modules.pop("mine", None)


def test_long_tests_run_only_when_asked_for():
    assert "AllSizes" not in names("")
    assert {"AllSizes", *names("")} <= set(names("all"))


def test_names_may_be_repeated_and_in_any_case():
    assert names("kernel, Standards,KERNEL") == ["Kernel", "Standards"]


def test_a_code_alone_selects_the_test_that_decodes_it():
    assert names("", code_names=("lte-turbo-40",)) == ["Standards"]


def test_a_file_may_lie_in_a_folder_with_py_in_its_name(own_file):
    file = own_file(".pyenv/mine.py")
    assert names(f"{file}") == names(f"{file}:mine") == ["Mine"]


def test_two_tests_of_one_name_are_refused_rather_than_one_dropped(own_file):
    with pytest.raises(UdecError, match="two tests are called Kernel"):
        names(f"Kernel,{own_file('mine.py', 'Kernel')}")


def test_a_file_that_python_would_take_for_another_module_is_refused(own_file):
    with pytest.raises(UdecError, match=r"rename .*random\.py"):
        names(str(own_file("random.py")))


@pytest.mark.parametrize(
    ("variable", "value"),
    [("SEED", "-1"), ("FRAME", "x"), ("JOBS", "1.5"), ("WAVES", "yes"), ("RTL", "docs")],
)
def test_a_bad_value_is_refused_by_the_name_of_its_variable(variable, value):
    with pytest.raises(UdecError, match=variable):
        Request.from_variables({variable: value})


def test_a_replay_keeps_all_that_decides_the_stimulus(tmp_path):
    build = tmp_path / "my build.toml"
    build.write_text("version = 1\nasips = 4\n")
    given = {"BUILD": str(build), "CODE": "lte-turbo-40", "DEPTH": "quick", "SEED": "random"}
    request = Request.from_variables(given)
    words = shlex.split(request.replay_command("Standards", 0))[2:]
    replay = Request.from_variables(dict(word.split("=") for word in words))
    assert (replay.settings, replay.model.waves) == (request.settings, True)
