"""Random matrices in the corners of a build, and words that are nearly codewords."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import LdpcCode, SparseCode
from udec.codes.ldpc import base_of
from udec.codes.parity_check import NO_BIT
from udec.options import Options, holds
from udec.support.arrays import Bits, Integers
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.block_forms import Arranged
from udec_tb.stimulus.codes import irregular_matrix
from udec_tb.stimulus.maker import Randomiser

ENGINE_TRAITS = (
    *("several diagonals", "a masked edge"),
    *("interleaved parity", "interleaved information", "skipped bits"),
)


class Shape(NamedTuple):
    """What is fixed about a matrix. Whatever is None is drawn, on the small side."""

    z: int | None = None
    layers: int | None = None
    columns: int | None = None
    density: float = 0.3
    traits: tuple[str, ...] | None = None  # of `ENGINE_TRAITS`


SHAPES: dict[str, Callable[[Build], Shape]] = {
    "one check in a layer": lambda _: Shape(z=1),
    "a run that is one short": lambda build: Shape(z=build.ldpc_lanes - 1),
    "one full run": lambda build: Shape(z=build.ldpc_lanes),
    "a last run of one check": lambda build: Shape(z=build.ldpc_lanes + 1),
    "one layer of two edges": lambda _: Shape(layers=1, columns=2),
    "layers of the highest degree": lambda build: Shape(columns=build.max_columns, density=1),
    "a full channel memory": lambda build: Shape(build.max_lifting, 1, build.max_columns),
    "a full message memory": lambda build: Shape(
        build.max_lifting, build.max_rounds, build.max_columns, density=0
    ),
}


def random_code(rand: Randomiser, shape: Shape) -> LdpcCode:
    """Draw a code that the build holds, with fewer layers than `shape` if it must."""
    if rand.build.has_engine:
        return _for_the_engine(rand, shape)
    rng, build = rand.rng, rand.build
    z = min(shape.z or between(rng, 1, 3 * build.ldpc_lanes), build.max_lifting)
    columns = shape.columns or between(rng, 2, build.max_columns)
    layers = min(shape.layers or between(rng, 1, 3), columns - 1)
    while True:
        # A staircase in the parity columns makes it encodable. They are then mixed with the rest.
        information = columns - layers
        present = np.zeros((layers, columns), dtype=bool)
        present[:, :information] = rng.random((layers, information)) < shape.density
        present[np.arange(layers), rng.integers(information, size=layers)] = True
        present[:, information:] = np.eye(layers) + np.eye(layers, k=-1)
        shifts = np.reshape([between(rng, 0, z - 1) for _ in present.flat], present.shape)
        order = rng.permutation(columns)
        base = np.where(present, shifts, -1)[:, order]
        name = f"random {layers} by {columns}, Z = {z}"
        code = LdpcCode.from_base(name, z, base, np.flatnonzero(order < information).tolist())
        if holds(code, Options(), build):
            return code
        layers -= 1


def _for_the_engine(rand: Randomiser, shape: Shape) -> LdpcCode:
    """Every column gets an edge. As many layers are added as that takes, and then more edges."""
    rng, build = rand.rng, rand.build
    drawn = [trait for trait in ENGINE_TRAITS if rng.random() < 0.25]
    traits = set(drawn if shape.traits is None else shape.traits)
    z = min(shape.z or between(rng, 3, build.max_lifting), build.max_lifting)
    ways = between(rng, 2, 9) if traits & {"interleaved information", "skipped bits"} else 1
    columns = shape.columns or between(rng, min(ways + 3, build.max_columns), build.max_columns)
    # Two edges of each layer are those of the staircase.
    layers = max(shape.layers or between(rng, 2, 9), -(-columns // (build.max_degree - 1)))
    layers = min(layers, columns - 1, build.max_rounds, build.max_circulants // 3)
    groups = min(columns - layers, layers * (build.max_degree - 2))
    ways = min(ways, groups)
    information = groups // ways * ways

    blocks = [(at % layers, at) for at in range(max(information, layers))]
    edges = {(layer, at % information, between(rng, 0, z - 1)) for layer, at in blocks}
    staircase = [(at, information + at - back) for at in range(layers) for back in (0, 1)[: at + 1]]
    edges |= {(*block, between(rng, 0, z - 1)) for block in staircase}
    more = np.argwhere(rng.random((layers, information)) < shape.density).tolist()
    if "several diagonals" in traits:
        more = [[0, 0], *(more[: between(rng, 0, 3)] * 3), *more]
    for layer, column in more:
        in_layer = [edge for edge in edges if edge[0] == layer]
        is_new = "several diagonals" in traits or column not in (edge[1] for edge in in_layer)
        if is_new and len(in_layer) < build.max_degree and len(edges) < build.max_circulants:
            edges.add((layer, column, between(rng, 0, z - 1)))

    sizes = [ways] * (information // ways)
    sizes += [layers] if "interleaved parity" in traits else [1] * layers
    name = f"random {layers} by {information + layers}, Z = {z}"
    code = LdpcCode.from_base(name, z, base_of(edges, layers, information + layers))
    masked = pick(rng, sorted(edges)) if "a masked edge" in traits else None
    skipped = between(rng, 1, z - 1) if "skipped bits" in traits and min(ways, z) > 1 else 0
    return Arranged.of(code, sizes, masked, skipped)


MATRIX_TRAITS = (
    *("a check of one edge", "a check of the highest degree", "an information bit in no check"),
    *("a bit in one check", "dependent checks", "an ASIP with no check"),
)
CROWDED = "short checks that queue behind a long one"


def random_sparse_code(rand: Randomiser, trait: str | None = None) -> SparseCode:
    """Draw a small matrix with no structure, with one of `MATRIX_TRAITS` or `CROWDED` if given."""
    rng, build = rand.rng, rand.build
    if trait == CROWDED:
        # Every ASIP gets one long check, and around it the same 24 checks of one edge twice.
        ends = np.cumsum([build.max_window, *[1] * 24] * build.asips)
        rows = np.split(rng.permutation(ends[-1]), ends[:-1])
        again = [row for row in rows if len(row) == 1]
        return SparseCode.from_rows(trait, int(ends[-1]), rows + again)
    n = between(rng, build.max_window + 1, build.max_window + 60)
    few = trait in ("an ASIP with no check", "an information bit in no check", "a bit in one check")
    checks = between(rng, 1, build.asips - 1) if few else between(rng, 2, n // 2)
    drawn = irregular_matrix(rng, "", n, checks, (2, 7))
    rows = np.split(drawn.edge_bits.ravel(), drawn.layer_starts[1:-1])
    more: dict[str, list[Integers]] = {
        "a check of one edge": [rng.choice(n, 1)],
        "a check of the highest degree": [rng.choice(n, build.max_window, replace=False)],
        "dependent checks": [np.setxor1d(rows[0], rows[1])] * 2 if len(rows) > 1 else [],
    }
    return SparseCode.from_rows(f"random, {n} columns", n, [*rows, *more.get(trait or "", [])])


def flips_that_fail_only(code: LdpcCode | SparseCode, check: int) -> Bits:
    """Return parity bits to flip in any codeword, so that it fails one check and no other."""
    touched = [0] * code.mother_n
    layers = np.repeat(np.arange(len(code.row_degrees)), code.row_degrees)
    for layer, bits in zip(layers.tolist(), code.edge_bits.tolist(), strict=True):
        for t, bit in enumerate(bits):
            touched[bit] ^= (bit != NO_BIT) << layer * len(bits) + t

    # Gaussian elimination, on sets held as integers: the checks that fail, and the bits flipped.
    pivots: dict[int, tuple[int, int]] = {}

    def reduced(checks: int, flips: int) -> tuple[int, int]:
        while pivot := pivots.get(checks.bit_length()):
            checks, flips = checks ^ pivot[0], flips ^ pivot[1]
        return checks, flips

    for bit in np.setdiff1d(np.arange(code.mother_n), code.information_positions).tolist():
        checks, flips = reduced(touched[bit], 1 << bit)
        if checks:
            pivots[checks.bit_length()] = checks, flips
    _, flips = reduced(1 << check, 0)
    return np.array([flips >> bit & 1 for bit in range(code.mother_n)], dtype=np.uint8)
