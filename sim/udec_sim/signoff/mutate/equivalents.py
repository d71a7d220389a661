"""Faults that change no behaviour for a reason that is beyond the automatic proof."""

from collections.abc import Iterable
from dataclasses import dataclass

from udec_sim.rtl.files import RTL_FOLDER
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT

EQUIVALENTS_FILE = PROJECT_ROOT / "tb" / "equivalents.toml"


@dataclass(frozen=True)
class Equivalent:
    """It names a fault by its line's text and its change, so an edit to that line ends it.

    Attributes:
        next_line: Tells apart lines with the same text.
    """

    file: str
    source: str
    change: str
    reason: str
    next_line: str = ""

    def names(self, fault: Fault) -> bool:
        """Tell whether this is that fault."""
        if (self.file, self.source, self.change) != (fault.file, fault.source, fault.change):
            return False
        lines = (RTL_FOLDER / fault.file).read_text(encoding="utf-8").splitlines()
        return not self.next_line or lines[fault.line].strip() == self.next_line


def read_equivalents() -> list[Equivalent]:
    """Read the file."""
    return read_entries(EQUIVALENTS_FILE, "equivalent", Equivalent)


def excuse(fault: Fault, equivalents: Iterable[Equivalent]) -> str:
    """Return why a fault changes no behaviour, or "" if that has not been shown."""
    return next((each.reason for each in equivalents if each.names(fault)), "")
