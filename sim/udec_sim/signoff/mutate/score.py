"""The mutation score, and the report that accounts for every fault."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from udec_sim.signoff.mutate.fault import TOP_FOLDER, Fault
from udec_sim.support.tables import RULE, Row, table

FLOOR_PERCENT = 95


class Fate(StrEnum):
    """What became of a fault."""

    CAUGHT = "caught"
    SURVIVED = "survived"
    PROVED = "proved equal"
    ARGUED = "argued equal"
    UNFINISHED = "unfinished"


class Account(NamedTuple):
    """A fault's fate, with the job that caught it, its excuse, or the way to look into it."""

    number: int
    fault: Fault
    fate: Fate
    detail: str

    def __str__(self) -> str:
        heading = f"fault {self.number}, {self.fate}: {self.fault}"
        return f"{heading}\n    {self.fault.source}\n  {self.detail}"


def by_folder(accounts: Sequence[Account]) -> str:
    """Count the fates in each folder."""

    def row(folder: str | None) -> Row:
        fates = Counter(each.fate for each in accounts if folder in (None, each.fault.folder))
        name = {None: "total", TOP_FOLDER: "rtl"}.get(folder, f"rtl/{folder}")
        return name, fates.total(), *(fates[fate] for fate in Fate)

    folders = sorted({account.fault.folder for account in accounts})
    return table(["folder", "drawn", *Fate], [*map(row, folders), RULE, row(None)])


def verdict(accounts: Sequence[Account]) -> tuple[bool, str]:
    """Tell whether the score reaches the floor, and put it in words."""
    fates = Counter(account.fate for account in accounts)
    if unfinished := fates[Fate.UNFINISHED]:
        return False, f"{unfinished} faults are unfinished: the same SEED and COUNT resume"
    caught, counted = fates[Fate.CAUGHT], fates[Fate.CAUGHT] + fates[Fate.SURVIVED]
    passed = counted > 0 and 100 * caught >= FLOOR_PERCENT * counted
    score = f"{caught} of {counted} caught, {1000 * caught // max(counted, 1) / 10:.1f} %"
    left_out = f"{fates.total() - counted} more change no behaviour"
    word = "passed" if passed else "FAILED"
    return passed, f"{word}: {score} (floor {FLOOR_PERCENT} %); {left_out}"
