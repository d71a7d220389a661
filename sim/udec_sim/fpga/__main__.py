"""`make fpga`: a build's speed and size on a Lattice ECP5-85F, and its size on AMD's parts."""

import argparse
import sys

from udec.builds import load_build
from udec.errors import UdecError
from udec_sim.fpga.amd import amd_resources
from udec_sim.fpga.ecp5 import place_and_route
from udec_sim.tools import work_folder


def main() -> int:
    """Exit with 1 if the clock misses its goal, and with 2 for bad input or a build too large."""
    parser = argparse.ArgumentParser(prog="make fpga", description=main.__doc__)
    parser.add_argument("--build", default="small", help="a build's name, or a build file")
    parser.add_argument("--family", choices=["ecp5", "amd"], help="only this one")
    parser.add_argument("--mhz", type=float, default=60)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    try:
        if not 0 < arguments.mhz < 1000:
            raise UdecError(f"MHZ must lie between 0 and 1000, not {arguments.mhz}")
        build = load_build(arguments.build)
        if arguments.family != "ecp5":
            counts = amd_resources(build, work_folder("fpga", build.name, "amd"))
            lines = (f"{name:<12}{count:>7,g}" for name, count in counts.items())
            print("AMD 7 series", *lines, sep="\n", flush=True)
        if arguments.family == "amd":
            return 0
        fit = place_and_route(build, arguments.mhz, arguments.seed, work_folder("fpga", build.name))
    except UdecError as error:
        print(f"make fpga: {error}", file=sys.stderr)
        return 2
    met = fit.mhz >= arguments.mhz
    print(f"ECP5-85F\n{fit}, which {'meets' if met else 'MISSES'} {arguments.mhz:g} MHz")
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
