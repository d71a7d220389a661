"""Dataclasses whose fields declare their values: options, builds and code files."""

from collections.abc import Callable
from dataclasses import MISSING, field, fields
from enum import StrEnum
from typing import Any

import numpy as np

from udec.errors import UdecError, blaming, checked_choice, checked_integer

Check = Callable[[str, Any], Any]
"""Takes a field's name and its value. It returns the value to keep, or raises `UdecError`."""


def declared(values: range | type | Check, default: object = MISSING, **facts: object) -> Any:
    """Declare a field: whole numbers, an enumeration, `bool`, or whatever passes a check."""
    return field(default=default, metadata={"values": values, **facts})


def whole(low: int, high: int, step: int = 1) -> range:
    """Return the numbers from `low` to `high` inclusive."""
    return range(low, high + 1, step)


def such_as(words: str, test: Callable[[Any], object]) -> Check:
    """Return the check of a test, whose refusal says in `words` what the value must be."""

    def check(name: str, value: object) -> object:
        if not test(value):
            raise UdecError(f"{name} must be {words.replace('VALUE', repr(value))}")
        return value

    return check


def is_list_of(value: object, kind: Any) -> bool:
    """Return whether this is a list, a tuple or an array, with items of one class."""
    return isinstance(value, list | tuple | np.ndarray) and all(isinstance(x, kind) for x in value)


def check_fields(model: Any) -> None:
    """Put each declared field into its own type, or raise. A default of None needs no check."""
    for each in fields(model):
        value = getattr(model, each.name)
        if each.metadata and (value is not None or each.default is not None):
            with blaming(each.name):
                vars(model)[each.name] = _checked(each.name, value, each.metadata["values"])


def _checked(name: str, value: Any, values: Any) -> object:
    if isinstance(values, range):
        if (number := checked_integer(name, value, values[0], values[-1])) not in values:
            raise UdecError(f"{name} must be a multiple of {values.step}, not {number}")
        return number
    if values is bool:
        if not isinstance(value, bool | np.bool_):
            raise UdecError(f"{name} must be True or False, not {value!r}")
        return bool(value)
    if isinstance(values, type(StrEnum)):
        return values(checked_choice(name, value, list(values)))
    return values(name, value)
