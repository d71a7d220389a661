"""`make fpga`: a build's speed and size on a Lattice ECP5, and its size on AMD's parts."""

from udec.builds import load_build
from udec_sim.implement.fpga.amd import amd_resources
from udec_sim.implement.fpga.ecp5 import DEVICES, place_and_route
from udec_sim.support.command import SEED, Option, command, positive
from udec_sim.support.folders import work_folder
from udec_sim.support.tables import table


@command(
    "make fpga",
    BUILD=Option("a build's name, or a build file", "small"),
    FAMILY=Option("only this one", choices=("amd", "ecp5")),
    DEVICE=Option("the size of the ECP5", "85F", choices=DEVICES),
    GRADE=Option("the ECP5's speed grade, from the slowest", "8", choices=("6", "7", "8")),
    MHZ=Option("the clock that the ECP5 must meet", "60", positive),
    SEED=SEED,
)
def fpga(build: str, family: str, device: str, grade: str, mhz: int, seed: int) -> bool:
    """Report on each family, and return whether the clock is met."""
    core = load_build(build)
    if family != "ecp5":
        counts = amd_resources(core, work_folder("fpga", core.name, "amd"))
        rows = ((name, f"{count:,g}") for name, count in counts.items())
        print(table(("AMD 7 series", "used"), rows), flush=True)
    if family == "amd":
        return True

    reached, resources = place_and_route(
        core, device, grade, mhz, seed, work_folder("fpga", core.name)
    )
    print(
        table(
            (f"ECP5-{device}, speed grade {grade}, seed {seed}", "used", "of", "share"), resources
        )
    )
    print(f"clock: {reached:.1f} MHz, which {'meets' if reached >= mhz else 'MISSES'} {mhz} MHz")
    return reached >= mhz
