"""Hands Yosys one kernel of the RTL, with only some of its functions."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from enum import Enum
from pathlib import Path
from typing import NamedTuple

from udec.builds import Build
from udec_sim.rtl.files import sources
from udec_sim.rtl.synthesis import run_yosys

TOP = "udec_study_kernel"

_WRAPPER = Path(__file__).with_name(f"{TOP}.sv")
_STAND_IN = Path(__file__).with_name("udec_branch_metrics.sv")
_LANES = 4  # a 2-min check takes two of the eight units


class Function(Enum):
    """What a kernel can do. The values are the wrapper's parameters."""

    TURBO = "Turbo"
    VITERBI = "Viterbi"
    TWO_MIN = "TwoMin"
    FORWARD_BACKWARD = "ForwardBackward"
    TREE_WAY = "TreeWay"


class Kernel(NamedTuple):
    """What Yosys needs: the files, slang's options, and the first line of its script."""

    files: list[Path]
    options: list[str]
    first: str


def kernel(build: Build, functions: Collection[Function], folder: Path) -> Kernel:
    """Describe a kernel that has the build's word widths, whatever its modes."""
    # Without an LDPC mode, a build's messages would shrink to the least width.
    studied = replace(build, modes=build.modes | {"qc-ldpc"}, ldpc_lanes=_LANES, column_slots=1)
    files = [path for path in sources(studied, folder) if path.name != _STAND_IN.name]
    chosen = [f"-G {function.value}=1" for function in Function if function in functions]
    first = "expose -input w:*u_branch_metrics.outside\n"
    return Kernel([*files, _STAND_IN, _WRAPPER], chosen, first)


def run_on_kernel(
    build: Build,
    functions: Collection[Function],
    script: str,
    folder: Path,
    options: Sequence[str] = (),
) -> None:
    """Run a script on such a kernel."""
    files, chosen, first = kernel(build, functions, folder)
    run_yosys(files, TOP, first + script, folder, [*chosen, *options])
