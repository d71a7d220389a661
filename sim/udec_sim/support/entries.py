"""Reads the TOML files that hold a list of like entries: testpoints, waivers and so on."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar, get_origin
from unicodedata import normalize

from udec.errors import UdecError, located, suggestion
from udec.support.toml_file import TomlFile

_Entry = TypeVar("_Entry")


def read_entries(
    path: Path,
    name: str,
    kind: Callable[..., _Entry],
    version: int = 1,
    renamed: Mapping[str, str] | None = None,
) -> list[_Entry]:
    """Return each `[[name]]` table as the dataclass `kind`: of texts, numbers and lists."""
    file, renamed = TomlFile(path, "sign-off", version, [name]), renamed or {}
    tables = file.table.get(name, [])
    if not (isinstance(tables, list) and all(isinstance(table, dict) for table in tables)):
        raise file.error(name, f"write each {name} under a line [[{name}]]")
    starts = (f"{path}:{at}" for at, line in enumerate(file.lines, 1) if line.strip()[:2] == "[[")
    entries = []
    for table in tables:
        where = next(starts, path)
        given = {renamed.get(key, key): _as_typed(value) for key, value in table.items()}
        with located(str(where)):
            for fault in _faults(given, kind):
                raise UdecError(f"this {name} {fault}")
            entries.append(kind(**given))
    return entries


def _as_typed(value: object) -> object:
    """Text that was copied from a page may have no-break spaces, or accents apart."""
    return normalize("NFC", value).replace("\xa0", " ") if isinstance(value, str) else value


def _faults(table: dict[str, Any], kind: Any) -> Iterator[str]:
    known = {field.name: field for field in fields(kind)}
    for key in table.keys() - known.keys():
        yield f"has an unknown key {key!r}{suggestion(key, known)}"
    for key, field in known.items():
        value = table.get(key)
        if value is None or (isinstance(value, str) and not value.strip()):
            if field.default is MISSING and field.default_factory is MISSING:
                yield f"needs a {key}"
        elif get_origin(field.type) is list:
            if not (isinstance(value, list) and all(isinstance(item, str) for item in value)):
                yield f"needs a list of texts for {key}, not {value!r}"
        elif isinstance(value, str) != (field.type is str) or isinstance(value, bool | list | dict):
            yield f"needs {'a text' if field.type is str else 'a number'} for {key}, not {value!r}"
