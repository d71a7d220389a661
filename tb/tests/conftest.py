"""Fixtures that run `make sim` as a user does."""

import os
import re
import shutil
import subprocess
import xml.etree.ElementTree as ET
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from io import BytesIO, TextIOWrapper

import pytest

from udec_sim.simulate.session import simulate
from udec_sim.support.folders import PROJECT_ROOT, work_folder

# The options of a calling `make test` must not reach these runs.
NOT_INHERITED = {"MAKEFLAGS", "MAKELEVEL", "MAKEOVERRIDES", "MFLAGS", *simulate.options}


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def folder(self):
        return PROJECT_ROOT / re.search(r"and junit\.xml: (.*)", self.out)[1]

    @property
    def junit(self):
        return ET.parse(self.folder / "junit.xml").find("testsuite")

    def row(self, test):
        """One row of the closing table, by column."""
        rows = {line.split()[0]: line.split()[1:] for line in self.out.splitlines() if line}
        return dict(zip(rows["test"], rows[test], strict=True))

    def passed(self):
        assert self.status == 0, self.out + self.err
        assert self.row("total")["verdict"] == "passed"
        return self

    def failure(self):
        """The one failure that the run must have had: its summary and its labelled facts."""
        assert self.status != 0, self.out
        assert self.out.count("\nFAILED ") == 1, self.out + self.err
        assert self.row("total")["verdict"] == "FAILED"
        summary, *lines = self.out.split("\nFAILED ")[1].split("\n\n")[0].splitlines()[1:]
        facts = (line.strip().partition(" ") for line in lines)
        return {"summary": summary.strip()} | {k.rstrip(":"): v.strip() for k, _, v in facts}


@pytest.fixture(scope="session")
def shell():
    """Run a command line from the top of the checkout."""

    def run(line):
        result = subprocess.run(
            line,
            shell=True,
            cwd=PROJECT_ROOT,
            env={name: value for name, value in os.environ.items() if name not in NOT_INHERITED},
            capture_output=True,
            text=True,
            check=False,
        )
        return Run(result.returncode, result.stdout, result.stderr)

    return run


@pytest.fixture(scope="session")
def make_sim(tmp_path_factory):
    """Do what `make sim` does, but in this process, so that its simulators serve many tests.

    Its files are kept apart from the user's own runs.
    """

    def run(**variables):
        variables = {"OUT": tmp_path_factory.mktemp("sim"), **variables}
        words = [f"{name}={value}" for name, value in variables.items()]
        streams = out, err = [TextIOWrapper(BytesIO(), write_through=True) for _ in range(2)]
        with (
            chdir(PROJECT_ROOT),
            redirect_stdout(out),
            redirect_stderr(err),
        ):
            status = simulate.main(words)
        return Run(status, *(each.buffer.getvalue().decode() for each in streams))

    return run


@pytest.fixture
def edited_rtl(request):
    """Copy rtl/ and replace some text in one file of the copy."""

    def edit(name, old, new):
        # Compiled benches are kept by the RTL's path, so a fresh one each time would pile them up.
        folder = work_folder("edited rtl") / request.node.name
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(PROJECT_ROOT / "rtl", folder)
        text = (folder / name).read_text()
        assert text.count(old) == 1, f"rtl/{name} has changed: give this test another edit"
        (folder / name).write_text(text.replace(old, new))
        return folder

    return edit
