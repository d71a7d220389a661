"""How a test's own check reports that it failed."""

from typing import NoReturn

from udec_tb.base.context import context


def fail(summary: str, **details: object) -> NoReturn:
    """End the test with a mismatch in the present cycle."""
    context().fail(summary, **details)
