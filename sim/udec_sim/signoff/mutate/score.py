"""The mutation score, and the report that accounts for every fault."""

from collections import Counter
from collections.abc import Sequence
from enum import StrEnum
from typing import NamedTuple

from udec_sim.jobs.report import aligned
from udec_sim.signoff.mutate.fault import TOP_FOLDER, Fault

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


def table(accounts: Sequence[Account]) -> str:
    """Count the fates in each folder."""
    folders = sorted({account.fault.folder for account in accounts})
    rows = [["folder", "drawn", *Fate, ""]]
    for folder in (*folders, None):
        fates = Counter(each.fate for each in accounts if folder in (None, each.fault.folder))
        name = {None: "total", TOP_FOLDER: "rtl"}.get(folder, f"rtl/{folder}")
        rows.append([name, str(fates.total()), *(str(fates[fate]) for fate in Fate), ""])
    heading, *lines, total = aligned(rows)
    rule = "-" * len(heading)
    return "\n".join([heading, rule, *lines, rule, total])


def verdict(accounts: Sequence[Account]) -> tuple[bool, str]:
    """Tell whether the score reaches the floor, and put it in words."""
    fates = Counter(account.fate for account in accounts)
    if fates[Fate.UNFINISHED]:
        return (
            False,
            f"{fates[Fate.UNFINISHED]} faults are unfinished: the same SEED and COUNT resume",
        )
    caught, counted = fates[Fate.CAUGHT], fates[Fate.CAUGHT] + fates[Fate.SURVIVED]
    passed = counted > 0 and 100 * caught >= FLOOR_PERCENT * counted
    score = f"{caught} of {counted} caught, {1000 * caught // max(counted, 1) / 10:.1f} %"
    left_out = f"{fates.total() - counted} more change no behaviour"
    return (
        passed,
        f"{'passed' if passed else 'FAILED'}: {score} (floor {FLOOR_PERCENT} %); {left_out}",
    )
