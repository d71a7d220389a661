"""`udec sim`: the regression of `make sim`, from any folder."""

from argparse import Namespace

from udec.cli import flags
from udec.errors import MismatchError
from udec.sweeps.extras import require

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
