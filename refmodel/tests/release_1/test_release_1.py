"""What the first release's docs show. Its stored files are tested beside their readers."""

import re
import shlex
from pathlib import Path

import pytest

from udec.cli.arguments import parse
from udec.support.shipped import EXAMPLES

HERE = Path(__file__).parent
SNIPPETS = dict(
    re.findall(r"## (\S+)\n\n```python\n(.*?)```", (HERE / "snippets.txt").read_text(), re.DOTALL)
)
SLOW = ("error-rates", "reconfiguration", "sweeps")


@pytest.mark.parametrize(
    "page", [pytest.param(page, marks=[pytest.mark.long] * (page in SLOW)) for page in SNIPPETS]
)
def test_its_python_prints_what_it_said(page, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(EXAMPLES)
    exec(SNIPPETS[page], {})
    said = re.findall(r"(?m)^print\(.*\)  # (.*)", SNIPPETS[page])
    assert capsys.readouterr().out.splitlines()[: len(said)] == said


def test_its_commands_are_understood():
    commands = [shlex.split(line) for line in (HERE / "commands.txt").read_text().splitlines()]
    assert [parse(words[1:]).run.__name__ for words in commands] == [c[1] for c in commands]
