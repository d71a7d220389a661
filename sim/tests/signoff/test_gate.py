"""What the gate and the regression are made of."""

import os
import re
import subprocess
from itertools import product

import pytest

from udec.builds import build_names
from udec_sim.folders import PROJECT_ROOT
from udec_sim.signoff import gate
from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.regress import regression
from udec_sim.simulate.simulators import SIMULATORS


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


def test_the_gate_has_both_builds_on_both_simulators_with_both_seeds(tmp_path):
    campaign = Campaign(tmp_path)
    jobs = [*gate.fast_simulations(campaign, 77, "lines"), *gate.slow_simulations(campaign, 77)]
    runs = product(("verilator", "icarus"), ("default", "small"), (1, 77))
    expected = {"{}-{}-seed-{}".format(*run) for run in runs} | {"harness-default", "harness-small"}
    assert {job.group for job in jobs} == expected


@pytest.mark.parametrize("seeds", [[1], [5, 6], range(1, 7), range(20)])
def test_the_regression_uses_every_seed_and_build_and_no_folder_twice(tmp_path, seeds):
    jobs = list(regression(Campaign(tmp_path), seeds, vectors=""))
    assert len({job.folder for job in jobs}) == len(jobs)
    runs = {
        found.groups() for job in jobs if (found := re.match(r"(\w+)-(\w+)-seed-(\d+)", job.group))
    }
    assert {int(seed) for *_, seed in runs} == {gate.FIXED_SEED, *seeds}
    builds = {name: {build for each, build, _ in runs if each == name} for name in SIMULATORS}
    assert builds["icarus"] == {*build_names(), "kautz35"}
    assert builds["verilator"] == {"default", "small", "large"}


def test_the_gate_uses_no_folder_twice_even_with_the_fixed_seed(tmp_path):
    campaign = Campaign(tmp_path)
    jobs = [*gate.fast_simulations(campaign, 1, "lines"), *gate.slow_simulations(campaign, 1)]
    assert len({job.folder for job in jobs}) == len(jobs)


def test_the_workflows_name_only_targets_that_exist():
    targets = re.findall(r"^(\w+):", (PROJECT_ROOT / "Makefile").read_text(), re.MULTILINE)
    texts = (path.read_text() for path in (PROJECT_ROOT / ".github" / "workflows").iterdir())
    used = {name for text in texts for name in re.findall(r"run: make (\w+)", text)}
    assert {"test", "regress", "coverage", "mutate"} <= used <= set(targets)
