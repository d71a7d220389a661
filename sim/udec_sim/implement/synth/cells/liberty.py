"""Reads the syntax of a Liberty file: its nested groups, and the functions of its pins."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial, reduce
from operator import and_, or_, xor
from typing import NamedTuple

import pyparsing as pp

_TOKEN = re.compile(r'/\*.*?\*/|//[^\n]*|"[^"]*"|[(){}:;]|[^\s(){}:;,"\\]+', re.DOTALL)
_NAME = re.compile(r"[A-Za-z_][\w\[\]]*")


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
    inputs = tuple(dict.fromkeys(_NAME.findall(text)))
    rows = range(1 << len(inputs))
    tables = {name: sum((n >> i & 1) << n for n in rows) for i, name in enumerate(inputs)}
    try:
        grammar = _grammar(tables | {"0": 0, "1": (1 << len(rows)) - 1})
        return Function(inputs, grammar.parse_string(text, parse_all=True)[0])
    except pp.ParseException:
        raise ValueError(f"{text!r} is no function") from None


def _grammar(tables: dict[str, int]) -> pp.ParserElement:
    """Works out a whole truth table at once. From tightest to loosest: NOT, XOR, AND, OR."""
    either = pp.Forward()
    name = pp.Regex(rf"{_NAME.pattern}|[01]").set_parse_action(lambda found: tables[found[0]])
    # To invert is to XOR with ones.
    negation = pp.Char("!").set_parse_action(lambda: tables["1"])
    prime = pp.Char("'").set_parse_action(lambda: tables["1"])
    bracketed = pp.Suppress("(") + either + pp.Suppress(")")
    operand = negation[...] + (name | bracketed) + prime[...]
    for sign, operation in (("^", xor), (pp.Opt(pp.Char("&*")), and_), (pp.Char("|+"), or_)):
        operand = pp.DelimitedList(operand, sign).set_parse_action(partial(reduce, operation))
    either <<= operand
    return either
