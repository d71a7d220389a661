"""`udec sim`, `udec rtl` and `udec setup`: what an installed UDec has in place of `make`.

Every `udec` command loads this file, so each of these imports its own work.
"""

from argparse import Namespace
from pathlib import Path

from udec.builds import load_build
from udec.cli import flags
from udec.errors import MismatchError, UdecError
from udec.support.extras import require
from udec_sim.simulate.options import OPTIONS
from udec_sim.support.command import add_flags, as_variables

_OF_COCOTB = ("cocotb", "cocotb_bus", "cocotb_coverage", "cocotbext.axi", "pyuvm")
_OF_THE_EXTRA = (*_OF_COCOTB, "junitparser", "tabulate")


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(sim, "simulate the RTL, and compare it with the reference decoder")
    add_flags(command, OPTIONS)
    command.add_argument("--list", action="store_true", help="list the tests, and run none")

    command = add_command(rtl, "list the RTL's files in the order of compilation, or copy them")
    command.add_argument("--build", default="default", help="a build's name, or a build file")
    command.add_argument(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="copy them into this new folder, with a file list and a FuseSoC core file",
    )
    command.add_argument(
        "--prefix",
        metavar="P",
        help="name the copy's modules, packages, files and macros as in P_udec_top",
    )
    flags.add_switch(command, "--verilog", "make the copy plain Verilog-2005, with Yosys")
    add_command(setup, "install the pinned simulators into the user's cache (about 2 GB)")


def sim(arguments: Namespace) -> None:
    """Run the tests that the flags choose."""
    for module in _OF_THE_EXTRA:
        require(module, "sim")
    from udec_sim.jobs.job import Verdict  # noqa: PLC0415 (these need the extra)
    from udec_sim.simulate import selection, session  # noqa: PLC0415

    if arguments.list:
        print(selection.describe(selection.project_tests()))
        return
    verdict = session.simulate_from_flags(as_variables(arguments, OPTIONS))
    if verdict is Verdict.INTERRUPTED:
        raise KeyboardInterrupt
    if verdict is not Verdict.PASSED:
        raise MismatchError("the simulation did not pass")


def rtl(arguments: Namespace) -> None:
    """Print the path of each of a build's files: the installed ones, or their copies."""
    from udec_sim.rtl import export  # noqa: PLC0415

    build = load_build(arguments.build)
    if arguments.out:
        paths = export.copied(build, arguments.out, arguments.prefix, verilog=arguments.verilog)
    elif arguments.prefix is not None or arguments.verilog:
        raise UdecError("--prefix and --verilog make a copy; name its folder with --out")
    else:
        paths = export.in_place(build)
    print("\n".join(map(str, paths)))


def setup(_: Namespace) -> None:
    """Install the simulators unless they are there, and print the folder of their programs."""
    from udec_sim.toolchain.setup.install import install_simulators  # noqa: PLC0415

    print(install_simulators())
