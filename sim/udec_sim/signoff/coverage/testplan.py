"""The testplan: each feature's testpoints, with what shows that they hold."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from junitparser import JUnitXml

from udec.support.text import file_lines
from udec_sim.jobs.job import Result, Verdict
from udec_sim.signoff.coverage.functional import Filled
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT

TESTPLAN_FILE = PROJECT_ROOT / "tb" / "plan.toml"
PYTEST_RESULTS = "pytest.xml"


@dataclass(frozen=True)
class Testpoint:
    """Something that must hold of a feature.

    Attributes:
        tests: Those of `make sim`, or other jobs of `make regress`, such as `soak`.
        pytest: Files from the top of the checkout, each with or without `::` and a function.
        coverage: Functional coverage points.
    """

    __test__ = False  # for pytest, which collects by name

    feature: str
    text: str
    tests: list[str] = field(default_factory=list)
    pytest: list[str] = field(default_factory=list)
    proofs: list[str] = field(default_factory=list)
    coverage: list[str] = field(default_factory=list)


class Standing(StrEnum):
    """What a run says of a testpoint, or of one piece of its evidence."""

    PASSED = "passed"
    FAILED = "FAILED"
    OPEN = "open"
    """Not all of it has run, or some bins are empty."""


class Evidence(NamedTuple):
    """A test, proof or coverage point that a testpoint names."""

    name: str
    standing: Standing
    detail: str


@dataclass(frozen=True)
class Judged:
    """A testpoint after a run."""

    testpoint: Testpoint
    tests: list[Evidence]
    coverage: list[Evidence]

    @property
    def standing(self) -> Standing:
        """Coverage shows only that something happened, so without a test the testpoint fails."""
        standings = {each.standing for each in (*self.tests, *self.coverage)}
        if not self.tests or Standing.FAILED in standings:
            return Standing.FAILED
        return Standing.OPEN if Standing.OPEN in standings else Standing.PASSED

    @property
    def shortfall(self) -> str:
        """Say what keeps the testpoint from passing."""
        lacking = (e for e in (*self.tests, *self.coverage) if e.standing is not Standing.PASSED)
        return ", ".join(f"{e.name} ({e.detail})" for e in lacking) if self.tests else "no test"


def read_testplan(path: Path = TESTPLAN_FILE) -> list[Testpoint]:
    """Read a testplan. Version 1 called a testpoint a promise, and its feature `doc`."""
    if any(re.match(r"\s*\[\[\s*promise\s*]]", line) for line in file_lines(path)):
        return read_entries(path, "promise", Testpoint, renamed={"doc": "feature"})
    return read_entries(path, "testpoint", Testpoint, version=2)


def judge(
    testpoints: list[Testpoint], results: Mapping[Path, Result], points: Mapping[str, Filled]
) -> list[Judged]:
    """Look up each testpoint's evidence among a run's results and its functional coverage."""
    runs = list(_verdicts(results))

    def test(name: str, key: str) -> Evidence:
        verdicts = Counter(verdict for ran, verdict in runs if key in (ran, ran.partition("::")[0]))
        detail = ", ".join(f"{count} {verdict.lower()}" for verdict, count in verdicts.items())
        standing = Standing.PASSED if verdicts[Verdict.PASSED] else Standing.OPEN
        return Evidence(
            name, Standing.FAILED if verdicts[Verdict.FAILED] else standing, detail or "not run"
        )

    def point(name: str) -> Evidence:
        if name not in points:
            return Evidence(name, Standing.OPEN, "no such point")
        bins, holes = len(points[name].hits), len(points[name].holes)
        standing = Standing.OPEN if holes else Standing.PASSED
        return Evidence(name, standing, f"{bins - holes} of {bins} bins")

    return [
        Judged(
            testpoint,
            [
                *(test(name, name) for name in testpoint.tests),
                *(test(f"proof {name}", f"proof {name}") for name in testpoint.proofs),
                *(test(node.rpartition("/")[2], _dotted(node)) for node in testpoint.pytest),
            ],
            list(map(point, testpoint.coverage)),
        )
        for testpoint in testpoints
    ]


def _dotted(node: str) -> str:
    """Spell a pytest node as its JUnit file does."""
    return node.replace(".py", "").replace("/", ".")


def _verdicts(results: Mapping[Path, Result]) -> Iterator[tuple[str, Verdict]]:
    for folder, result in results.items():
        yield result.name, result.verdict
        if (folder / PYTEST_RESULTS).exists():
            for case in chain(*JUnitXml.fromfile(str(folder / PYTEST_RESULTS))):
                name = f"{case.classname}::{case.name}".partition("[")[0]
                if case.is_failure or case.is_error:
                    yield name, Verdict.FAILED
                else:
                    yield name, Verdict.SKIPPED if case.is_skipped else Verdict.PASSED
