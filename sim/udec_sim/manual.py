"""Writes the docs' tables that have a source elsewhere, for `make generate`."""

import re
from collections.abc import Iterable, Sequence
from enum import StrEnum
from pathlib import Path

from udec.cli.flags import flag_of
from udec.codes import Kind, get_code
from udec.options import OPTIONS
from udec_sim.rtl.files import write_if_changed
from udec_sim.signoff.baseline import read_baseline
from udec_sim.simulate.selection import project_tests
from udec_sim.support.command import command
from udec_sim.support.folders import PROJECT_ROOT

DOCS = PROJECT_ROOT / "docs"
_GENERATED = re.compile(
    r"(?<=<!-- `make generate` writes this table\. -->\n).*?(?=<!-- end)", re.DOTALL
)
_CYCLES_ROW = re.compile(r"^\| `(.*?)` \| `(\w+)` \| [\d,]+ \| [\d.]+ \|", re.MULTILINE)


def pages() -> dict[Path, str]:
    """Return each such page as it should be."""
    flags, verification = DOCS / "command.md", DOCS / "verification.md"
    performance = DOCS / "performance.md"
    tests = ((f"`{each.name}`", each.summary) for each in project_tests())
    return {
        flags: _with_table(flags, ("Flag", "Values", "Meaning", "Default"), _options()),
        verification: _with_table(verification, ("`TEST`", "What it sends"), tests),
        performance: _CYCLES_ROW.sub(_cycles, performance.read_text(encoding="utf-8")),
    }


def _options() -> Iterable[Sequence[str]]:
    for name, option in OPTIONS.items():
        values, shown = option.values, ""
        if isinstance(values, range):
            shown = f"{values[0]} to {values[-1]}" + f" by {values.step}" * (values.step > 1)
        elif issubclass(values, StrEnum):
            shown = ", ".join(f"`{value}`" for value in values)
        whose = f"{' and '.join(option.kinds)}: " * (len(option.kinds) < len(Kind))
        yield f"`{flag_of(name)}`", shown, whose + option.meaning, option.usual or "off"


def _with_table(page: Path, heading: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    first, *rest = (f"| {' | '.join(row)} |\n" for row in (heading, *rows))
    table = "".join([first, "|---" * len(heading) + "|\n", *rest])
    return _GENERATED.sub(lambda _: f"{table}\n", page.read_text(encoding="utf-8"))


def _cycles(row: re.Match[str]) -> str:
    (cycles,) = (
        each.cycles for each in read_baseline() if (each.frames, each.build) == row.groups()
    )
    bits = get_code(row[1].split()[0]).k
    return f"| `{row[1]}` | `{row[2]}` | {cycles:,} | {bits / cycles:.3f} |"


@command("make generate")
def manual() -> bool:
    """Bring the pages up to date."""
    write_if_changed(pages())
    return True
