"""All the coverage of one run, and whether it meets that target's floors."""

from collections import ChainMap, Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from udec_sim.jobs.job import Verdict
from udec_sim.jobs.record import Record
from udec_sim.signoff.coverage import code
from udec_sim.signoff.coverage.code import CodePoint, Metric
from udec_sim.signoff.coverage.functional import Filled, merge_databases
from udec_sim.signoff.coverage.testplan import Standing, Testpoint, judge
from udec_sim.signoff.coverage.waivers import Waiver
from udec_sim.simulate.simulators import COVERAGE_FILE
from udec_sim.support.tables import table
from udec_tb.coverage.collector import DATABASE_FILE

MOST_WAIVED_PERCENT = 2
_SIGN_OFF_BUILD = "default"
_NAMED = 5

FLOORS: dict[str, dict[str, int]] = {
    "gate": {"functional": 100, "line": 100, "branch": 100, "assertion": 100},
    "regress": {
        "testpoints": 100,
        "functional": 100,
        "other builds": 100,
        "line": 100,
        "branch": 100,
        "assertion": 100,
        "toggle": 95,
    },
}
"""For each target, the least percentages. The other builds are those on which `Closure` ran."""


@dataclass(frozen=True)
class Score:
    """How many of some points were hit. A waived point counts on neither side."""

    name: str
    points: int
    hit: int
    waived: int = 0
    floor: int | None = None

    @property
    def percent(self) -> str:
        """Rounded down, so that only all of them is 100."""
        counted = self.points - self.waived
        return f"{1000 * self.hit // counted / 10:.1f} %" if counted else "–"

    @property
    def short(self) -> bool:
        """Whether it is below its floor. Having no points at all is."""
        if self.floor is None:
            return False
        return not self.points or 100 * self.hit < self.floor * (self.points - self.waived)


