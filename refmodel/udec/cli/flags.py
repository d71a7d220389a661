"""The arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace, _ActionsContainer
from collections.abc import Callable, Sequence
from enum import StrEnum
from fractions import Fraction
from typing import Any

from udec.codes import Kind
from udec.options import OPTIONS

AddCommand = Callable[[Callable[[Namespace], None], str], ArgumentParser]
"""Makes the command that a function carries out and names, given a line of help."""

Flags = _ActionsContainer
"""A command, or a group of its flags."""

CODE_HELP = "a name that `udec codes` lists, such as lte-turbo-6144, or a code file or an alist"


def add_code(command: ArgumentParser, meaning: str = CODE_HELP, *, several: bool = False) -> None:
    """Add the argument `code`, or `codes`."""
    name, count = ("codes", "+") if several else ("code", None)
    command.add_argument(name, metavar="CODE", nargs=count, help=meaning)


def add_number(to: Flags, flag: str, meaning: str, least: int | None = None, **more: Any) -> None:
    """Add a whole number. Its help ends with its default, if it has one."""
    meaning += f" (default: {more['default']})" if "default" in more else ""
    kind = int if least is None else at_least(least)
    to.add_argument(flag, type=kind, metavar="N", help=meaning, **more)


def add_choice(to: Flags, flag: str, choices: Sequence[str], meaning: str) -> None:
    """Add a choice of words, of which the first is the default."""
    to.add_argument(flag, choices=choices, default=choices[0], help=meaning)


def add_switch(to: Flags, flag: str, meaning: str) -> None:
    """Add a flag that takes no value."""
    to.add_argument(flag, action="store_true", help=meaning)


def add_output(command: ArgumentParser) -> None:
    """Add `--output`."""
    command.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="default: standard output"
    )


def add_rate(command: ArgumentParser) -> None:
    """Add `--rate`."""
    command.add_argument(
        "--rate",
        metavar="R",
        help="a punctured rate of the code, as in 3/4; for DAB 8/9 to 8/32, for NR as in 22/24. "
        "config, cycles and reconfig also take a turbo code's matched rate, as in 0.9",
    )


def add_json(command: ArgumentParser) -> None:
    """Add `--json`."""
    command.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_decoding(command: ArgumentParser) -> None:
    """Add `--build` and the decoding options."""
    group = command.add_argument_group("decoding options")
    group.add_argument("--build", help="a name or a file (default: one that suits the code)")
    for name, option in OPTIONS.items():
        meaning, values, kinds, usual = option
        form: dict[str, Any] = {"action": "store_true", "default": None}
        if isinstance(values, range):
            form = {"type": int, "metavar": "N"}
            meaning += f", {values[0]} to {values[-1]}" + f" by {values.step}" * (values.step > 1)
        elif issubclass(values, StrEnum):
            form = {"choices": [value.value for value in values]}
        whose = f"{' and '.join(kinds)}: " * (len(kinds) < len(Kind))
        default = f" (default: {usual})" * bool(usual)
        group.add_argument(flag_of(name), help=f"{whose}{meaning}{default}", **form)


def flag_of(name: str) -> str:
    """Return the flag that sets a keyword."""
    return f"--{name.replace('_', '-')}"


def at_least(least: int) -> Callable[[str], int]:
    """Return the type of a whole number with a lower limit."""

    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return whole_number


def whole_numbers(text: str) -> list[int]:
    """The type of a list such as 0,2."""
    return [at_least(0)(word) for word in text.split(",")]


def ratio(example: str) -> Callable[[str], float]:
    """Return the type of a number that may be written as a fraction."""

    def number(text: str) -> float:
        try:
            return float(Fraction(text)) if "/" in text else float(text)
        except (ValueError, ArithmeticError):
            raise ArgumentTypeError(f"expected {example}, not {text!r}") from None

    return number
