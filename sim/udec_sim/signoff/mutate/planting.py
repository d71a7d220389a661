"""Writes copies of the RTL with faults in them."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

from udec_sim.rtl.files import read_sources, write_if_changed
from udec_sim.signoff.mutate.fault import Fault
from udec_sim.signoff.mutate.programs import PROGRAM_PACKAGE

SWITCH = "UDEC_FAULT"
"""The environment variable that names the active fault of a `plant_all` copy, from 1; 0 is none."""

_FIRST_PACKAGE = "generated/udec_format_pkg.sv"
_READ_SWITCH = f'$c32("std::atoi(std::getenv(\\"{SWITCH}\\"))")'
_SWITCH_PACKAGE = f"package udec_fault_pkg; int active = {_READ_SWITCH}; endpackage "


def plant_one(rtl: Path, fault: Fault, folder: Path) -> None:
    """Make a copy with one fault, as a designer would have typed it."""
    texts = read_sources(rtl)
    text = texts[fault.edited]
    edit = f"({fault.replacement})" if fault.replacement else "begin end"
    _write(texts | {fault.edited: text[: fault.start] + edit + text[fault.end :]}, folder)


def plant_all(rtl: Path, faults: Sequence[Fault], folder: Path) -> None:
    """Make a copy for Verilator with each fault behind a switch, so one compile serves all."""
    texts = read_sources(rtl)
    insertions = defaultdict[str, list[tuple[int, int, int, str]]](list)
    for number, fault in enumerate(faults, start=1):
        # A program's words are set before the package's variable is.
        active = _READ_SWITCH if fault.edited == PROGRAM_PACKAGE else "udec_fault_pkg::active"
        opening, closing = f"begin if ({active} != {number}) ", " end"
        if fault.replacement:
            opening, closing = f"({active} == {number} ? ({fault.replacement}) : (", "))"
        # Where several meet, the inner ones close first and open last.
        insertions[fault.edited] += [
            (fault.start, -fault.end, number, opening),
            (fault.end, -len(texts[fault.edited]) - fault.start - 1, -number, closing),
        ]
    for file, pieces in insertions.items():
        for at, _, _, piece in sorted(pieces, reverse=True):
            texts[file] = texts[file][:at] + piece + texts[file][at:]
        # Verilator lets only an inlined function read the switch.
        texts[file] = texts[file].replace("/* verilator no_inline_task */", "")
    texts[PROGRAM_PACKAGE] = texts[PROGRAM_PACKAGE].replace("localparam logic", "logic")
    texts[_FIRST_PACKAGE] = _SWITCH_PACKAGE + texts[_FIRST_PACKAGE]
    _write(texts, folder)


def _write(texts: Mapping[str, str], folder: Path) -> None:
    for stale in {*folder.rglob("*.sv")} - {folder / name for name in texts}:
        stale.unlink(missing_ok=True)
    # Another job may be reading an earlier copy.
    write_if_changed({folder / name: text.encode("latin-1") for name, text in texts.items()})
