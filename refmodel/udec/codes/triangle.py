"""Puts most of a system of checks in triangular order, as Richardson and Urbanke do.

A check with one unknown left gives that unknown. Where there is no such check, an unknown is made
*inactive*: set aside, to be found from the checks that are left over. Only that gap is dense.
"""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush

Row = Sequence[int]
"""The columns that a check touches."""


class Triangle:
    """An order in which `rows` give the columns `unknown`, once all others are known.

    steps: (row, column), where the row's other columns are known, inactive, or earlier steps'.
    inactive: the unknown columns that no step gives.
    leftover: the rows that touch an unknown column, and are in no step.
    """

    def __init__(self, rows: Sequence[Row], unknown: Iterable[int]) -> None:
        self.rows = rows
        self.steps: list[tuple[int, int]] = []
        self.inactive: list[int] = []

        rows_of: dict[int, list[int]] = {column: [] for column in unknown}
        degrees = [0] * len(rows)
        for number, row in enumerate(rows):
            for column in row:
                if column in rows_of:
                    rows_of[column].append(number)
                    degrees[number] += 1
        lightest = [(degree, number) for number, degree in enumerate(degrees) if degree]
        touching = [number for _, number in lightest]
        heapify(lightest)
        while lightest:
            degree, number = heappop(lightest)
            if degree != degrees[number]:
                continue
            column = max(filter(rows_of.__contains__, rows[number]), key=lambda c: len(rows_of[c]))
            if degree == 1:
                self.steps.append((number, column))
            else:
                self.inactive.append(column)
            for other in rows_of.pop(column):
                degrees[other] -= 1
                if degrees[other]:
                    heappush(lightest, (degrees[other], other))
        self.inactive += rows_of
        self.leftover = sorted(set(touching).difference(number for number, _ in self.steps))

    def substitute(self, values: list[int]) -> list[int]:
        """Give each step's column its value, in place, and return each leftover row's sum.

        A value is a vector over GF(2), so one pass serves many frames, or many symbols.
        """
        for number, solved in self.steps:
            total = values[solved]
            for column in self.rows[number]:
                total ^= values[column]
            values[solved] = total
        sums = []
        for number in self.leftover:
            total = 0
            for column in self.rows[number]:
                total ^= values[column]
            sums.append(total)
        return sums

    def gap(self, columns: int) -> list[int]:
        """Return each leftover row in terms of the inactive columns: bit i is `inactive[i]`."""
        values = [0] * columns
        for index, column in enumerate(self.inactive):
            values[column] = 1 << index
        return self.substitute(values)

    def combine(self, columns: int, weights: Iterable[int]) -> list[int]:
        """Add up the leftover rows, and cancel the steps' columns with the steps' rows.

        Bit i of a row's weight puts it in sum i. Bit i of a result says that sum i has that column.
        """
        sums = [0] * columns
        for number, weight in zip(self.leftover, weights, strict=True):
            for column in self.rows[number]:
                sums[column] ^= weight
        for number, solved in reversed(self.steps):
            if weight := sums[solved]:
                for column in self.rows[number]:
                    sums[column] ^= weight
        return sums
