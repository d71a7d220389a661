"""The checks that the check node's bench sends."""

from collections import deque
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import partial
from itertools import cycle, product

import numpy as np

from udec.builds import Build
from udec.host.isa import TREE_WAY_DEGREE, CheckNode
from udec.options import LdpcSettings, StopRule
from udec.support.arrays import Flags, Integers
from udec_tb.blocks.base import Burst, Recipe, pack

_OFFSET = LdpcSettings(
    1, scale=16, rounding=-16, input_shift=0, input_limit=0, stop=StopRule.NONE, soft=False
)
_SCALINGS = {"offset": _OFFSET, "normalised": replace(_OFFSET, scale=12, rounding=8)}


class Inputs(StrEnum):
    """What a check's inputs are like."""

    RANDOM = "random"
    DISTINCT = "distinct"  # the least and the second stand out
    TIED = "tied"
    ZERO = "zero"
    SATURATED = "saturated"


def _most_edges(build: Build, node: CheckNode) -> int:
    """Return the highest degree that a check node takes."""
    return (
        min(build.max_window, TREE_WAY_DEGREE) if node is CheckNode.TREE_WAY else build.max_window
    )


@dataclass(frozen=True)
class Check:
    """The shape of one check.

    Attributes:
        node: With none, it is a stop that passes through unchanged.
        least_at: The edge of the least input, where the inputs are distinct; otherwise random.
    """

    node: CheckNode | None
    degree: int
    inputs: Inputs
    least_at: int | None = None

    def __str__(self) -> str:
        name = "none" if self.node is None else self.node.name.lower()
        return f"{name}, degree {self.degree}, {self.inputs} inputs"

    def draw(self, rng: np.random.Generator, build: Build) -> Integers:
        """Return each edge's posterior less its last message."""
        top, degree = build.message_max, self.degree
        largest = build.posterior_max + (0 if self.node is None else top)
        low = int(rng.integers(top - 2))
        few = rng.permutation(degree)
        if self.least_at is not None:
            few = (few - few[0] + self.least_at) % degree
        match self.inputs:
            case Inputs.RANDOM:
                sizes = rng.integers(low, rng.choice([top, largest]), degree, endpoint=True)
            case Inputs.DISTINCT:
                sizes = rng.integers(top, largest, degree, endpoint=True)
                sizes[few[:2]] = [top // 4, top // 2][:degree]
            case Inputs.TIED:
                sizes = rng.integers(low + 2, top, degree, endpoint=True)
                sizes[few[: rng.choice([2, 3, degree])]] = low + 1
            case Inputs.ZERO:
                sizes = rng.integers(low, top, degree, endpoint=True)
                sizes[few[: rng.choice([1, 2, degree])]] = 0
            case Inputs.SATURATED:
                sizes = rng.choice([top, top + 1, build.posterior_max, largest], degree)
        return np.asarray(sizes.clip(max=largest) * rng.choice([-1, 1], degree))


class Checks(Burst):
    """A frame's worth of checks, one behind the other.

    Attributes:
        values: Each check's inputs.
        stalls: For each cycle, repeating: whether no stop is offered, and whether none may leave.
    """

    def __init__(
        self,
        rng: np.random.Generator,
        build: Build,
        checks: Iterable[Check],
        scaling: str = "offset",
        *,
        stalled: bool = False,
    ) -> None:
        self.checks = list(checks)
        edges = sum(check.degree for check in self.checks)
        title = f"{len(self.checks)} checks, {scaling} scaling{', with stalls' * stalled}"
        super().__init__(title, 4 * edges + 20 * len(self.checks))
        self.settings = _SCALINGS[scaling]
        self.values = [check.draw(rng, build) for check in self.checks]
        self.stalls: Flags = rng.random((12 * build.max_window, 2)) < 0.2 * stalled
        # Long enough for the window buffer to fill.
        self.stalls[: 3 * build.max_window, 1] = stalled

    def stops(self) -> deque[int]:
        """Return every edge in turn, as the bench takes it."""
        stops: deque[int] = deque()
        for number, check in enumerate(self.checks):
            for edge, value in enumerate(self.values[number]):
                updates, ends = check.node is not None, edge == check.degree - 1
                stops.append(pack([number, edge, value, check.node or 0, updates, ends]))
        return stops

    @property
    def overflows(self) -> bool:
        """Whether a check is too large for Tree-Way."""
        return any(c.node is CheckNode.TREE_WAY and c.degree > TREE_WAY_DEGREE for c in self.checks)


def _nodes(build: Build) -> list[CheckNode]:
    return sorted(map(CheckNode.named, build.check_nodes))


def _mixture(rng: np.random.Generator, build: Build, count: int) -> Checks:
    """Return `count` checks of each node and of none, in any order. Half are very short."""
    nodes = [*_nodes(build), None] * count
    checks = []
    for index, inputs in zip(rng.permutation(len(nodes)), cycle(Inputs)):
        node = nodes[index]
        most = 1 if node is None else int(rng.choice([3, _most_edges(build, node)]))
        checks.append(Check(node, int(rng.integers(most)) + 1, inputs))
    return Checks(rng, build, checks, stalled=True)


def short_bursts(build: Build) -> Iterator[Recipe]:
    """Yield each node once at every degree up to 32 and at its limit, and then a mixture."""
    burst = partial(Checks, build=build)
    if "tree-way" in build.check_nodes and build.max_window > TREE_WAY_DEGREE:
        yield partial(burst, checks=[Check(CheckNode.TREE_WAY, TREE_WAY_DEGREE + 1, Inputs.RANDOM)])
    for node, (half, scaling) in product(_nodes(build), enumerate(_SCALINGS)):
        most = _most_edges(build, node)
        degrees = sorted({*range(1, min(most, TREE_WAY_DEGREE) + 1), most})[half::2]
        checks = [Check(node, *each) for each in zip(degrees, cycle(Inputs))]
        yield partial(burst, checks=checks, scaling=scaling)
    yield partial(_mixture, build=build, count=5)


def long_bursts(build: Build) -> Iterator[Recipe]:
    """Yield every node, scaling, degree up to 32 and kind of input together, and the corners."""
    burst = partial(Checks, build=build)
    for node, scaling in product(_nodes(build), _SCALINGS):
        most = _most_edges(build, node)
        low = product(range(1, min(most, TREE_WAY_DEGREE) + 1), Inputs)
        high = zip(range(TREE_WAY_DEGREE + 1, most + 1), cycle(Inputs))
        yield partial(burst, checks=[Check(node, *each) for each in (*low, *high)], scaling=scaling)
        # The largest checks, in a window buffer that is full.
        largest = [Check(node, most, Inputs.RANDOM)] * 6
        yield partial(burst, checks=largest, scaling=scaling, stalled=True)
    yield partial(_mixture, build=build, count=50)

    # With the least input at each edge in turn, no path through the tree can be missing.
    if "tree-way" in build.check_nodes:
        for degree in range(2, _most_edges(build, CheckNode.TREE_WAY) + 1):
            checks = [Check(CheckNode.TREE_WAY, degree, Inputs.DISTINCT, e) for e in range(degree)]
            yield partial(burst, checks=checks)
