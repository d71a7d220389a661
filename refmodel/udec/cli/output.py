"""Results go to standard output; headings, warnings and progress to standard error."""

import json
import sys
import time
from typing import Self

from udec.arrays import Bits

Value = str | int | float | list[str] | list[int] | list[float] | None

_SECONDS_BETWEEN_LOGGED_LINES = 10
_ERASE_LINE = "\r\x1b[K"


def bit_string(bits: Bits) -> str:
    """Return bits as the characters 0 and 1."""
    return (bits + ord("0")).tobytes().decode("ascii")


def warn(message: str) -> None:
    """Tell the user of something that is legal, but probably not meant."""
    print(f"udec: warning: {message}", file=sys.stderr)


class Table:
    """Prints a result a line: as a JSON object, or in columns of at least the given widths."""

    def __init__(self, widths: dict[str, int], *, as_json: bool) -> None:
        self._widths = widths
        self._as_json = as_json
        self._heading_due = not as_json and sys.stdout.isatty()

    def row(self, *values: Value, flush: bool = False) -> None:
        """Print one value for each column."""
        if self._heading_due:
            self._heading_due = False
            print(self._columns(*self._widths), file=sys.stderr)
        if self._as_json:
            print(json.dumps(dict(zip(self._widths, values, strict=True))), flush=flush)
        else:
            print(self._columns(*values), flush=flush)

    def _columns(self, *values: Value) -> str:
        cells = zip(values, self._widths.values(), strict=True)
        return "  ".join(_as_text(value).ljust(width) for value, width in cells)


class Progress:
    """A status line: rewritten in place on a terminal, and logged now and then elsewhere."""

    def __enter__(self) -> Self:
        self._logged_at = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        if sys.stderr.isatty():
            self.show("")

    def show(self, status: str) -> None:
        """Replace the status."""
        if sys.stderr.isatty():
            print(_ERASE_LINE + status, end="", file=sys.stderr, flush=True)
        elif time.monotonic() - self._logged_at >= _SECONDS_BETWEEN_LOGGED_LINES:
            self._logged_at = time.monotonic()
            print(status, file=sys.stderr)


def _as_text(value: Value) -> str:
    match value:
        case None:
            return "null"
        case bool():
            return str(value).lower()
        case list():
            return ",".join(map(_as_text, value)) or "-"
        case float():
            return f"{value:.6g}"
        case _:
            return str(value)
