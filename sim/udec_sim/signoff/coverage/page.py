"""Writes a review as one HTML page, which needs no other file and no script."""

import re
from collections import defaultdict
from itertools import groupby
from pathlib import Path

from udec.support.writing import write_files
from udec_sim.jobs import report
from udec_sim.signoff.coverage.code import CodePoint, Metric
from udec_sim.signoff.coverage.review import Review
from udec_sim.support.templates import render
from udec_tb.base.settings import RunSettings
from udec_tb.coverage.model import coverage_points

_TOGGLE = re.compile(r"(.*?)(?:\[(\d+)\])?:\d->\d")

SourceLine = tuple[str, str, int | None, str]
"""Its text; "hit", "missed", "waived" or, with no point, ""; its fewest hits; and a note."""
StillSignal = tuple[int, str, str, str]
"""A line, a signal, its bits that did not toggle both ways, and any waiver's reason."""


def write_page(review: Review, path: Path) -> None:
    """Write the page."""
    by_file = defaultdict[str, list[CodePoint]](list)
    for point in sorted(review.counts):
        by_file[point.file].append(point)
    text = render(
        Path(__file__).with_name("page.html"),
        review=review,
        problems=list(review.problems()),
        files=[_source_file(review, name, by_file[name]) for name in sorted(by_file)],
        runs=report.by_group(list(review.results.values())),
        meanings={point.name: point.meaning for point in coverage_points(RunSettings())},
        overall=report.overall,
        explain=report.explain,
    )
    write_files({path: text})


def _source_file(review: Review, name: str, points: list[CodePoint]) -> dict[str, object]:
    on_line = defaultdict[int, list[CodePoint]](list)
    for point in points:
        if point.metric is not Metric.TOGGLE:
            on_line[point.line].append(point)
    texts = review.record.sources[name].splitlines()
    return {
        "name": name,
        "scores": [review.code_score(metric, points) for metric in review.metrics],
        "lines": [_source_line(review, text, on_line[at]) for at, text in enumerate(texts, 1)],
        "still": _still_signals(review, points),
    }


def _source_line(review: Review, text: str, points: list[CodePoint]) -> SourceLine:
    hits = min((review.counts[point] for point in points), default=None)
    unhit = [point for point in points if not review.counts[point]]
    if missed := [point.name for point in unhit if point not in review.reasons]:
        return text, "missed", hits, f"never reached: {', '.join(missed)}"
    if unhit:
        return text, "waived", hits, f"waived: {review.reasons[unhit[0]]}"
    return text, "hit" if points else "", hits, ""


def _still_signals(review: Review, points: list[CodePoint]) -> list[StillSignal]:
    signals = defaultdict[tuple[int, str, str], set[int]](set)
    for point in points:
        if not review.counts[point] and (parts := _TOGGLE.fullmatch(point.name)):
            key = point.line, parts[1], review.reasons.get(point, "")
            signals[key].update([int(parts[2])] if parts[2] else [])
    return [(at, name, _ranges(bits), why) for (at, name, why), bits in signals.items()]


def _ranges(bits: set[int]) -> str:
    """Write bits as a part-select would: `7:4, 0`."""
    falling = enumerate(sorted(bits, reverse=True))
    runs = ([bit for _, bit in run] for _, run in groupby(falling, key=sum))
    return ", ".join(f"{run[0]}:{run[-1]}" if run[1:] else str(run[0]) for run in runs)