class Review:
    """Only tests that passed count towards coverage.

    Attributes:
        build: The one that is judged: `default`, unless the run had only another.
        functional: For each build, its coverage points.
        waived: The points that each waiver excuses, of those that were not hit.
    """

    def __init__(self, record: Record, testpoints: list[Testpoint], waivers: list[Waiver]) -> None:
        self.record = record
        self.results = record.results()
        self._floors = FLOORS.get(record.target, {})

        passed: dict[str, list[Path]] = {}
        for folder, result in self.results.items():
            if result.verdict is Verdict.PASSED and (folder / DATABASE_FILE).exists():
                passed.setdefault(result.facts["build"], []).append(folder)
        self._closed = {
            each.facts.get("build") for each in self.results.values() if each.name == "Closure"
        }
        self.build = next(iter(passed)) if len(passed) == 1 else _SIGN_OFF_BUILD
        self.functional: dict[str, dict[str, Filled]] = {
            build: merge_databases(folder / DATABASE_FILE for folder in folders)
            for build, folders in passed.items()
        }
        # A point that this build lacks, such as the engine's, is that of another with a floor.
        builds = [self.build, *(build for build in self.functional if build in self._closed)]
        points = ChainMap(*(self.functional.get(build, {}) for build in builds))
        self.testpoints = judge(testpoints, self.results, points)

        self.counts = _code_coverage(record, passed.get(self.build, []))
        self.metrics = [each for each in Metric if any(p.metric is each for p in self.counts)]
        missed = [point for point, hits in self.counts.items() if not hits]
        self.waived = {
            waiver: waiver.among(missed, record.sources)
            for waiver in waivers
            if waiver.kind in self.metrics and self.build == _SIGN_OFF_BUILD
        }
        self.reasons = {p: waiver.reason for waiver, each in self.waived.items() for p in each}

    def code_score(self, metric: Metric, points: Iterable[CodePoint]) -> Score:
        """Score those of some points that are of one metric."""
        mine = [point for point in points if point.metric is metric]
        hit, waived = sum(self.counts[p] > 0 for p in mine), sum(p in self.reasons for p in mine)
        return Score(metric, len(mine), hit, waived, self._floors.get(metric))

    def functional_score(self, build: str) -> Score:
        """Score the bins of one build."""
        hits = [n for point in self.functional.get(build, {}).values() for n in point.hits.values()]
        judged = build == self.build
        floor = self._floors.get("functional" if judged else "other builds")
        if not judged and build not in self._closed:
            floor = None
        name = "functional" if judged else f"functional, {build}"
        return Score(name, len(hits), sum(map(bool, hits)), floor=floor)

    def scores(self) -> list[Score]:
        """Return the headline figures."""
        metrics = (each for each in Metric if each in self.metrics or each in self._floors)
        passed = sum(judged.standing is Standing.PASSED for judged in self.testpoints)
        floor = self._floors.get("testpoints")  # Only the regression runs the whole testplan.
        return [
            *[Score("testpoints", len(self.testpoints), passed, floor=floor)] * bool(floor),
            self.functional_score(self.build),
            *(self.code_score(metric, self.counts) for metric in metrics),
            *(self.functional_score(build) for build in self.functional if build != self.build),
        ]

    def problems(self) -> Iterator[str]:
        """Yield each reason for which the run is not signed off."""
        verdicts = Counter(result.verdict for result in self.results.values())
        for verdict in (Verdict.FAILED, Verdict.INTERRUPTED):
            if verdicts[verdict]:
                yield f"{verdicts[verdict]} of {len(self.results)} jobs: {verdict.lower()}"
        # The gaps that such jobs leave have the same cause.
        if not (verdicts[Verdict.FAILED] or verdicts[Verdict.INTERRUPTED]):
            yield from self._shortfalls()

    def _shortfalls(self) -> Iterator[str]:
        for judged in self.testpoints:
            if judged.standing is Standing.FAILED:
                yield f"a testpoint fails: {judged.testpoint.text} [{judged.shortfall}]"
        for score in self.scores():
            if score.short:
                gaps = self._gaps(score.name)
                named = "".join(f"\n  {gap}" for gap in [*gaps[:_NAMED], "..."][: len(gaps)])
                yield f"{score.name}: {score.percent} is below the floor of {score.floor} %{named}"
        for waiver, points in self.waived.items():
            if not points:
                what = f"{waiver.kind} of {waiver.file} at `{waiver.source}`"
                yield f"a waiver no longer matches any point that was missed: {what}"
        if 100 * len(self.reasons) > MOST_WAIVED_PERCENT * len(self.counts):
            share = f"{len(self.reasons)} of {len(self.counts)} points"
            yield f"waivers cover {share}, which is over {MOST_WAIVED_PERCENT} %"

    def _gaps(self, name: str) -> list[str]:
        if name == "testpoints":
            open_ones = (each for each in self.testpoints if each.standing is not Standing.PASSED)
            return [f"{each.testpoint.text} [{each.shortfall}]" for each in open_ones]
        if name.startswith("functional"):
            points = self.functional.get(name.partition(", ")[2] or self.build, {})
            return [f"{key}: {hole}" for key, point in points.items() for hole in point.holes]
        missed = (p for p, hits in self.counts.items() if not hits and p not in self.reasons)
        return [f"{p.file}:{p.line}: {p.name}" for p in sorted(missed) if p.metric == name]

    def table(self) -> str:
        """Tabulate the scores."""
        heading = [f"coverage, {self.build}", "points", "hit", "waived", "score", "floor", ""]
        rows = []
        for score in self.scores():
            floor = "" if score.floor is None else f"{score.floor} %"
            counts = score.points, score.hit, score.waived
            rows.append([score.name, *counts, score.percent, floor, "FAILED" * score.short])
        return table(heading, rows)


def _code_coverage(record: Record, folders: list[Path]) -> Counter[CodePoint]:
    parts = (folder / COVERAGE_FILE for folder in folders)
    found = [part for part in parts if part.exists()]
    # The gate's stay, for `make evidence`. With toggles they would be large.
    code.merge(found, record.coverage, keep=record.target == "gate")
    exists = record.coverage.exists()
    return code.read_counts(record.coverage, record.sources) if exists else Counter()
