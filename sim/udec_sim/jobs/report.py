"""Presents results: each failure in full, the closing table, and JUnit XML."""

import os
import re
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path
from textwrap import indent

from udec.support.writing import write_file
from udec_sim.jobs.job import Result, Verdict

_COUNTS = (
    *("frames", "extrinsics", "packets", "messages", "survivors", "decisions", "other", "cycles"),
)
_CULPRIT = re.compile(r"\w+\.sv:\d+|^  (?:field|signal) .*", re.MULTILINE)
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def explain(result: Result) -> str:
    """Describe a failure, and how to see it again."""
    return "\n".join([result.reason, *(f"{key}: {text}" for key, text in result.pointers.items())])


def failures(results: Sequence[Result]) -> str:
    """Describe one failure for each cause, the first, and name the jobs that failed like it."""
    several_groups = len(by_group(results)) > 1
    causes: dict[str, list[Result]] = {}
    for result in results:
        if result.verdict is Verdict.FAILED:
            causes.setdefault(_cause(result), []).append(result)
    texts = []
    for alike in causes.values():
        first, *others = (each.name + f" ({each.group})" * several_groups for each in alike)
        likewise = f"\nlikewise: {', '.join(others)}" * bool(others)
        texts.append(f"\nFAILED {first}\n{indent(explain(alike[0]) + likewise, '  ')}\n")
    return "".join(texts)


def _cause(result: Result) -> str:
    """Return what went wrong, apart from where and when.

    That is the summary up to its first number, and any line of the RTL, field or signal after it.
    """
    summary, _, details = result.reason.partition("\n")
    if result.pointers and not result.facts:  # A command, whose summary may be just its exit code.
        return result.reason
    named = _CULPRIT.search(details)
    return re.split(r"\d", summary)[0] + (named[0] if named else "")


def by_group(results: Sequence[Result]) -> dict[str, list[Result]]:
    """Sort results into their groups, in the order in which those first appear."""
    groups: dict[str, list[Result]] = {}
    for result in results:
        groups.setdefault(result.group, []).append(result)
    return groups


def table(results: Sequence[Result]) -> str:
    """Tabulate what was compared, with a total: for each group, or for each test of the one."""
    heading, parts = "run", by_group(results)
    if len(parts) == 1:
        heading, parts = "test", {result.name: [result] for result in results}
    rows = [[heading, *_COUNTS, "seconds", "verdict"]]
    for name, part in (*parts.items(), ("total", results)):
        counts = (sum(getattr(result.outcome, count) for result in part) for count in _COUNTS)
        seconds = sum(result.seconds for result in part)
        verdict = part[0].verdict if len(part) == 1 and name != "total" else overall(part)
        rows.append([name, *(f"{count:,}" for count in counts), f"{seconds:.1f}", verdict])
    heading, *lines, total = aligned(rows)
    rule = "-" * len(heading)
    return "\n".join([heading, rule, *lines, rule, total])


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Line up a name, some numbers and a remark in each row."""
    first, *widths, _ = (max(map(len, column)) for column in zip(*rows, strict=True))
    return [
        "  ".join([name.ljust(first), *map(str.rjust, numbers, widths), remark]).rstrip()
        for name, *numbers, remark in rows
    ]


def overall(results: Sequence[Result]) -> Verdict:
    """Judge a run: nothing may have failed or been left undone, and something must have passed."""
    verdicts = {result.verdict for result in results} - {Verdict.SKIPPED}
    if Verdict.INTERRUPTED in verdicts and Verdict.FAILED not in verdicts:
        return Verdict.INTERRUPTED
    return Verdict.PASSED if verdicts == {Verdict.PASSED} else Verdict.FAILED


def write_junit(results: Sequence[Result], path: Path) -> None:
    """Write the results in the form that continuous-integration servers read."""
    root = ET.Element("testsuites")
    for group, members in by_group(results).items():
        verdicts = [result.verdict for result in members]
        suite = ET.SubElement(
            root,
            "testsuite",
            name=group,
            tests=str(len(members)),
            failures=str(verdicts.count(Verdict.FAILED)),
            skipped=str(verdicts.count(Verdict.SKIPPED)),
            errors=str(verdicts.count(Verdict.INTERRUPTED)),
        )
        suite.extend([_test_case(result) for result in members])
    ET.indent(root)
    text = _NOT_IN_XML.sub("?", ET.tostring(root, encoding="unicode"))
    write_file(path, f"<?xml version='1.0' encoding='utf-8'?>\n{text}")


def _test_case(result: Result) -> ET.Element:
    seconds = f"{result.seconds:.2f}"
    case = ET.Element("testcase", classname=result.group, name=result.name, time=seconds)
    properties = ET.SubElement(case, "properties")
    counts = {name: getattr(result.outcome, name) for name in _COUNTS}
    seed = {"seed": result.facts["seed"]} if "seed" in result.facts else {}
    for name, value in (seed | counts).items():
        ET.SubElement(properties, "property", name=name, value=str(value))
    if result.verdict is Verdict.SKIPPED:
        ET.SubElement(case, "skipped", message=result.reason)
    elif result.verdict is Verdict.INTERRUPTED:
        ET.SubElement(case, "error", message=result.verdict)
    elif result.verdict is Verdict.FAILED:
        text = explain(result)
        ET.SubElement(case, "failure", message=text.partition("\n")[0]).text = text
    return case


def shown(path: Path) -> str:
    """Return a path relative to the working folder, if it lies within it."""
    return os.path.relpath(path) if path.is_relative_to(Path.cwd()) else str(path)
