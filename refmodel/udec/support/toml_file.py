"""Reads the versioned TOML files that users write: builds and codes."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, fields
from pathlib import Path
from typing import Any, TypeVar

from udec.errors import SettingError, UdecError, suggestion
from udec.support.declared import check_fields
from udec.support.text import file_lines

MOST_BYTES = 4 << 20

_Model = TypeVar("_Model")


def keys_of(model: Any) -> list[str]:
    """Return the keys of the file that a dataclass declares."""
    return [each.name for each in fields(model)]


class TomlFile:
    """A file that has `version = <version>` and none but the given keys, in `table`."""

    def __init__(self, path: Path, kind: str, version: int, keys: Sequence[str]) -> None:
        self.path = path
        self.lines = list(file_lines(path, MOST_BYTES))
        first_line = f"a {kind} file starts with the line: version = {version}"
        try:
            self.table = tomllib.loads("\n".join(self.lines) + "\n")
        except tomllib.TOMLDecodeError as error:
            hint = "" if self.line_of("version") else f"; {first_line}"
            hint = self._typing_hint(str(error)) or hint
            raise UdecError(f"{path}: not valid TOML: {error}{hint}") from None
        except (RecursionError, ValueError):
            raise UdecError(f"{path}: a list is nested too deeply, or a number too long") from None

        found = self.table.pop("version", None)
        if found is None:
            raise UdecError(f"{path}: {first_line}")
        if type(found) is not int or found != version:
            raise self.error(
                "version", f"unknown version {found!r}; this release reads version = {version}"
            )
        for key in self.table:
            if key not in keys:
                hint = suggestion(key.lower(), keys) or f"; the keys are {', '.join(keys)}"
                raise self.error(key, f"unknown key {key!r}{hint}")

    def load(self, model: type[_Model], blamed: str) -> _Model:
        """Check the table against its declared model. A missing key gets the line of `blamed`."""
        for each in fields(model):  # type: ignore[arg-type]
            if each.default is MISSING and each.name not in self.table:
                raise self.error(blamed, each.metadata["missing"])
        check_fields(loaded := model(**self.table))
        return loaded

    @contextmanager
    def giving_lines(self) -> Iterator[None]:
        """Give the refusal of a key this file's name, and that key's line."""
        try:
            yield
        except SettingError as error:
            raise self.error(error.key, str(error)) from None

    def _typing_hint(self, complaint: str) -> str:
        """Name what a word processor or Windows put into the line that the parser gave up on."""
        at = re.search(r"at line (\d+)", complaint)
        line = "".join(self.lines[int(at[1]) - 1 : int(at[1])]).partition("#")[0] if at else ""
        if line.startswith("```"):
            return "; remove the lines of backticks"
        if "\\" in line:
            return "; write a path with /"
        if stray := re.search(r"[^\x00-\x7f]", line):
            return f"; write {stray[0]!r} as the plain ASCII quote, minus or space"
        return ""

    def line_of(self, key: str) -> int | None:
        """Return the number of the line that sets `key` or opens its table, counted from 1."""
        setting = re.compile(rf"""\s*\[?\s*["']?{re.escape(key)}["']?\s*[=.\]]""")
        return next((at for at, line in enumerate(self.lines, 1) if setting.match(line)), None)

    def error(self, key: str, message: str) -> UdecError:
        """Return an error that names the file, and the line of `key` if the file has one."""
        line = self.line_of(key)
        return UdecError(f"{self.path}:{line}: {message}" if line else f"{self.path}: {message}")
