"""The command line. Each module adds its own commands and their flags."""

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from typing import NoReturn

from udec.cli import (
    ber,
    coding,
    config,
    cycles,
    installation,
    listing,
    matching,
    plot,
    programs,
    reconfig,
    simulation,
    vectors,
)
from udec.errors import UdecError

_MODULES = (
    *(listing, coding, matching, ber, plot, cycles, config, reconfig, programs, vectors),
    *(simulation, installation),
)


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UdecError(f"{message}; see `{self.prog} --help`")


def parse(argv: Sequence[str]) -> Namespace:
    """Parse a command line. The result's `run` is the function that carries it out."""
    words = list(argv)
    if "--ebn0" in words[:-1]:  # argparse would take a list such as -1,0 for a flag
        at = words.index("--ebn0")
        words[at : at + 2] = [f"--ebn0={words[at + 1]}"]
    return _parser().parse_args(words, Namespace(command_line=shlex.join(["udec", *argv])))


def _parser() -> ArgumentParser:
    parser = _Parser(prog="udec", description="Encode, decode and measure UDec's channel codes.")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add_command(run: Callable[[Namespace], None], summary: str) -> ArgumentParser:
        command = subparsers.add_parser(
            run.__name__, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(run=run)
        return command

    for module in _MODULES:
        module.register(add_command)
    return parser
