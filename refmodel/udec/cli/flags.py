"""The arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from enum import StrEnum
from typing import Any

from udec.codes import Kind
from udec.decoder import BACKENDS
from udec.decoders import Algorithm
from udec.options import OPTIONS

AddCommand = Callable[[Callable[[Namespace], None], str], ArgumentParser]
"""Makes the command that a function carries out and names, given a line of help."""

CODE_HELP = "a name that `udec codes` lists, such as lte-turbo-6144, or a code file or an alist"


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


def add_backend(command: ArgumentParser) -> None:
    """Add the choice of a decoder."""
    command.add_argument(
        "--backend",
        choices=BACKENDS,
        default="model",
        help="the fixed-point model (default), floating point, or the RTL checked by the model",
    )
    command.add_argument(
        "--algorithm",
        choices=[algorithm.value for algorithm in Algorithm],
        help="of the float back end (default: the hardware's: max-log, min-sum or viterbi)",
    )


def add_decoding(command: ArgumentParser) -> None:
    """Add `--build` and the decoding options."""
    group = command.add_argument_group("decoding options")
    group.add_argument("--build", help="a name or a file (default: the first that holds the code)")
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
