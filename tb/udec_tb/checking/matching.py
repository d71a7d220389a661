"""Pairs what a monitor saw with what was predicted, by address and iteration and never by cycle.

A frame has a fixed set of items (extrinsics, or packets), each of which appears once an iteration.
So the n-th appearance of an item's address belongs to iteration n.
"""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

import numpy as np

from udec.support.arrays import Integers
from udec_tb.base.mismatch import Values

NEVER = -1


class Items(NamedTuple):
    """Addresses with their values.

    Predicted: addresses [item], all different, and values [iteration, item, column].
    Seen: addresses [record] in order of time, and values [record, column].
    """

    addresses: Integers
    values: Integers


class Fault(StrEnum):
    """The three ways to differ."""

    WRONG = "wrong"
    MISSING = "missing"
    SURPLUS = "surplus"


@dataclass(frozen=True)
class Difference:
    """A missing item has no `record`, and a record at an address never predicted has no `item`."""

    fault: Fault
    cycle: int
    iteration: int
    item: int | None
    record: int | None


class Matching:
    """The pairing of one monitor's records of one frame with their prediction.

    Attributes:
        records: For each [iteration, item], the record that shows it, or `NEVER`.
        cycles: For each [iteration, item], when it was seen, or `NEVER`.
    """

    def __init__(self, predicted: Items, seen: Items, cycles: Integers) -> None:
        self.predicted = predicted
        self.seen = seen
        self._seen_cycles = cycles
        self._item = _index_in(predicted.addresses, seen.addresses)
        self._iteration = earlier_equals(seen.addresses)

        shape = predicted.values.shape[:2]
        (paired,) = np.nonzero((self._item != NEVER) & (self._iteration < shape[0]))
        place = self._iteration[paired], self._item[paired]
        self.records = np.full(shape, NEVER)
        self.records[place] = paired
        self.cycles = np.append(cycles, NEVER)[self.records]
        self._differs = np.ones(len(cycles), dtype=bool)
        self._differs[paired] = (seen.values[paired] != predicted.values[place]).any(axis=1)

    def first_difference(self, due: Integers) -> Difference | None:
        """Return the earliest difference, if there is one.

        `due` gives for each [iteration, item] the cycle from which it was owed, or `NEVER` if it
        may be missing, as in a frame that was cut short.
        """
        iterations, items = self.records.shape
        known = self._item != NEVER
        appearances = np.bincount(self._item[known], minlength=items)
        too_few = appearances < (due != NEVER).sum(axis=0)
        differences = []

        # An item that skipped an iteration shows the next one's value in its place. That is where
        # it went missing, and no reason to call the value wrong.
        if too_few.any():
            gap = appearances.copy()
            differing = known & self._differs
            np.minimum.at(gap, self._item[differing], self._iteration[differing])
            (short,) = np.nonzero(too_few)
            item = int(short[np.argmin(due[gap[short], short])])
            cycle = int(due[gap[item], item])
            differences.append(Difference(Fault.MISSING, cycle, int(gap[item]), item, None))

        (faulty,) = np.nonzero(self._differs & ~(known & too_few[self._item]))
        if len(faulty):
            record = int(faulty[0])
            item = int(self._item[record])
            is_surplus = item == NEVER or appearances[item] > iterations
            differences.append(
                Difference(
                    fault=Fault.SURPLUS if is_surplus else Fault.WRONG,
                    cycle=int(self._seen_cycles[record]),
                    iteration=int(self._iteration[record]),
                    item=None if item == NEVER else item,
                    record=record,
                )
            )
        return min(differences, key=lambda difference: difference.cycle, default=None)

    def values(self, columns: str) -> Values:
        """Lay out both sides alike. `columns` names those of a value."""
        places = np.argwhere(np.ones(self.records.shape, bool))
        expected = np.column_stack([places, self.predicted.values.reshape(len(places), -1)])
        seen = np.column_stack([self._iteration, self._item, self.seen.values])
        return Values(f"iteration,item,{columns}", expected, seen[np.lexsort(seen.T[1::-1])])


def _index_in(table: Integers, values: Integers) -> Integers:
    """Return where each value lies in the table, or `NEVER`."""
    order = np.argsort(table)
    nearest = order[np.searchsorted(table, values, sorter=order).clip(max=len(table) - 1)]
    return np.where(table[nearest] == values, nearest, NEVER)


def earlier_equals(values: Integers) -> Integers:
    """Count, for each value, the equal values before it."""
    order = np.argsort(values, kind="stable")
    ordered = values[order]
    counts = np.empty(len(values), dtype=np.int64)
    counts[order] = np.arange(len(values)) - np.searchsorted(ordered, ordered)
    return counts
