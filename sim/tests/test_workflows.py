"""actionlint passes the GitHub workflows, and would not pass broken ones."""

import subprocess

import pytest

from udec_sim.folders import PROJECT_ROOT
from udec_sim.tools import require, tool_environment

FOLDER = PROJECT_ROOT / ".github" / "workflows"
each_workflow = pytest.mark.parametrize("name", ["gate.yml", "nightly.yml"])


def actionlint(path):
    require("actionlint")
    return subprocess.run(
        ["actionlint", path], env=tool_environment(), capture_output=True, text=True, check=False
    )


@each_workflow
def test_the_workflow_is_clean(name):
    result = actionlint(FOLDER / name)
    assert (result.returncode, result.stdout) == (0, "")


@each_workflow
@pytest.mark.parametrize(
    ("right", "wrong", "rule"),
    [
        ("timeout-minutes:", "timeout-minute:", "syntax-check"),
        ("github.ref", "github.reff", "expression"),
        ("retention-days:", "retention:", "action"),
        ("contents: read", "contents: reed", "permissions"),
    ],
)
def test_a_spoiled_copy_fails(name, right, wrong, rule, tmp_path):
    copy = tmp_path / name
    copy.write_text((FOLDER / name).read_text().replace(right, wrong))
    result = actionlint(copy)
    assert result.returncode == 1
    assert f"[{rule}]" in result.stdout
