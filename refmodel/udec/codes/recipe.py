"""A large array that is described now and computed only if it is used."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Generic, TypeVar

from numpy.typing import NDArray

Made = TypeVar("Made")
Array = TypeVar("Array", bound=NDArray[Any])


@dataclass(frozen=True)
class Recipe(Generic[Made]):
    """`make(*arguments)`. Recipes compare and hash by those two, without computing anything."""

    make: Callable[..., Made]
    arguments: tuple[Hashable, ...]

    @cached_property
    def value(self) -> Made:
        """The result, computed once."""
        return self.make(*self.arguments)


def read_only(array: Array) -> Array:
    """Protect an array that the catalog hands to every caller."""
    array.flags.writeable = False
    return array
