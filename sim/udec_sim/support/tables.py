"""Lays out a table of figures for the terminal."""

from collections.abc import Iterable, Sequence

import tabulate

Row = Sequence[object]

RULE = tabulate.SEPARATING_LINE
"""A row that is only a line."""

tabulate.MIN_PADDING = 0


def table(heading: Sequence[str], rows: Iterable[Row]) -> str:
    """Align the first column to the left, and the others to the right. Integers get commas."""
    return tabulate.tabulate(
        [row if row is RULE else [_shown(cell) for cell in row] for row in rows],
        heading,
        colalign=["left", *["right"] * (len(heading) - 1)],
        disable_numparse=True,
        preserve_whitespace=True,
    )


def _shown(cell: object) -> str:
    return f"{cell:,}" if isinstance(cell, int) else str(cell)
