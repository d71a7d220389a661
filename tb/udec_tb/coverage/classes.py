"""Coverage points, and the classes of code that they name."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache

from udec.codes import Code
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.maker import LONG, MEDIUM, SHORT, usable_codes
from udec_tb.stimulus.modes import mode_of

SIZES = {"short": SHORT, "medium": MEDIUM, "long": LONG}

Bin = tuple[str, ...]
Sample = tuple[str, tuple[object, ...]]
"""A point's name, and one of its bins."""


@dataclass(frozen=True)
class Point:
    """A coverage point: each of its bins must be hit at least once."""

    name: str
    meaning: str
    bins: tuple[Bin, ...]


def point(name: str, meaning: str, bins: Iterable[Iterable[object]]) -> Point:
    """Declare a point. Each bin is a few values, which count by their text."""
    return Point(name, meaning, tuple(dict.fromkeys(tuple(map(str, each)) for each in bins)))


@cache
def standard_codes(build_source: str) -> tuple[Code, ...]:
    """Return every code of a build that tests draw from."""
    return tuple(usable_codes(RunSettings(build_source)))


def size_class(code: Code) -> str:
    """Name the first round that would admit a code."""
    return next(name for name, limits in SIZES.items() if mode_of(code).is_within(code, limits))


def size_class_of_bits(k: int) -> str:
    """Name the size class of a turbo or convolutional code."""
    return next(name for name, limits in SIZES.items() if k <= limits.most_turbo_bits)
