"""What a kernel with several functions saves over a kernel for each."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from udec.builds import Build
from udec_sim.implement.synth.gates import RECIPES, Area, read_gates, to_gates
from udec_sim.implement.synth.kernels import FIRST_LINE, TOP, Function, kernel
from udec_sim.rtl.synthesis import run_yosys
from udec_sim.support.tables import table

Functions = tuple[Function, ...]

ALONE = [(function,) for function in Function]
SHARED = [
    *((Function.TURBO, other) for other in Function if other is not Function.TURBO),
    tuple(Function),
]

# Jain and Singh, "Datapath Reuse in a Multi-Standard FEC Kernel", Table VI.
PAPER_SAVINGS: Mapping[Functions, float] = {
    (Function.TURBO, Function.TWO_MIN): 0.134,
    (Function.TURBO, Function.FORWARD_BACKWARD): 0.151,
    (Function.TURBO, Function.TREE_WAY): 0.287,
}


@dataclass(frozen=True)
class Study:
    """Each kernel's area, by each of ABC's recipes. How far they differ shows the noise."""

    areas: Mapping[Functions, list[Area]]

    def apart(self, functions: Functions, recipe: int = 0) -> Area:
        """The area of one kernel for each function."""
        return sum((self.areas[function,][recipe] for function in functions), Area())

    def savings(self, functions: Functions) -> list[float]:
        """By each recipe, the share of that which one kernel for them all saves."""
        return [
            1 - shared.gates / self.apart(functions, recipe).gates
            for recipe, shared in enumerate(self.areas[functions])
        ]


def kernel_areas(build: Build, functions: Functions, folder: Path) -> list[Area]:
    """Synthesise one kernel, flat, with each recipe."""
    files, options = kernel(build, functions, folder)
    run_yosys(files, TOP, FIRST_LINE + to_gates(RECIPES), folder, options)
    return [Area.of_cells(read_gates(folder, recipe)[TOP]) for recipe in range(len(RECIPES))]


def study_sharing(build: Build, folder: Path) -> Study:
    """Synthesise every kernel of the study, each in a folder of its own within `folder`."""
    areas = {}
    for functions in [*ALONE, *SHARED]:
        own = folder / "-".join(function.name.lower() for function in functions)
        areas[functions] = kernel_areas(build, functions, own)
    return Study(areas)


def sharing_table(study: Study) -> str:
    """A row for each kernel. A negative saving is a loss."""
    heading = ("kernel", "gates", "flip-flops", "gates apart", "saving", "by all recipes", "paper")
    rows: list[list[object]] = []
    for functions in [*ALONE, *SHARED]:
        area = study.areas[functions][0]
        rows.append([_name(functions), round(area.gates), area.flip_flops])
        if functions in SHARED:
            savings, paper = study.savings(functions), PAPER_SAVINGS.get(functions)
            rows[-1] += round(study.apart(functions).gates), f"{savings[0]:.1%}"
            rows[-1] += f"{min(savings):.1%} to {max(savings):.1%}", f"{paper:.1%}" if paper else ""
    return table(heading, rows)


def _name(functions: Functions) -> str:
    if len(functions) == len(Function):
        return "every function"
    return " + ".join(function.value for function in functions)
