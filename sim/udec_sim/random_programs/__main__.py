"""`python -m udec_sim.random_programs`: compares, and prints what was compared."""

import sys

from udec.builds import Build, load_build
from udec.errors import UdecError
from udec.host import as_source
from udec.host.assembler import Mode
from udec_sim.random_programs.comparison import compare, random_case
from udec_sim.random_programs.frames import modes_of
from udec_sim.support.command import Option, command, number, positive, switch


@command(
    "python -m udec_sim.random_programs",
    BUILD=Option("a build's name, or a build file", "default"),
    MODE=Option("only this one", choices=[mode.name.lower() for mode in Mode]),
    SEED=Option("that of the first program", "0", number),
    PROGRAMS=Option("for each mode", "50", positive),
    SHOW=Option("print each program and its frames", "0", switch),
)
def random_programs(build: str, mode: str, seed: int, programs: int, show: bool) -> bool:
    """Tell whether the RTL and the simulator agree."""
    core, seeds = load_build(build), range(seed, seed + programs)
    if not (modes := [each for each in modes_of(core) if mode in ("", each.name.lower())]):
        raise UdecError(f"there are no such programs for {core.name}, nor any for an LDPC engine")
    return not sum(_differences(each, core, seeds, show) for each in modes)


def _differences(mode: Mode, build: Build, seeds: range, show: bool) -> int:
    for seed in seeds if show else ():
        program, frames, _ = random_case(mode, build, seed)
        described = (f"; {code.name}, k = {code.k}: {options}\n" for code, _, options in frames)
        print(f"; seed {seed}\n{''.join(described)}{as_source(program)}")
    tally = compare(mode, build, seeds)
    endings = ", ".join(f"{count} {name}" for name, count in (+tally.endings).most_common())
    print(f"{mode.name.lower()}: {len(tally.programs)} distinct legal programs; frames: {endings}")
    print(f"  ran: {', '.join(sorted(tally.instructions))}")
    for found in tally.differences:
        print(f"  DIFFERS: {found}")
    return len(tally.differences)


if __name__ == "__main__":
    sys.exit(random_programs.main())
