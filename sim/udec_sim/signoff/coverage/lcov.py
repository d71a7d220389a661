"""Writes a review's lines and branches as an lcov tracefile, for tools that show coverage."""

from collections.abc import Iterator, Mapping
from itertools import groupby

from udec_sim.signoff.coverage.code import CodePoint, Metric
from udec_sim.signoff.coverage.review import Review


def tracefile(review: Review) -> str:
    """Return its text, with paths from the RTL's folder. Waived points are left out."""
    counts = {
        point: hits
        for point, hits in review.counts.items()
        if point.metric is not Metric.TOGGLE and point not in review.reasons
    }
    lines = [f"TN:udec_{review.record.target}"]
    in_order = sorted(counts, key=lambda point: (point.file, point.line, point.column, point.name))
    for file, points in groupby(in_order, key=lambda point: point.file):
        lines += _section(file, {point: counts[point] for point in points})
    return "\n".join(lines) + "\n"


def _section(file: str, counts: Mapping[CodePoint, int]) -> Iterator[str]:
    """A line counts as often as its busiest point, so an arm that was missed shows as a branch."""
    yield f"SF:{file}"
    reached, arms = list[int](), list[int]()
    for line, group in groupby(counts, key=lambda point: point.line):
        points = list(group)
        reached.append(max(counts[point] for point in points))
        yield f"DA:{line},{reached[-1]}"
        taken = [counts[point] for point in points if point.metric is Metric.BRANCH]
        for arm, hits in enumerate(taken):
            yield f"BRDA:{line},0,{arm},{hits if reached[-1] else '-'}"
        arms += taken
    for key, tally in (("BR", arms), ("L", reached)):
        yield f"{key}F:{len(tally)}"
        yield f"{key}H:{sum(map(bool, tally))}"
    yield "end_of_record"
