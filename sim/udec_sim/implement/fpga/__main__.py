"""`make fpga`: a build's speed and size on a Lattice ECP5-85F, and its size on AMD's parts."""

import sys

from udec.builds import load_build
from udec_sim.implement.fpga.amd import amd_resources
from udec_sim.implement.fpga.ecp5 import GRADES, place_and_route
from udec_sim.support.folders import work_folder
from udec_sim.support.variables import Variables, choice, number, run_target, seed

VARIABLES = {
    "BUILD": "a build's name (the default is small), or a build file",
    "FAMILY": "amd or ecp5 (the default is both)",
    "GRADE": "the ECP5's speed grade: 6, 7 or 8 (the default, and the fastest)",
    "MHZ": "the clock that the ECP5 must meet (the default is 60)",
    "SEED": "of the placer: a number (the default is 1), or `random`",
}
_FAMILIES = ("amd", "ecp5")


def fpga(variables: Variables) -> bool:
    """Report on each family, and return whether the clock is met."""
    build, own_seed = load_build(variables.get("BUILD", "small")), seed(variables)
    only = variables.get("FAMILY")
    families = [choice("FAMILY", only, _FAMILIES)] if only else _FAMILIES
    grade = choice("GRADE", variables.get("GRADE", GRADES[-1]), GRADES)
    mhz = number("MHZ", variables.get("MHZ", "60"), least=1)

    if "amd" in families:
        counts = amd_resources(build, work_folder("fpga", build.name, "amd"))
        lines = (f"{name:<12}{count:>7,g}" for name, count in counts.items())
        print("AMD 7 series", *lines, sep="\n", flush=True)
    if "ecp5" not in families:
        return True

    fit = place_and_route(build, grade, mhz, own_seed, work_folder("fpga", build.name))
    met = fit.mhz >= mhz
    print(f"ECP5-85F, speed grade {grade}, seed {own_seed}")
    print(f"{fit}, which {'meets' if met else 'MISSES'} {mhz} MHz")
    return met


def main() -> int:
    """Exit with 1 if the clock misses its goal, and with 2 for bad input or a build too large."""
    return run_target("fpga", VARIABLES, fpga)


if __name__ == "__main__":
    sys.exit(main())
