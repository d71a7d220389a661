"""How the library reports bad input, and a disagreement between two decoders."""

from collections.abc import Iterable
from difflib import get_close_matches
from numbers import Integral


class UdecError(ValueError):
    """Bad input. The message is one line, fit to show to a user as it is."""


class MismatchError(Exception):
    """The RTL and the model gave different results for the same frame."""


def checked_integer(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high` inclusive."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise UdecError(f"{name} must be a whole number from {low} to {high}, not {value!r}")
    return int(value)


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return " (did you mean X?)" for the choice nearest to `word`, or "" if none is near."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f" (did you mean {nearest[0]}?)" if nearest else ""
