"""Reads the syntax of a Liberty file: its nested groups, and the functions of its pins."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

_TOKEN = re.compile(r'/\*.*?\*/|//[^\n]*|"[^"]*"|[(){}:;]|[^\s(){}:;,"\\]+', re.DOTALL)
_NAME = re.compile(r"[A-Za-z_][\w\[\]]*")
_FUNCTION_TOKEN = re.compile(rf"{_NAME.pattern}|\S")


@dataclass
class Group:
    """`keyword (names) { ... }`. An attribute, simple or complex, has a list of values."""

    keyword: str
    names: list[str]
    attributes: dict[str, list[str]] = field(default_factory=dict)
    groups: list["Group"] = field(default_factory=list)

    def each(self, *keywords: str) -> list["Group"]:
        """Return the groups with these keywords that lie directly within."""
        return [group for group in self.groups if group.keyword in keywords]

    def get(self, name: str, default: str = "") -> str:
        """Return an attribute's first value."""
        return next(iter(self.attributes.get(name, ())), default)


def parse(text: str) -> Group:
    """Return a group that holds the file's own. Raises `ValueError` if one is left open."""
    tokens = (token for token in _TOKEN.findall(text) if not token.startswith(("/*", "//")))
    open_groups, name = [Group("file", [])], ""
    for token in tokens:
        group = open_groups[-1]
        if token == ":":
            group.attributes[name] = [next(tokens, "").strip('"')]
        elif token == "(":
            group.attributes[name] = list(_until_closed(tokens))
        elif token == "{":
            group.groups.append(Group(name, group.attributes.pop(name, [])))
            open_groups.append(group.groups[-1])
        elif token == "}" and len(open_groups) > 1:
            open_groups.pop()
        else:
            name = token
    last = open_groups.pop()
    if open_groups:
        raise ValueError(f"it ends within {last.keyword} {' '.join(last.names)}")
    return last


def _until_closed(tokens: Iterator[str]) -> Iterator[str]:
    while (token := next(tokens, ")")) != ")":
        yield token.strip('"')


class Function(NamedTuple):
    """A truth table. Bit n is the value when input i has bit i of n."""

    inputs: tuple[str, ...]
    table: int


def function(text: str) -> Function:
    """Read a Boolean expression. Raises `ValueError` if it is none."""
    return _Expression(text).whole()


class _Expression:
    """Works out a whole truth table at once. From loosest to tightest: OR, AND, XOR, NOT."""

    def __init__(self, text: str) -> None:
        self._error = ValueError(f"{text!r} is no function")
        self._inputs = tuple(dict.fromkeys(_NAME.findall(text)))
        self._tokens = ["", *reversed(_FUNCTION_TOKEN.findall(text))]
        rows = range(1 << len(self._inputs))
        self._values = {"0": 0, "1": (1 << len(rows)) - 1} | {
            name: sum((n >> i & 1) << n for n in rows) for i, name in enumerate(self._inputs)
        }

    def whole(self) -> Function:
        table = self._either()
        if self._tokens[-1]:
            raise self._error
        return Function(self._inputs, table)

    def _takes(self, *choices: str) -> bool:
        return self._tokens[-1] in choices and bool(self._tokens.pop())

    def _either(self) -> int:
        value = self._both()
        while self._takes("|", "+"):
            value |= self._both()
        return value

    def _both(self) -> int:
        value = self._differ()
        while self._takes("&", "*") or self._tokens[-1] in ("!", "(", *self._values):
            value &= self._differ()
        return value

    def _differ(self) -> int:
        value = self._operand()
        while self._takes("^"):
            value ^= self._operand()
        return value

    def _operand(self) -> int:
        if self._takes("!"):
            return self._operand() ^ self._values["1"]
        if self._tokens[-1] in self._values:
            value = self._values[self._tokens.pop()]
        elif not self._takes("("):
            raise self._error
        else:
            value = self._either()
            if not self._takes(")"):
                raise self._error
        while self._takes("'"):
            value ^= self._values["1"]
        return value
