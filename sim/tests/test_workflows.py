"""actionlint passes the GitHub workflows, and would not pass broken ones."""

import re
import subprocess
from urllib.parse import urlparse

import pytest

from udec_sim.support.folders import PROJECT_ROOT
from udec_sim.toolchain.tools import require, tool_environment

FOLDER = PROJECT_ROOT / ".github" / "workflows"
each_workflow = pytest.mark.parametrize("name", ["gate.yml", "nightly.yml"])
# The first major version of each action that runs on Node 24. GitHub has retired Node 20.
ON_NODE_24 = {"checkout": 5, "cache/restore": 5, "cache/save": 5, "upload-artifact": 6}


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
def test_every_action_runs_on_node_24(name):
    used = re.findall(r"uses: actions/(\S+)@v(\d+)", (FOLDER / name).read_text())
    assert used
    assert [action for action, major in used if int(major) < ON_NODE_24[action]] == []


@pytest.mark.parametrize("file", [FOLDER / "nightly.yml", PROJECT_ROOT / "docs" / "install.md"])
def test_a_git_url_has_the_host_that_pip_23_needs(file):
    (url,) = re.findall(r'pip install "udec\S* @ ([^"$]+)', file.read_text())
    assert urlparse(url).netloc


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
