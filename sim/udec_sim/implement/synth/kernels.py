"""Hands Yosys one kernel of the RTL, with only some of its functions."""

from collections.abc import Collection
from dataclasses import replace
from enum import Enum
from pathlib import Path

from udec.builds import Build
from udec_sim.rtl.files import sources

TOP = "udec_study_kernel"
FIRST_LINE = "expose -input w:*u_branch_metrics.outside\n"
"""What a script for such a kernel starts with."""

_WRAPPER = Path(__file__).with_name(f"{TOP}.sv")
_STAND_IN = Path(__file__).with_name("udec_branch_metrics.sv")
_LANES = 4  # a 2-min check takes two of the eight units


class Function(Enum):
    """What a kernel can do. The wrapper has a parameter for each, such as `TwoMin`."""

    TURBO = "turbo"
    VITERBI = "Viterbi"
    TWO_MIN = "2-min"
    FORWARD_BACKWARD = "forward-backward"
    TREE_WAY = "Tree-Way"


def kernel(
    build: Build, functions: Collection[Function], folder: Path
) -> tuple[list[Path], list[str]]:
    """Return the files and slang's options, with the build's word widths whatever its modes."""
    # Without an LDPC mode, a build's messages would shrink to the least width.
    studied = replace(build, modes=build.modes | {"qc-ldpc"}, ldpc_lanes=_LANES, column_slots=1)
    files = [path for path in sources(studied, folder) if path.name != _STAND_IN.name]
    chosen = (each.name.title().replace("_", "") for each in Function if each in functions)
    return [*files, _STAND_IN, _WRAPPER], [f"-G {parameter}=1" for parameter in chosen]
