"""`udec codes`: lists the codes."""

from argparse import Namespace

from udec.cli import flags
from udec.cli.choices import (
    candidate_builds,
)
from udec.cli.output import Table
from udec.codes import all_codes
from udec.options import Options, holds


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(codes, "list the codes: name, k, n, builds that hold it")
    command.add_argument("--build", help="try this build, a name or a file, not the shipped ones")
    flags.add_json(command)


def codes(arguments: Namespace) -> None:
    """List the codes, with the builds that hold it under the default options."""
    builds = candidate_builds(arguments)
    table = Table({"name": 25, "k": 5, "n": 5, "builds": 0}, as_json=arguments.json)
    for code in all_codes(variants=True):
        holders = [build.name for build in builds if holds(code, Options(), build)]
        table.row(code.name, code.k, code.n, holders)
