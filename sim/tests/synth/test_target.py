"""`make synth` refuses bad options before it starts any work."""

import re
from pathlib import Path

import pytest

from udec.errors import UdecError
from udec_sim.implement.synth import target
from udec_sim.implement.synth.target import synth


@pytest.mark.parametrize(
    ("word", "complaint"),
    [
        ("BUILD=nothing", "unknown build 'nothing'"),
        ("BUILD=missing.toml", "missing.toml"),
        ("BIULD=small", "unknown variable BIULD"),
        ("TABLE=multiplexers,shareing", "unknown TABLE=shareing"),
        ("TABLE=,", "TABLE names no table"),
        ("LIBRARY=missing.lib", "cannot read missing.lib"),
        ("TABLE=sharing JSON=area.json", "add that to TABLE"),
        ("TABLE=blocks JSON=missing/area.json", "a folder that exists"),
    ],
)
def test_bad_options(word, complaint, capsys):
    assert synth.main(word.split()) == 2
    printed = capsys.readouterr()
    assert complaint in printed.err
    assert "Build" not in printed.out


def test_a_table_without_its_library_is_refused_if_asked_for_and_otherwise_named(
    monkeypatch, capsys
):
    monkeypatch.setattr(target, "OPEN_LIBRARY", Path("absent.lib"))
    monkeypatch.setattr(target, "_in_gates", lambda name, *_: f"<{name}>")
    with pytest.raises(UdecError, match=r"table frames, install .* or give LIBRARY="):
        synth.run({"TABLE": "blocks,frames"})
    assert synth.run({})
    out = capsys.readouterr().out
    assert re.findall(r"table (\w+) is left out", out) == ["timing", "frames"]
    assert re.findall(r"<(\w+)>", out) == ["blocks", "sharing", "multiplexers"]


def test_a_code_that_the_build_lacks_is_refused_before_synthesis(library):
    with pytest.raises(UdecError, match="small"):
        synth.run({"BUILD": "small", "LIBRARY": str(library.path), "CODE": "wimax-ctc-480"})
