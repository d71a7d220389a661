"""`udec sim`, `udec rtl` and `udec setup`: what an installed UDec has in place of `make`.

Every `udec` command loads this file, so each of these imports its own work.
"""

from argparse import Namespace
from pathlib import Path

from udec.builds import load_build
from udec.cli import flags
from udec.errors import MismatchError
from udec.support.extras import require

# Each is the variable of `make sim` that has its name, with a metavar and its meaning.
OPTIONS = {
    "sim": ("NAME", "verilator (the default) or icarus"),
    "build": ("BUILD", "a build's name, or the path of a build file"),
    "test": ("TEST,...", "names from --list, `all` (with the long ones), or FILE.py[:NAME]"),
    "code": ("CODE,...", "only these codes or code files"),
    "seed": ("N", "a number (the default is 1), or `random`"),
    "frame": ("N", "start from this frame"),
    "depth": ("DEPTH", "quick (short frames only; Icarus's default) or full (Verilator's)"),
    "coverage": ("KIND", "count lines (and branches), or toggles as well"),
    "model": ("MODEL", "split (the default: Verilator compiles the ASIP once) or flat"),
    "jobs": ("N", "tests to run at once (the default is one for each core)"),
    "rtl": ("FOLDER", "simulate this copy of the RTL, such as `udec rtl --out` makes"),
    "vectors": ("FOLDER", "the codewords for the test OutsideCodewords"),
    "out": ("FOLDER", "for the logs, waveforms and JUnit XML (the default is under build/sim)"),
}
_LISTS = ("test", "code")
_OF_THE_EXTRA = ("cocotb", "cocotb_bus", "cocotb_coverage", "cocotbext.axi", "pyuvm")


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(sim, "simulate the RTL, and compare it with the reference decoder")
    for name, (metavar, meaning) in OPTIONS.items():
        action = "append" if name in _LISTS else "store"
        command.add_argument(f"--{name}", action=action, metavar=metavar, help=meaning)
    command.add_argument("--waves", action="store_true", help="write each test's waveforms")
    command.add_argument("--list", action="store_true", help="list the tests, and run none")

    command = add_command(rtl, "list the RTL's files in the order of compilation, or copy them")
    command.add_argument("--build", default="default", help="a build's name, or a build file")
    command.add_argument(
        "--out",
        type=Path,
        metavar="FOLDER",
        help="copy them into this new folder, with a file list and a FuseSoC core file",
    )
    add_command(setup, "install the pinned simulators into the user's cache (about 2 GB)")


def variables(arguments: Namespace) -> dict[str, str]:
    """Return the flags as the variables of `make sim`."""
    given = {name: getattr(arguments, name) for name in OPTIONS}
    given |= {name: ",".join(given[name] or ()) for name in _LISTS}
    given["waves"] = "1" * arguments.waves
    return {name.upper(): value for name, value in given.items() if value}


def sim(arguments: Namespace) -> None:
    """Run the tests that the flags choose."""
    for module in _OF_THE_EXTRA:
        require(module, "sim")
    from udec_sim.jobs.job import Verdict  # noqa: PLC0415 (these need the extra)
    from udec_sim.simulate import selection, session  # noqa: PLC0415

    if arguments.list:
        print(selection.describe(selection.project_tests()))
        return
    verdict = session.simulate_from_flags(variables(arguments))
    if verdict is Verdict.INTERRUPTED:
        raise KeyboardInterrupt
    if verdict is not Verdict.PASSED:
        raise MismatchError("the simulation did not pass")


def rtl(arguments: Namespace) -> None:
    """Print the path of each of a build's files: the installed ones, or their copies."""
    from udec_sim.rtl import export  # noqa: PLC0415

    build = load_build(arguments.build)
    paths = export.copied(build, arguments.out) if arguments.out else export.in_place(build)
    print("\n".join(map(str, paths)))


def setup(_: Namespace) -> None:
    """Install the simulators unless they are there, and print the folder of their programs."""
    from udec_sim.toolchain.setup.simulators import install_simulators  # noqa: PLC0415

    print(install_simulators())
