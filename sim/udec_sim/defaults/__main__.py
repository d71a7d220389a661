"""Searches for the default options again, and writes them into `udec/options/defaults.toml`."""

import sys
import tomllib
from collections.abc import Iterable, Iterator
from math import ceil
from typing import Any

from udec.options.defaults import PER_MILLE, TABLE_PATH, LdpcRow, TurboRow
from udec.support.writing import write_file
from udec_sim.defaults import ldpc, turbo
from udec_sim.defaults.links import Found, Link
from udec_sim.support.command import Option, command

_TURBO = "turbo"
_TABLES = (_TURBO, *ldpc.tables())
_HEADING = """\
# Written by `python -m udec_sim.defaults`; docs/results.md gives its method. Do not edit.
# A row serves the rates up to its first number, in thousandths.
"""


@command("python -m udec_sim.defaults", TABLE=Option("only these", choices=_TABLES, is_list=True))
def search(table: list[str]) -> bool:
    """Search for the default options, print each code's Eb/N0 at FER 0.1, and write the table."""
    for name in table or _TABLES:
        rows = list(_turbo_rows() if name == _TURBO else _ldpc_rows(name))
        tables = tomllib.loads(TABLE_PATH.read_text(encoding="utf-8"))
        (tables if name == _TURBO else tables["ldpc"])[name] = rows
        text = [_HEADING, f"# {', '.join(TurboRow._fields)}", _array(_TURBO, tables[_TURBO])]
        text += [f"# {', '.join(LdpcRow._fields)}", "[ldpc]"]
        text += [_array(each, tables["ldpc"][each]) for each in _TABLES if each in tables["ldpc"]]
        write_file(TABLE_PATH, "\n".join(text))
    return True


def _turbo_rows() -> Iterator[TurboRow]:
    yield turbo.UNPUNCTURED
    for most_rate, links in turbo.BANDS.items():
        found = turbo.search(most_rate)
        _report(found, links, "floating point")
        yield found.choice


def _ldpc_rows(table: str) -> Iterator[LdpcRow]:
    """A row ends half-way to the rate of the next."""
    groups = sorted(ldpc.tables()[table], key=lambda links: links[0].code_rate)
    rates = [links[0].code_rate for links in groups]
    for links, rate, above in zip(groups, rates, [*rates[1:], 2 - rates[-1]], strict=True):
        found = ldpc.search(links, ldpc.build_for(table))
        _report(found, links, "best")
        yield LdpcRow(min(ceil(PER_MILLE * (rate + above) / 2), PER_MILLE), *found.choice)


def _report(found: Found[Any], links: Iterable[Link], reference: str) -> None:
    print(found.choice)
    for link, own_db, reference_db in zip(links, found.chosen_db, found.reference_db, strict=True):
        print(f"  {link}: {own_db:.2f} dB, {reference} {reference_db:.2f}", flush=True)


def _array(name: str, rows: Iterable[Iterable[int]]) -> str:
    return "".join([f"{name} = [\n", *(f"  {list(row)},\n" for row in rows), "]\n"])


if __name__ == "__main__":
    sys.exit(search.main())
