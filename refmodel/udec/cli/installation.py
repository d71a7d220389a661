"""`udec rtl` and `udec setup`: what an installed UDec needs in place of a checkout."""

from argparse import Namespace
from pathlib import Path

from udec.builds import load_build
from udec.cli import flags


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(rtl, "list the RTL's files in the order of compilation, or copy them")
    command.add_argument("--build", default="default", help="a build's name, or a build file")
    command.add_argument(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="copy them into this new folder, with a file list and a FuseSoC core file",
    )
    add_command(setup, "install the pinned simulators into the user's cache (about 2 GB)")


def rtl(arguments: Namespace) -> None:
    """Print the path of each of a build's files: the installed ones, or their copies."""
    from udec_sim.rtl import export  # noqa: PLC0415 (the library stands without the tools)

    build = load_build(arguments.build)
    paths = export.copied(build, arguments.out) if arguments.out else export.in_place(build)
    print("\n".join(map(str, paths)))


def setup(_: Namespace) -> None:
    """Install the simulators unless they are there, and print the folder of their programs."""
    from udec_sim.setup.simulators import install_simulators  # noqa: PLC0415

    print(install_simulators())
