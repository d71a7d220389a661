"""Every command of the tools reads its options in one way."""

from pkgutil import resolve_name

import pytest

from udec_sim.__main__ import TARGETS
from udec_sim.support.command import Option, command, positive, switch

OPTIONS = {
    "COUNT": Option("how many", "3", positive),
    "KEEP_GOING": Option("or not", "0", switch),
    "TABLE": Option("which", choices=("a", "b"), is_list=True),
    "OUT": Option("where"),
}
USUAL = {"count": 3, "keep_going": False, "table": [], "out": ""}


def run(line):
    values = {}
    status = command("make it", **OPTIONS)(lambda **given: not values.update(given)).main(
        line.split()
    )
    return status, values


@pytest.mark.parametrize(
    "line",
    [
        "COUNT=5 KEEP_GOING=1 TABLE=b,a OUT=x=y",
        "--count 5 --keep-going --table b --table a OUT=x=y",
    ],
)
def test_a_variable_and_a_flag_are_the_same(line):
    assert run(line) == (0, {"count": 5, "keep_going": True, "table": ["b", "a"], "out": "x=y"})


def test_an_empty_variable_is_not_given():
    assert run("COUNT= TABLE= OTHER=") == (0, USUAL)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("CONUT=5", "unknown variable CONUT (did you mean COUNT?)"),
        ("a", "unknown variable a"),
        ("--count 0", "COUNT must be a whole number, 1 or more"),
        ("TABLE=a,c", "unknown TABLE=c"),
    ],
)
def test_bad_input_gets_one_line_and_no_work(line, message, capsys):
    assert run(line) == (2, {})
    (said,) = capsys.readouterr().err.splitlines()
    assert said.startswith(f"make it: {message}")


@pytest.mark.parametrize("target", TARGETS)
def test_each_target_refuses_a_misspelt_variable(target):
    assert resolve_name(TARGETS[target]).main(["BIULD=small"]) == 2
