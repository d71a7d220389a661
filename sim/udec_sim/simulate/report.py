"""Presents results: each failure in full, the closing table, and JUnit XML."""

import os
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path
from textwrap import indent

from udec_sim.simulate.request import Request
from udec_sim.simulate.runner import LOG_FILE, Result, Verdict
from udec_sim.simulate.simulators import WAVES_FILE

_COUNTS = ("frames", "extrinsics", "packets", "messages", "decisions", "other", "cycles")


def explain(request: Request, result: Result) -> str:
    """Describe a failure, and how to see it again."""
    lines = [result.reason]
    if result.folder:
        lines.append(f"log: {shown(result.folder / LOG_FILE)}")
        if request.waves:
            lines.append(f"waveforms: {shown(result.folder / WAVES_FILE)}")
        replay = request.replay_command(result.entry.address, result.outcome.current_frame)
        lines.append(f"replay: {replay}")
    return "\n".join(lines)


def failures(request: Request, results: Sequence[Result]) -> str:
    """Describe every failure; tests that could not even start share one description."""
    names: dict[str, list[str]] = {}
    for result in results:
        if result.verdict is Verdict.FAILED:
            names.setdefault(explain(request, result), []).append(result.entry.name)
    return "".join(
        f"\nFAILED {', '.join(tests)}\n{indent(text, '  ')}\n" for text, tests in names.items()
    )


def table(results: Sequence[Result]) -> str:
    """Tabulate what each test compared, with a total."""
    counts = [[getattr(result.outcome, name) for name in _COUNTS] for result in results]
    rows = [["test", *_COUNTS, "seconds", "verdict"]]
    for result, numbers in zip(results, counts, strict=True):
        cells = [f"{number:,}" for number in numbers]
        rows.append([result.entry.name, *cells, f"{result.seconds:.1f}", result.verdict])
    totals = [f"{sum(column):,}" for column in zip(*counts, strict=True)]
    seconds = sum(result.seconds for result in results)
    rows.append(["total", *totals, f"{seconds:.1f}", overall(results)])

    first, *widths, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = [
        "  ".join([name.ljust(first), *map(str.rjust, numbers, widths), verdict])
        for name, *numbers, verdict in rows
    ]
    rule = "-" * len(lines[0])
    return "\n".join([lines[0], rule, *lines[1:-1], rule, lines[-1]])


def overall(results: Sequence[Result]) -> Verdict:
    """Judge the run: nothing may have failed, and something must have passed."""
    verdicts = {result.verdict for result in results}
    return Verdict.PASSED if verdicts - {Verdict.SKIPPED} == {Verdict.PASSED} else Verdict.FAILED


def write_junit(request: Request, results: Sequence[Result], path: Path) -> None:
    """Write the results in the form that continuous-integration servers read."""
    verdicts = [result.verdict for result in results]
    root = ET.Element("testsuites")
    suite = ET.SubElement(
        root,
        "testsuite",
        name=request.label,
        tests=str(len(results)),
        failures=str(verdicts.count(Verdict.FAILED)),
        skipped=str(verdicts.count(Verdict.SKIPPED)),
        errors="0",
    )
    for result in results:
        module, seconds = result.entry.test.__module__, f"{result.seconds:.2f}"
        case = ET.SubElement(
            suite, "testcase", classname=module, name=result.entry.name, time=seconds
        )
        properties = ET.SubElement(case, "properties")
        counts = {name: getattr(result.outcome, name) for name in _COUNTS}
        for name, value in {"seed": request.settings.seed, **counts}.items():
            ET.SubElement(properties, "property", name=name, value=str(value))
        if result.verdict is Verdict.SKIPPED:
            ET.SubElement(case, "skipped", message=result.reason)
        elif result.verdict is Verdict.FAILED:
            summary = result.reason.partition("\n")[0]
            ET.SubElement(case, "failure", message=summary).text = explain(request, result)
    ET.indent(root)
    ET.ElementTree(root).write(path, encoding="utf-8", xml_declaration=True)


def shown(path: Path) -> str:
    """Return a path relative to the working folder, if it lies within it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
