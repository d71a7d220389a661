"""The lists of jobs, tb/gate.toml and tb/regress.toml. Each line is a command of `make`."""

import shlex
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import cycle, islice
from pathlib import Path

from udec.errors import UdecError
from udec_sim.support.command import choice, split_words
from udec_sim.support.entries import read_entries
from udec_sim.support.folders import PROJECT_ROOT

GATE_LIST = PROJECT_ROOT / "tb" / "gate.toml"
REGRESSION_LIST = PROJECT_ROOT / "tb" / "regress.toml"
FIXED_SEED = 1

_TARGETS = ("sim", "soak", "baseline", "lint", "formal", "pytest")
_SEEDS = ("fixed", "own", "turn")


@dataclass(frozen=True)
class Line:
    """A command, and for the gate the evidence that it earns its time.

    Attributes:
        seed: "own" is the run's own. With "turn", lines take the run's seeds one after another.
        only: The bins, lines and branches that no other job reaches.
        catches: For each folder of rtl/, how many mutants it caught first, as in "io 3".
    """

    make: str
    seed: str = "fixed"
    seconds: float = 0
    only: int = 0
    catches: list[str] = field(default_factory=list)

    @property
    def target(self) -> str:
        return shlex.split(self.make)[0]

    @property
    def variables(self) -> dict[str, str]:
        return split_words(shlex.split(self.make)[1:])

    @property
    def caught(self) -> dict[str, int]:
        """`catches`, by folder."""
        return {folder: int(count) for folder, count in map(str.split, self.catches)}


def read_list(path: Path) -> list[Line]:
    """Read one of the lists."""
    lines = read_entries(path, "job", Line)
    for line in lines:
        try:
            choice("target", line.target, _TARGETS)
            choice("seed", line.seed, _SEEDS)
            _ = line.caught
        except (UdecError, ValueError) as error:
            raise UdecError(f"{path}: in the job `{line.make}`: {error}") from None
    return lines


def seeded(lines: Sequence[Line], seeds: Sequence[int]) -> Iterator[tuple[Line, int]]:
    """Give each line its seed. Those that take turns go round until every seed has been used."""
    turns, next_seed = [line for line in lines if line.seed == "turn"], cycle(seeds)
    for line in (*lines, *islice(cycle(turns), max(len(seeds) - len(turns), 0))):
        if line.seed == "turn":
            yield line, next(next_seed)
        else:
            yield line, FIXED_SEED if line.seed == "fixed" else seeds[0]
