"""How every command of the tools declares its options, reads them, and ends.

An option is `KEEP_GOING=1` as a variable of make, and `--keep-going` as a flag. A command takes
either, and its function gets the keyword `keep_going`.
"""

import os
import secrets
import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

from udec.cli import EXIT_BAD_INPUT, EXIT_CLOSED_PIPE, EXIT_INTERRUPTED, print_paths_as_they_are
from udec.errors import UdecError, suggestion

Variables = Mapping[str, str]

_SEEDS = 10**9


def split_list(text: str) -> list[str]:
    """Split at commas, dropping empty and repeated entries."""
    return list(dict.fromkeys(entry for part in text.split(",") if (entry := part.strip())))


def choice(variable: str, value: str, choices: Collection[str]) -> str:
    """Return a value that is one of the choices."""
    if value not in choices:
        hint = suggestion(value, choices)
        raise UdecError(f"unknown {variable}={value}{hint}; choose from {', '.join(choices)}")
    return value


def switch(variable: str, value: str) -> bool:
    """Read 0 or 1."""
    return choice(variable, value, ("0", "1")) == "1"


def number(variable: str, value: str, least: int = 0) -> int:
    """Read a whole number."""
    if not (value.isascii() and value.isdecimal() and int(value) >= least):
        raise UdecError(f"{variable} must be a whole number, {least} or more, not {value!r}")
    return int(value)


positive = partial(number, least=1)


def seed(variable: str, value: str) -> int:
    """Read a number, or `random`."""
    return secrets.randbelow(_SEEDS) if value == "random" else number(variable, value)


class Option(NamedTuple):
    """With no value and no default it is empty, or None if it has a `read`.

    Attributes:
        read: Turns the variable's name and text into its value, or raises `UdecError`.
        is_list: It has commas between its entries, and its flag may be repeated.
    """

    meaning: str
    default: str = ""
    read: Callable[[str, str], Any] | None = None
    choices: Collection[str] = ()
    is_list: bool = False

    def __str__(self) -> str:
        choices = f": {', '.join(self.choices)}" * bool(self.choices)
        default = f" (the default is {self.default})" * (self.default not in ("", "0"))
        return self.meaning + ", with commas between" * self.is_list + choices + default

    def value(self, name: str, given: str) -> Any:
        text = given or self.default
        if self.read:
            return self.read(name, text) if text else None
        entries = split_list(text) if self.is_list else [text]
        if text and self.choices:
            entries = [choice(name, entry, self.choices) for entry in entries]
            if not entries:
                choices = ", ".join(self.choices)
                raise UdecError(f"{name} names no {name.lower()}; choose from {choices}")
        return entries if self.is_list else text


SEED = Option("a number, or `random`", "1", seed)
JOBS = Option("jobs to run at once (the default is one for each core)", "0", number)


def read_options(options: Mapping[str, Option], given: Variables) -> dict[str, Any]:
    """Return each option's value by its keyword. A misspelt variable is refused, not ignored."""
    for name, text in given.items():
        if text and name not in options:
            hint = suggestion(name.upper(), options)
            raise UdecError(f"unknown variable {name}{hint}; choose from {', '.join(options)}")
    return {name.lower(): each.value(name, given.get(name, "")) for name, each in options.items()}


def split_words(words: Sequence[str]) -> dict[str, str]:
    """Return the variables of some NAME=VALUE words. One with no `=` is its own value."""
    return {word.partition("=")[0]: word.split("=", 1)[-1] for word in words}


def add_flags(parser: ArgumentParser, options: Mapping[str, Option]) -> None:
    """Give each option its flag."""
    for name, option in options.items():
        flag, meaning = f"--{name.lower().replace('_', '-')}", str(option)
        if option.read is switch:
            parser.add_argument(flag, action="store_const", const="1", help=meaning)
        else:
            parser.add_argument(flag, action="append" if option.is_list else "store", help=meaning)


def as_variables(flags: Namespace, options: Mapping[str, Option]) -> dict[str, str]:
    """Return the flags that were given."""
    given = {name: value for name in options if (value := getattr(flags, name.lower()))}
    return {name: ",".join(each) if options[name].is_list else each for name, each in given.items()}


class Command(NamedTuple):
    """`run` does the work that some variables ask for, and tells whether it passed."""

    name: str
    options: Mapping[str, Option]
    run: Callable[[Variables], bool]

    def main(self, words: Sequence[str] | None = None) -> int:
        """Run a command line. Return 0 for a pass, 1 for a failure and 2 for bad input."""
        print_paths_as_they_are()
        parser = ArgumentParser(prog=self.name)
        parser.add_argument("words", nargs="*", metavar="NAME=VALUE", help="SEED=3 is --seed 3")
        add_flags(parser, self.options)
        flags = parser.parse_intermixed_args(words)
        try:
            passed = self.run(split_words(flags.words) | as_variables(flags, self.options))
            sys.stdout.flush()
        except BrokenPipeError:  # `make bench | head` is no error of ours
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return EXIT_CLOSED_PIPE
        except (UdecError, OSError) as error:
            print(f"{self.name}: {error}", file=sys.stderr)
            return EXIT_BAD_INPUT
        except KeyboardInterrupt:
            print(f"{self.name}: interrupted", file=sys.stderr)
            return EXIT_INTERRUPTED
        return 0 if passed else 1


def command(name: str, **options: Option) -> Callable[[Callable[..., bool]], Command]:
    """Make a command of a function that takes these options."""
    return lambda work: Command(name, options, lambda given: work(**read_options(options, given)))
