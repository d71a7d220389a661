"""`python -m udec_sim.random_programs`: compares, and prints what was compared."""

import sys
from argparse import ArgumentParser

from udec.builds import load_build
from udec.cli.flags import at_least
from udec.errors import UdecError
from udec.host import as_source
from udec.host.assembler import Mode
from udec_sim.random_programs.comparison import compare, random_case
from udec_sim.random_programs.frames import modes_of


def main() -> int:
    """Return 1 if the RTL and the simulator differ."""
    parser = ArgumentParser(prog="python -m udec_sim.random_programs")
    parser.add_argument("--build", default="default", help="a name or a file")
    parser.add_argument("--mode", choices=[mode.name.lower() for mode in Mode], help="default: all")
    parser.add_argument("--seed", type=at_least(0), default=0, help="that of the first program")
    parser.add_argument("--programs", type=at_least(1), default=50, help="for each mode")
    parser.add_argument("--show", action="store_true", help="print each program and its frames")
    arguments = parser.parse_args()
    build = load_build(arguments.build)
    seeds, differences = range(arguments.seed, arguments.seed + arguments.programs), 0

    for mode in [Mode[arguments.mode.upper()]] if arguments.mode else modes_of(build):
        for seed in seeds if arguments.show else ():
            program, frames, _ = random_case(mode, build, seed)
            described = (f"; {code.name}, k = {code.k}: {options}\n" for code, _, options in frames)
            print(f"; seed {seed}\n{''.join(described)}{as_source(program)}")
        tally = compare(mode, build, seeds)
        endings = ", ".join(f"{count} {name}" for name, count in (+tally.endings).most_common())
        print(
            f"{mode.name.lower()}: {len(tally.programs)} distinct legal programs; frames: {endings}"
        )
        print(f"  ran: {', '.join(sorted(tally.instructions))}")
        for found in tally.differences:
            print(f"  DIFFERS: {found}")
        differences += len(tally.differences)
    return int(differences > 0)


if __name__ == "__main__":
    try:
        sys.exit(main())
    except UdecError as error:
        print(error, file=sys.stderr)
        sys.exit(2)
