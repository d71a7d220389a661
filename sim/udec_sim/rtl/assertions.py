"""Finds the clocked assertions of the hand-written RTL, by the form that they all have."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

ASSERTION = re.compile(
    r'\bassert (?P<condition>\([^;]+\))(?P<failure>\s+else \$fatal\(1, "%m: (?P<message>[^"]+)"\);)'
)


class Assertion(NamedTuple):
    """An assertion, at the line where it begins."""

    file: str
    line: int
    message: str


def find_assertions(sources: Mapping[str, str]) -> Iterator[Assertion]:
    """Yield those of these files, each given as its path and its text."""
    for file, text in sources.items():
        for found in ASSERTION.finditer(text):
            yield Assertion(file, text.count("\n", 0, found.start()) + 1, found["message"])


def as_branches(text: str) -> str:
    """Write each assertion as an `if`, without moving a line.

    Verilator counts no arm that holds a `$fatal`, so it would miss the antecedent of an `assert`.
    Of this form it counts the antecedent's arms and the passes, and nothing for a failure.
    """
    return ASSERTION.sub(r"if \g<condition>;\g<failure>", text)
