"""Presents results: each failure in full, the closing table, and JUnit XML."""

import re
from collections.abc import Sequence
from pathlib import Path
from textwrap import indent

import junitparser as junit

from udec.support.writing import write_file
from udec_sim.jobs.job import Result, Verdict
from udec_sim.support.tables import RULE, Row, table

_COUNTS = (
    *("frames", "extrinsics", "packets", "messages", "survivors", "decisions", "other", "cycles"),
)
_CULPRIT = re.compile(r"\w+\.sv:\d+|^  (?:field|signal) .*", re.MULTILINE)
# The last are the surrogates of a path that is not UTF-8, as junitparser spells them.
_NOT_IN_XML = re.compile("[\0-\x08\x0b-\x1f\ufffe\uffff]|&#5[0-9]{4};")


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


def closing_table(results: Sequence[Result]) -> str:
    """Tabulate what was compared, with a total: for each group, or for each test of the one."""

    def row(name: str, part: Sequence[Result], verdict: Verdict) -> Row:
        counts = (sum(getattr(result.outcome, count) for result in part) for count in _COUNTS)
        return name, *counts, f"{sum(result.seconds for result in part):.1f}", verdict

    heading, parts = "run", by_group(results)
    if len(parts) == 1:
        heading, parts = "test", {result.name: [result] for result in results}
    rows = [
        row(name, part, overall(part) if part[1:] else part[0].verdict)
        for name, part in parts.items()
    ]
    total = row("total", results, overall(results))
    return table([heading, *_COUNTS, "seconds", "verdict"], [*rows, RULE, total])


def overall(results: Sequence[Result]) -> Verdict:
    """Judge a run: nothing may have failed or been left undone, and something must have passed."""
    verdicts = {result.verdict for result in results} - {Verdict.SKIPPED}
    if Verdict.INTERRUPTED in verdicts and Verdict.FAILED not in verdicts:
        return Verdict.INTERRUPTED
    return Verdict.PASSED if verdicts == {Verdict.PASSED} else Verdict.FAILED


def write_junit(results: Sequence[Result], path: Path) -> None:
    """Write the results in the form that continuous-integration servers read."""
    root = junit.JUnitXml()
    for group, members in by_group(results).items():
        suite = junit.TestSuite(group)
        suite.add_testcases([_test_case(result) for result in members])
        root.append(suite)
    text = _NOT_IN_XML.sub("?", root.tostring().decode())
    write_file(path, f"<?xml version='1.0' encoding='utf-8'?>\n{text}")


def _test_case(result: Result) -> junit.TestCase:
    case = junit.TestCase(result.name, result.group, round(result.seconds, 2))
    case.append(properties := junit.Properties())
    counts = {name: getattr(result.outcome, name) for name in _COUNTS}
    seed = {"seed": result.facts["seed"]} if "seed" in result.facts else {}
    for name, value in (seed | counts).items():
        properties.add_property(junit.Property(name, str(value)))
    if result.verdict is Verdict.SKIPPED:
        case.append(junit.Skipped(result.reason))
    elif result.verdict is Verdict.INTERRUPTED:
        case.append(junit.Error(result.verdict))
    elif result.verdict is Verdict.FAILED:
        case.append(failure := junit.Failure(result.reason.partition("\n")[0]))
        failure.text = explain(result)
    return case
