"""The command line. Each module adds its own commands and their flags."""

import re
import shlex
from argparse import ArgumentParser, Namespace, RawDescriptionHelpFormatter
from collections.abc import Callable, Sequence
from importlib import import_module, metadata
from typing import NoReturn

from udec.errors import UdecError
from udec.sweeps.revision import release

_MODULES = (
    "listing",
    "fit",
    "coding",
    "matching",
    "ber",
    "plot",
    "cycles",
    "config",
    "programs",
    "vectors",
)
_FIRST_STEPS = """\
examples:
  udec codes wifi
  udec decode lte-turbo-6144 capture.mat
  udec ber wifi-ldpc-648-5/6 --ebn0 3:0.5:4 --plot wifi.png

`udec COMMAND --help` has a command's flags."""


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UdecError(f"{message}; see `{self.prog} --help`")


def parse(argv: Sequence[str]) -> Namespace:
    """Parse a command line. The result's `run` is the function that carries it out."""
    words = list(argv)
    for at in reversed(range(len(words) - 1)):  # argparse would take a list such as -1,0 for a flag
        if words[at] in ("--ebn0", "--esn0") and re.match(r"-[\d.]", words[at + 1]):
            words[at : at + 2] = [f"{words[at]}={words[at + 1]}"]
    given = Namespace(command_line=shlex.join(["udec", *argv]))
    arguments, unknown = _parser().parse_known_args(words, given)
    if unknown:  # argparse would point to `udec --help`, which has no command's flags
        command = arguments.run.__name__
        raise UdecError(f"unrecognized arguments: {' '.join(unknown)}; see `udec {command} --help`")
    return arguments


def _parser() -> ArgumentParser:
    parser = _Parser(
        prog="udec",
        description="Encode, decode and measure UDec's channel codes.",
        epilog=_FIRST_STEPS,
        formatter_class=RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"udec {release()}")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add_command(run: Callable[[Namespace], None], summary: str) -> ArgumentParser:
        command = subparsers.add_parser(
            run.__name__, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(run=run)
        return command

    offered = (entry.load() for entry in metadata.entry_points(group="udec.commands"))
    for module in (*(import_module(f"udec.cli.{name}") for name in _MODULES), *offered):
        module.register(add_command)
    return parser
