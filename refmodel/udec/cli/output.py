"""Results go to standard output; headings, warnings and progress to standard error."""

import json
import sys
import time
from pathlib import Path
from typing import TYPE_CHECKING, NoReturn, Self

from udec.cli.inputs import refuse_input
from udec.support.arrays import Bits
from udec.support.text import printable
from udec.support.writing import write_file

if TYPE_CHECKING:
    from tqdm import tqdm

Value = str | int | float | list[str] | list[int] | list[float] | None

_SECONDS_BETWEEN_LOGGED_LINES = 10
_BAR_FORMAT = "{percentage:3.0f}%|{bar:12}| {remaining} left, {desc}"


def bit_string(bits: Bits) -> str:
    """Return bits as the characters 0 and 1."""
    return (bits + ord("0")).tobytes().decode("ascii")


def put(data: bytes, output: str) -> None:
    """Write what `-o` asks for: to standard output for "-", or else in place of that file."""
    if output == "-":
        sys.stdout.buffer.write(data)
    else:
        refuse_input(Path(output))
        write_file(Path(output), data)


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
    """A status line: a bar with the time left on a terminal, and logged now and then elsewhere."""

    _bar: "tqdm[NoReturn] | None" = None

    def __enter__(self) -> Self:
        self._logged_at = time.monotonic()
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def show(self, status: str, share_done: float | None = None) -> None:
        """Replace the status, and move any bar to a share from 0 to 1."""
        if not sys.stderr.isatty():
            if time.monotonic() - self._logged_at >= _SECONDS_BETWEEN_LOGGED_LINES:
                self._logged_at = time.monotonic()
                share = "" if share_done is None else f" ({share_done:.0%})"
                print(status + share, file=sys.stderr)
        elif self._bar is None:
            from tqdm import tqdm  # noqa: PLC0415

            self._bar = tqdm(
                desc=status,
                total=1,
                initial=share_done or 0,
                bar_format="{desc}" if share_done is None else _BAR_FORMAT,
                leave=False,
                dynamic_ncols=True,
                miniters=0,
                smoothing=0,
            )
        else:
            self._bar.set_description_str(status, refresh=share_done is None)
            self._bar.update(min(share_done or 0, 0.999) - self._bar.n)

    def clear(self) -> None:
        """Remove the line, so that a result can take its place."""
        if self._bar is not None:
            self._bar.close()
            self._bar = None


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
            return printable(str(value))
