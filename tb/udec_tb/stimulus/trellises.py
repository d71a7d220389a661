"""Turbo codes with random polynomials, of every shape that a build can connect."""

from contextlib import suppress
from dataclasses import replace
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.codes.trellis import BUILT_IN_TRELLISES
from udec.errors import UdecError
from udec.options import Options, holds
from udec_tb.base.randomness import pick

_TRIES = 1000
# By states: feedback, and taps of B that every network with that many states connects.
_EXAMPLES = {
    4: ((1, 1, 1), (1, 1)),
    8: ((1, 1, 0, 1), (1, 1, 1)),
    16: ((1, 0, 0, 1, 1), (1, 1, 0, 1)),
}


class TrellisShape(NamedTuple):
    """All of a trellis but its polynomials."""

    mode: str
    states: int
    parities: int

    @property
    def couples(self) -> bool:
        """Whether it is double-binary."""
        return self.mode == "double-binary-turbo"


def has_own_trellis(code: TurboCode) -> bool:
    """Tell whether a code's control packet has a trellis word."""
    return code.trellis not in BUILT_IN_TRELLISES or code.joint_tail


@cache
def trellis_shapes(build: Build) -> list[TrellisShape]:
    """Return the shapes of which the build holds a user's code, whose interleaver is a table."""
    shapes = []
    for couples, states, parities in product((False, True), _EXAMPLES, (1, 2, 3)):
        feedback, b_taps = _EXAMPLES[states]
        with suppress(UdecError):
            code = TurboCode.from_permutation(
                "",
                range(4),
                double_binary=couples,
                feedback=feedback,
                parities=[[1] * len(feedback)] * parities,
                b_taps=b_taps if couples else None,
            )
            shapes += [TrellisShape(code.mode, states, parities)] * holds(code, Options(), build)
    return shapes


def random_turbo_code(
    rng: np.random.Generator, build: Build, shape: TrellisShape, k: int
) -> TurboCode:
    """Draw polynomials of one of `trellis_shapes`, a tail's layout, and about k bits' addresses."""
    roomiest = Options(asips=build.asips, window=build.max_window)
    for _ in range(_TRIES):
        with suppress(UdecError):
            code = _draw(rng, shape, k)
            if has_own_trellis(code) and holds(code, roomiest, build):
                return code
    raise UdecError(f"build {build.name} holds no code of {k} bits with a {shape}")


def _draw(rng: np.random.Generator, shape: TrellisShape, k: int) -> TurboCode:
    cells, couples = shape.states.bit_length() - 1, shape.couples
    feedback = [1, *rng.integers(2, size=cells - 1).tolist(), 1]
    parities = rng.integers(2, size=(shape.parities, cells + 1)).tolist()
    b_taps = rng.integers(2, size=cells).tolist() if couples else None
    # One of two lengths in a row is no multiple of the encoder's period.
    steps = max(k // 2 - int(rng.integers(2)) if couples else k, 2)
    name = " ".join("".join(map(str, each)) for each in (feedback, *parities, b_taps) if each)
    code = TurboCode.from_permutation(
        f"trellis {name}, {steps} steps",
        rng.permutation(steps),
        double_binary=couples,
        swap=pick(rng, ("none", "even", "odd", "all")) if couples else "none",
        feedback=feedback,
        parities=parities,
        b_taps=b_taps,
    )
    if couples or rng.integers(2):
        return code
    sent = (0, *(parity for parity in range(1, shape.parities) if rng.integers(2)))
    name = f"{code.name}, joint tail, parities {sent}"
    return replace(code, name=name, joint_tail=True, second_parities=sent)
