"""What the commands that try a program share: its flag, and the random frames that it gets."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence

from udec.builds import Build
from udec.channel import to_port
from udec.cli import flags
from udec.cli.choices import chosen_build, given_options, warn_of_idle_flags
from udec.codes import Code, get_code
from udec.error_rate import noisy_frames
from udec.host import Program, load_program
from udec.options import Options, stop_rule
from udec.support.arrays import Bits, Quantised
from udec.sweeps.ranges import parse_ebn0


def add_program(command: ArgumentParser, *, required: bool = False) -> None:
    """Add `--program`."""
    command.add_argument(
        "--program",
        action="append",
        required=required,
        metavar="FILE",
        help="a source or a program file to load; repeat it for the sources of several modes",
    )


def add_noise(command: ArgumentParser) -> None:
    """Add the flags that choose random frames, and those that say how to decode them."""
    command.add_argument(
        "--ebn0",
        default="5,0",
        metavar="DB,DB",
        help="Eb/N0 of a code's frames, in rotation (default: 5,0)",
    )
    flags.add_number(command, "--seed", "seed of the data and the noise", least=0, default=1)
    flags.add_rate(command)
    flags.add_decoding(command)


def chosen_program(arguments: Namespace) -> Program | None:
    """Return the program that the user gave, if any."""
    return load_program(*arguments.program) if arguments.program else None


def chosen_codes(names: Sequence[str], arguments: Namespace) -> tuple[list[Code], Options, Build]:
    """Return the codes, their options and a build that holds them all."""
    codes = [get_code(name, arguments.rate) for name in names]
    options = Options(**given_options(arguments))
    build = chosen_build(codes, options, arguments)
    warn_of_idle_flags(codes, arguments)
    return codes, options, build


def random_frame(
    code: Code, options: Options, number: int, arguments: Namespace
) -> tuple[Bits, Quantised]:
    """Return the bits and the LLRs of the random frame with this number."""
    points, stop = parse_ebn0(arguments.ebn0), stop_rule(code, options)
    ebn0_db = points[number % len(points)]
    numbers = range(number, number + 1)
    bits, llrs = noisy_frames(code, ebn0_db, arguments.seed, numbers, stop if stop.is_crc else None)
    return bits[0], to_port(llrs[0])
