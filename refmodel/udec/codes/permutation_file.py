"""Reads an interleaver: its values in order, or a table of each step and its value."""

from itertools import islice
from pathlib import Path

from udec.codes.number_lines import number_lines
from udec.codes.turbo import MOST_STEPS
from udec.errors import UdecError


def read_permutation(path: Path) -> list[tuple[int, int]]:
    """Return the line and the value of each step. The caller checks that they are a permutation."""
    every = ((line, value) for line, values in number_lines(path) for value in values)
    listed = list(islice(every, 2 * MOST_STEPS + 2))
    if _has_step_numbers(listed, column=0):
        listed = listed[1::2]
    elif _has_step_numbers(listed, column=1):  # or it is the inverse, in the usual order
        raise UdecError(f"{path}:{listed[0][0]}: the second column counts the steps; put it first")
    if len(listed) > MOST_STEPS:
        line = listed[MOST_STEPS][0]
        raise UdecError(f"{path}:{line}: a permutation has at most {MOST_STEPS} values")
    return listed


def _has_step_numbers(listed: list[tuple[int, int]], column: int) -> bool:
    """Whether each line is a count and a value, which read as one list would repeat a number."""
    steps, values = listed[column::2], listed[1 - column :: 2]
    return (
        len({value for _, value in listed}) < len(listed)
        and [line for line, _ in steps] == sorted({line for line, _ in values})
        and [step for _, step in steps] in ([*range(len(steps))], [*range(1, len(steps) + 1)])
    )
