"""Lists and ranges of Eb/N0."""

from decimal import Decimal

from udec.channel import EBN0_LIMIT_DB
from udec.errors import UdecError

MOST_POINTS = 1000
_FORMS = "decibels such as 0.6,0.7, or FIRST:STEP:LAST such as 0:0.5:2"


def parse_ebn0(text: str) -> list[float]:
    """Return the points of a list such as "0.5,1:0.25:2", whose ranges include both their ends.

    Ranges are counted in decimal. The noise is seeded with a point's exact value, so the 0.3 of
    0:0.1:1 has to be the 0.3 that one would type.
    """
    points: list[float] = []
    for word in text.split(","):
        try:
            numbers = [float(number) for number in word.split(":")]
        except ValueError:
            numbers = []
        if len(numbers) not in (1, 3):
            raise UdecError(f"expected {_FORMS}, not {text!r}")
        if not all(abs(number) <= EBN0_LIMIT_DB for number in numbers):
            raise UdecError(f"expected -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB} dB, not {text!r}")
        points += _range(word, *map(Decimal, map(repr, numbers))) if ":" in word else numbers
        if len(points) > MOST_POINTS:
            raise UdecError(f"a sweep has at most {MOST_POINTS} points")
    return points


def _range(word: str, first: Decimal, step: Decimal, last: Decimal) -> list[float]:
    if (steps := _whole_steps(first, step, last)) is None:
        # Insisting on whole steps also catches numpy's order.
        hint = ""
        if _whole_steps(first, last, step) is not None:
            hint = f" (did you mean {float(first):g}:{float(last):g}:{float(step):g}?)"
        raise UdecError(f"a range is FIRST:STEP:LAST, and the steps of {word} miss LAST{hint}")
    return [float(first + index * step) for index in range(min(steps, MOST_POINTS) + 1)]


def _whole_steps(first: Decimal, step: Decimal, last: Decimal) -> int | None:
    steps = (last - first) / step if step else Decimal(-1)
    return int(steps) if steps >= 0 and steps == int(steps) else None
