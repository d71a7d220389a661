"""The project's own plan names only what exists, and leaves nothing out."""

import re

from udec_sim.signoff.campaign import Campaign
from udec_sim.signoff.coverage.plan import read_plan
from udec_sim.signoff.formal import PROOFS
from udec_sim.signoff.regress import regression
from udec_sim.simulate.runner import Simulation
from udec_sim.support.folders import PROJECT_ROOT
from udec_tb.base.settings import RunSettings
from udec_tb.coverage.model import coverage_points

PLAN = read_plan()
ABOUT_THE_TESTS = {"verification.md", "sign-off.md", "proofs.md", "tools.md"}
# Credits, and figures that take too long to measure again in every regression.
WITHOUT_A_PROMISE = {
    "architecture.md#sources-and-departures",
    "area.md#by-block",
    "error-rates.md#dropping-iterations-for-a-change-of-code",
    "error-rates.md#narrow-words",
    "error-rates.md#stop-rules",
    "error-rates.md#table-codes-against-floating-point",
    "performance.md#fpga",
    "reconfiguration.md#the-papers-standards",
}


def named(key):
    return {name for promise in PLAN for name in getattr(promise, key)}


def sections(level):
    return {
        f"{page.name}#{re.sub(r'[^a-z0-9 -]', '', heading.lower()).replace(' ', '-')}"
        for page in (PROJECT_ROOT / "docs").glob("*.md")
        for heading in re.findall(rf"^{level} (.*)", page.read_text(), re.MULTILINE)
        if page.name not in ABOUT_THE_TESTS
    }


def test_every_section_of_the_docs_has_a_promise():
    cited = {promise.doc for promise in PLAN}
    assert cited - sections("#+") == set()
    assert sections("##") - cited == WITHOUT_A_PROMISE


def test_the_regression_runs_each_test_of_the_plan_and_each_serves_a_promise(tmp_path):
    jobs = list(regression(Campaign(tmp_path), [1], vectors=""))
    assert named("tests") - {job.name for job in jobs} == set()
    assert {job.name for job in jobs if isinstance(job, Simulation)} - named("tests") == set()


def test_every_coverage_point_and_proof_serves_a_promise():
    assert named("coverage") == {point.name for point in coverage_points(RunSettings())}
    assert named("proofs") == {proof.name for proof in PROOFS}


def test_each_python_test_exists():
    for node in named("pytest"):
        file, _, function = node.partition("::")
        assert f"def {function + '(' if function else 'test_'}" in (PROJECT_ROOT / file).read_text()
