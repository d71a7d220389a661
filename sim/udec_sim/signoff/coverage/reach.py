"""The bins, lines and branches that each job of a run has reached by itself."""

from collections.abc import Iterator
from pathlib import Path

from udec_sim.jobs.record import Record
from udec_sim.signoff.coverage.code import read_counts
from udec_sim.signoff.coverage.functional import merge_databases
from udec_sim.simulate.simulators import COVERAGE_FILE
from udec_tb.coverage.collector import DATABASE_FILE

Reach = dict[Path, set[object]]


def read_reach(record: Record) -> Reach:
    """Return each job's points by its folder. Each build has bins of its own."""

    def points(folder: Path, build: str | None) -> Iterator[object]:
        if (folder / DATABASE_FILE).exists():
            for name, point in merge_databases([folder / DATABASE_FILE]).items():
                yield from ((build, name, each) for each in +point.hits)
            if (folder / COVERAGE_FILE).exists():
                yield from +read_counts(folder / COVERAGE_FILE, record.sources)

    return {
        folder: set(points(folder, result.facts.get("build")))
        for folder, result in record.results().items()
    }
