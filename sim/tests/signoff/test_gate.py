"""What the gate and the regression are made of."""

import os
import re
import subprocess
import tomllib
from itertools import product

import pytest

from udec.builds import build_names
from udec_sim.signoff import gate
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.job_list import GATE_LIST, read_list
from udec_sim.signoff.regress import regression
from udec_sim.simulate.simulators import SIMULATORS
from udec_sim.support.folders import PROJECT_ROOT


def test_the_seed_follows_the_commit_or_else_the_rtl(tmp_path):
    def git(*words):
        environment = {key: value for key, value in os.environ.items() if key[:4] != "GIT_"}
        command = ["git", "-c", "user.name=a", "-c", "user.email=a@example.org", *words]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)

    def seed_with(text):
        (tmp_path / "rtl" / "a.sv").write_text(text)
        return gate.commit_seed(tmp_path)

    (tmp_path / "rtl").mkdir()
    assert seed_with("a") == seed_with("a") != seed_with("b")
    git("init")
    git("commit", "--allow-empty", "-m", "first")
    first = seed_with("a")
    assert seed_with("b") == first
    git("commit", "--allow-empty", "-m", "second")
    assert seed_with("b") != first


def jobs_of_the_gate(folder, seed):
    return [job for _, job in gate.gate_jobs(Campaign(folder), seed, read_list(GATE_LIST))]


def test_the_gate_has_both_simulators_on_both_builds_and_with_both_seeds(tmp_path):
    titles = {job.title for job in jobs_of_the_gate(tmp_path, 77)}
    for simulator, run in product(
        SIMULATORS, ("default-seed-1", "small-seed-1", "default-seed-77")
    ):
        assert any(title.endswith(f"({simulator}-{run})") for title in titles)
    assert {"lint (checks)", *(f"baseline (harness-{build})" for build in gate.BUILDS)} <= titles


@pytest.mark.parametrize("seeds", [[1], [5, 6], range(1, 7), range(20)])
def test_the_regression_uses_every_seed_and_build_and_no_folder_twice(tmp_path, seeds):
    jobs = list(regression(Campaign(tmp_path), seeds, vectors=""))
    assert len({job.folder for job in jobs}) == len(jobs)
    runs = {
        found.groups() for job in jobs if (found := re.match(r"(\w+)-(\w+)-seed-(\d+)", job.group))
    }
    assert {int(seed) for *_, seed in runs} == {gate.FIXED_SEED, *seeds}
    builds = {name: {build for each, build, _ in runs if each == name} for name in SIMULATORS}
    assert builds["verilator"] == {*build_names(), "kautz35"}
    assert builds["icarus"] == {"default", "small", "slim", "large"}


def test_the_regression_runs_every_file_of_python_tests(tmp_path):
    ran = [job for job in regression(Campaign(tmp_path), [1], "") if job.group == "pytest"]
    paths = tomllib.loads((PROJECT_ROOT / "pyproject.toml").read_text())["tool"]["pytest"]
    folders = [PROJECT_ROOT / path for path in paths["ini_options"]["testpaths"]]
    assert len(ran) == sum(len(list(folder.rglob("test_*.py"))) for folder in folders)


def test_the_workflows_name_only_targets_that_exist():
    targets = re.findall(r"^(\w+):", (PROJECT_ROOT / "Makefile").read_text(), re.MULTILINE)
    texts = (path.read_text() for path in (PROJECT_ROOT / ".github" / "workflows").iterdir())
    used = {name for text in texts for name in re.findall(r"run: make (\w+)", text)}
    assert {"test", "regress", "coverage", "mutate"} <= used <= set(targets)
