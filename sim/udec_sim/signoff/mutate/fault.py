"""One small edit to the RTL."""

from dataclasses import dataclass
from pathlib import PurePosixPath

TOP_FOLDER = "."


@dataclass(frozen=True, order=True)
class Fault:
    """The characters of `edited` from `start` up to `end` become `replacement`.

    Attributes:
        file: Where a reader finds the fault, within rtl/. That is `edited`, but for a program.
        source: The text of its line.
        change: What is different, in words.
        replacement: An expression of the same type, or empty to leave a statement out.
    """

    edited: str
    start: int
    end: int
    file: str
    line: int
    source: str
    change: str
    replacement: str

    @property
    def folder(self) -> str:
        """Its folder of rtl/."""
        return str(PurePosixPath(self.file).parent)

    def __str__(self) -> str:
        return f"{self.file}:{self.line}: {self.change}"


Site = list[Fault]
"""The faults that one operator, constant, assignment, condition or instruction can have."""
