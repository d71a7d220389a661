"""Maps a design to static CMOS gates, and weighs them in two-input NANDs."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from operator import add
from pathlib import Path
from typing import Any, Self

from udec.errors import UdecError

FLIP_FLOP = "$_DFF_P_"
TRANSISTORS = {
    "$_NOT_": 2,
    "$_NAND_": 4,
    "$_NOR_": 4,
    "$_AOI3_": 6,
    "$_OAI3_": 6,
    "$_AOI4_": 8,
    "$_OAI4_": 8,
    FLIP_FLOP: 24,  # master and slave, with their clock inverters
}

# ABC's scripts, with commas for spaces. There is no clock to meet, so they map for area alone.
RECIPES = ("strash;dc2;dch;amap,-m", "strash;dc2;amap,-m", "strash;dch;amap,-m")

# Constants and unused signals cross the borders of modules. Enables and resets become gates.
_GENERIC = """
synth -hieropt -noshare -nofsm -noabc -run coarse:check
check -assert
dffunmap
design -save generic
"""
_MAP = """
design -load generic
abc -g cmos4 -script +{recipe}
opt_clean
tee -q -o gates_{number}.json stat -json
"""


@dataclass(frozen=True)
class Area:
    """Logic, with the flip-flops among its transistors, and apart from it the RAMs."""

    transistors: int = 0
    flip_flops: int = 0
    memory_bits: int = 0
    rams: int = 0

    @classmethod
    def of_cells(cls, cells: Mapping[str, int]) -> Self:
        """Weigh so many cells of each type. One that has no weight, like a latch, is refused."""
        if unknown := sorted(cells.keys() - TRANSISTORS.keys()):
            raise UdecError(f"the netlist has cells of no known area: {', '.join(unknown)}")
        transistors = sum(TRANSISTORS[kind] * number for kind, number in cells.items())
        return cls(transistors, cells.get(FLIP_FLOP, 0))

    @property
    def gates(self) -> float:
        """The gate equivalents."""
        return self.transistors / TRANSISTORS["$_NAND_"]

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(add, astuple(self), astuple(other)))


def to_gates(recipes: Sequence[str] = RECIPES[:1]) -> str:
    """Return a script for Yosys that maps the design once with each recipe."""
    maps = (_MAP.format(recipe=recipe, number=number) for number, recipe in enumerate(recipes))
    return _GENERIC + "".join(maps)


def read_gates(folder: Path, number: int = 0) -> dict[str, dict[str, int]]:
    """Read each module's cells by type, as one recipe of `to_gates` left them."""
    statistics = read_statistics(folder / f"gates_{number}.json")
    return {name: module["num_cells_by_type"] for name, module in statistics.items()}


def read_statistics(path: Path) -> dict[str, dict[str, Any]]:
    """Read what Yosys's `stat -json` says of each module."""
    modules = json.loads(path.read_bytes())["modules"]
    return {name.removeprefix("\\"): statistics for name, statistics in modules.items()}
