"""`udec codes`: lists the codes."""

import os
from argparse import Namespace

from udec.builds import load_build, shipped_builds
from udec.cli import flags
from udec.cli.output import Table
from udec.codes import Code, all_codes, get_code
from udec.errors import UdecError
from udec.options import Options, holds


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(codes, "list the codes: name, k, n, builds that hold it")
    command.add_argument(
        "wanted",
        metavar="CODE",
        nargs="*",
        help="a name, a part of one such as wifi, or a code file or an alist (default: all)",
    )
    command.add_argument("--build", help="try this build, a name or a file, not the shipped ones")
    flags.add_json(command)


def codes(arguments: Namespace) -> None:
    """List the codes, with the builds that hold it under the default options."""
    builds = shipped_builds() if arguments.build is None else [load_build(arguments.build)]
    table = Table({"name": 25, "k": 5, "n": 5, "builds": 0}, as_json=arguments.json)
    chosen = [code for wanted in arguments.wanted for code in codes_meant_by(wanted)]
    for code in chosen or all_codes(variants=True, concatenated=True):
        holders = [build.name for build in builds if holds(code, Options(), build)]
        table.row(code.name, code.k, code.n, holders)


def codes_meant_by(wanted: str) -> list[Code]:
    """A whole name means that code alone, though others may start with it."""
    standard = all_codes(variants=True, concatenated=True)
    try:
        return [get_code(wanted)]
    except UdecError:
        if matches := [code for code in standard if wanted.lower() in code.name]:
            return matches
        if not wanted.isalnum() or os.path.exists(wanted):  # noqa: PTH110 (as in the catalog)
            raise
    families = ", ".join(dict.fromkeys(code.family for code in standard))
    raise UdecError(f"no code has {wanted!r} in its name; the families are {families}")
