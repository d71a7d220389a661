"""The project's own plan names only what exists, and leaves nothing out."""

from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.coverage.testplan import Testpoint, read_testplan
from udec_sim.signoff.formal.proofs import PROOFS
from udec_sim.signoff.regress import regression
from udec_sim.simulate.runner import Simulation
from udec_sim.support.folders import PROJECT_ROOT
from udec_tb.base.settings import RunSettings
from udec_tb.coverage.model import coverage_points

PLAN = read_testplan()


def named(key):
    return {name for testpoint in PLAN for name in getattr(testpoint, key)}


def test_a_plan_of_version_1_opens_whole(tmp_path):
    text = 'version = 1\n[[promise]]\ndoc = "a.md#b"\ntext = "So."\ntests = ["Resets"]\n'
    (tmp_path / "plan.toml").write_text(text)
    assert read_testplan(tmp_path / "plan.toml") == [Testpoint("a.md#b", "So.", tests=["Resets"])]


def test_the_regression_runs_each_test_of_the_plan_and_each_serves_a_testpoint(tmp_path):
    jobs = list(regression(Campaign(tmp_path), [1], vectors=""))
    assert named("tests") - {job.name for job in jobs} == set()
    assert {job.name for job in jobs if isinstance(job, Simulation)} - named("tests") == set()


def test_every_coverage_point_and_proof_serves_a_testpoint():
    assert named("coverage") == {point.name for point in coverage_points(RunSettings())}
    assert named("proofs") == {proof.name for proof in PROOFS}


def test_each_python_test_exists():
    for node in named("pytest"):
        file, colons, function = node.partition("::")
        assert f"def {function + '(' if colons else 'test_'}" in (PROJECT_ROOT / file).read_text()
