"""How the library reports bad input, and a disagreement between two decoders."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import contextmanager
from difflib import get_close_matches
from numbers import Integral


class UdecError(ValueError):
    """Bad input. The message is one line, fit to show to a user as it is."""


class SettingError(UdecError):
    """A bad value of `key`, so that the reader of a file can give that key's line."""

    def __init__(self, message: str, key: str = "") -> None:
        super().__init__(message)
        self.key = key


class MismatchError(Exception):
    """The RTL and the model gave different results for the same frame."""


def checked_integer(name: str, value: object, low: int, high: int) -> int:
    """Return `value` as an int, if it is a whole number from `low` to `high` inclusive."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        message = f"{name} must be a whole number from {low} to {high}, not {value!r}"
        raise SettingError(message, name)
    return int(value)


def checked_choice(name: str, value: object, choices: Collection[str]) -> str:
    """Return `value`, if it is one of these words."""
    if not isinstance(value, str) or value not in tuple(choices):
        raise SettingError(f"{name} must be {' or '.join(choices)}, not {value!r}", name)
    return value


@contextmanager
def blaming(key: str) -> Iterator[None]:
    """Put any refusal down to one key."""
    try:
        yield
    except UdecError as error:
        raise SettingError(str(error), key) from None


@contextmanager
def located(place: str) -> Iterator[None]:
    """Begin any refusal with its place, such as a file and a line."""
    try:
        yield
    except UdecError as error:
        raise UdecError(f"{place}: {error}") from None


def suggestion(word: str, choices: Iterable[str]) -> str:
    """Return " (did you mean X?)" for the choice nearest to `word`, or "" if none is near."""
    nearest = get_close_matches(word, list(choices), n=1)
    return f" (did you mean {nearest[0]}?)" if nearest else ""
