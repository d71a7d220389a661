"""Finds the tests, and picks those that `TEST=` names."""

import importlib.util
import pkgutil
import re
import sys
from dataclasses import dataclass
from pathlib import Path

import udec_tb.tests
from udec.errors import UdecError, suggestion
from udec.support.text import check_size
from udec_sim.support.command import split_list
from udec_tb.base.settings import RunSettings
from udec_tb.base_test import BaseTest

_TEST_FOR_A_CODE = "Standards"


@dataclass(frozen=True)
class Entry:
    """A test, and the user's file that holds it if it is not one of the project's."""

    test: type[BaseTest]
    file: Path | None = None

    @property
    def name(self) -> str:
        """The test's class name."""
        return self.test.__name__

    @property
    def summary(self) -> str:
        """The first line of its docstring, and whether it is long."""
        return "(long) " * self.test.long + (self.test.__doc__ or "").partition("\n")[0]

    @property
    def address(self) -> str:
        """What to give as `TEST=` to run this test alone."""
        return f"{self.file}:{self.name}" if self.file else self.name


def project_tests() -> list[Entry]:
    """Return every test in `udec_tb.tests`, those of the core first."""
    modules = pkgutil.walk_packages(udec_tb.tests.__path__, "udec_tb.tests.")
    tests = [test for module in modules for test in _tests_in(module.name)]
    return [Entry(test) for test in sorted(tests, key=lambda test: test.bench != "udec_tb_core")]


def select(names: str, settings: RunSettings) -> list[Entry]:
    """Return the tests to run. Selecting none is an error, never a pass."""
    known = project_tests()
    if not names and settings.code_names:
        names = _TEST_FOR_A_CODE
    if not names:
        return [entry for entry in known if not entry.test.long]
    entries = [entry for name in split_list(names) for entry in _named(name, known)]
    if not entries:
        raise UdecError(f"no test selected by TEST={names}\n{describe(known)}")
    # A test's name is its folder, its row and its seed.
    by_name: dict[str, Entry] = {}
    for entry in entries:
        if by_name.setdefault(entry.name, entry).test is not entry.test:
            raise UdecError(f"two tests are called {entry.name}; rename one, or run them apart")
    return list(by_name.values())


def describe(entries: list[Entry]) -> str:
    """List tests, each with the first line of its docstring."""
    return "\n".join(["The tests are:", *(f"  {each.name:<20}{each.summary}" for each in entries)])


def _named(name: str, known: list[Entry]) -> list[Entry]:
    if name == "all":
        return [entry for entry in known if not entry.test.is_baseline]
    if in_file := re.fullmatch(r"(.+\.py)(?::(\w*))?", name):
        known, name = _tests_in_file(Path(in_file[1])), in_file[2]
        if not name:
            return known
    found = [entry for entry in known if entry.name.lower() == name.lower()]
    if not found:
        hint = suggestion(name, (entry.name for entry in known))
        raise UdecError(f"unknown TEST={name}{hint}\n{describe(known)}")
    return found


def _tests_in_file(file: Path) -> list[Entry]:
    if not file.is_file():
        raise UdecError(f"TEST names the file {file}, which does not exist")
    check_size(str(file), file.stat().st_size)
    sys.path.insert(0, str(file.parent.resolve()))
    found = None if "." in file.stem else importlib.util.find_spec(file.stem)
    if not (found and found.origin and Path(found.origin).resolve() == file.resolve()):
        raise UdecError(f"rename {file}: `import {file.stem}` does not lead to it")
    return [Entry(test, file) for test in _tests_in(file.stem)]


def _tests_in(module_name: str) -> list[type[BaseTest]]:
    members = vars(importlib.import_module(module_name))
    # `@pyuvm.test()` leaves the cocotb test that it makes beside the class, as `__Name`.
    return [
        member
        for name, member in members.items()
        if f"__{name}" in members and isinstance(member, type) and issubclass(member, BaseTest)
    ]
