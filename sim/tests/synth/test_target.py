"""`make synth` refuses bad options before it starts any work."""

import sys

import pytest

from udec_sim.synth.__main__ import VARIABLES, synth
from udec_sim.variables import run_target


@pytest.mark.parametrize(
    ("word", "complaint"),
    [
        ("BUILD=tiny", "unknown build 'tiny'"),
        ("BUILD=missing.toml", "missing.toml"),
        ("BIULD=small", "unknown variable BIULD"),
        ("TABLE=multiplexers,shareing", "unknown TABLE=shareing"),
        ("TABLE=,", "TABLE names no table"),
    ],
)
def test_bad_options(word, complaint, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["synth", word])
    assert run_target("synth", VARIABLES, synth) == 2
    printed = capsys.readouterr()
    assert complaint in printed.err
    assert not printed.out
