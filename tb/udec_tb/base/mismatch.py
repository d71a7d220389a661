"""What a check has to say when it fails."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from udec.support.arrays import Integers


@dataclass(frozen=True)
class Values:
    """All that a failed comparison had on each side, as rows."""

    columns: str
    expected: Integers
    seen: Integers


@dataclass(frozen=True)
class Mismatch:
    """One difference between the hardware and what was expected of it.

    Attributes:
        summary: What kind of thing went wrong, such as "wrong extrinsic".
        cycle: When. Of several, the earliest is the likeliest cause of the others.
        details: Labelled facts: the position, the expected and seen values, and so on.
    """

    summary: str
    cycle: int
    details: Mapping[str, object] = field(default_factory=dict)
    values: Values | None = None


class CheckError(AssertionError):
    """Ends the test with a `Mismatch`."""
