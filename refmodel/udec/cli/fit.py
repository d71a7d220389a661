"""`udec fit`: writes the smallest build that holds some codes, and says what it costs."""

import math
import shlex
import sys
from argparse import Namespace
from collections.abc import Iterator, Sequence

from udec.builds import Build, build_file
from udec.cli import flags
from udec.cli.listing import codes_meant_by
from udec.cli.output import put, warn
from udec.codes import Code, inner_code
from udec.decoder import rtl_backend
from udec.errors import UdecError
from udec.fitting import bits_per_cycle, is_predicted, smallest_build
from udec.support.text import printable


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(fit, "write the smallest build file that holds these codes")
    flags.add_code(command, "a name, a part of one such as wifi, or a code file", several=True)
    command.add_argument(
        "--bits-per-cycle",
        type=flags.ratio("a number such as 0.5"),
        metavar="X",
        help="the speed wished for each code that is named, and for the longest of each family",
    )
    flags.add_output(command)


def fit(arguments: Namespace) -> None:
    """Write the file, and then print its speed and its cost."""
    wish = arguments.bits_per_cycle
    if wish is not None and not 0 < wish < math.inf:
        raise UdecError(f"--bits-per-cycle must be a number above 0, not {wish:g}")
    groups = [[*map(inner_code, codes_meant_by(wanted))] for wanted in arguments.codes]
    longest = list({code.name: code for group in groups for code in _longest(group)}.values())
    timed = [code for code in longest if is_predicted(code)]
    build = smallest_build([code for group in groups for code in group], timed, wish or 0)
    put(f"# {printable(arguments.command_line)}\n{build_file(build)}".encode(), arguments.output)

    speeds = {code.name: bits_per_cycle(code, build) for code in timed}
    slow = [name for name, speed in speeds.items() if wish and speed < wish]
    if slow:
        warn(
            f"no build was found with {wish:g} bits a cycle for {', '.join(slow)}; "
            "more hardware than this gains little"
        )
    if len(timed) < len(longest):
        warn(
            "the speed of convolutional codes is neither predicted nor fitted; `udec cycles` "
            "measures it, and more survivor_rows and symbol_rows raise it"
        )
    stream = sys.stderr if arguments.output == "-" else sys.stdout
    for line in _report(build, speeds, "FILE" if arguments.output == "-" else arguments.output):
        print(printable(line), file=stream, flush=True)


def _longest(codes: Sequence[Code]) -> Iterator[Code]:
    for family in dict.fromkeys(code.family for code in codes):
        yield max((code for code in codes if code.family == family), key=lambda code: code.k)


def _report(build: Build, speeds: dict[str, float], path: str) -> Iterator[str]:
    yield f"{build.asips} ASIPs, for {', '.join(sorted(build.modes))}"
    for name, speed in speeds.items():
        yield f"{name}: {speed:.3g} bits a cycle, predicted"
    try:
        rams = rtl_backend().ram_sizes(build)
    except UdecError as error:
        warn(f"the RAMs are not counted: {error}")
    else:
        yield f"{sum(rams):,} memory bits in {len(rams):,} RAMs"
    yield f"`make synth TABLE=blocks BUILD={shlex.quote(path)}` counts the gates"
