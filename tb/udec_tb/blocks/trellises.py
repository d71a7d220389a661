"""The trellises that a build's kernels can be set to: the standards', and random ones."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

import numpy as np

from udec.builds import Build
from udec.codes import trellis as standards
from udec.codes.trellis import Trellis, label_bits

_WIRED = (standards.LTE_TRELLIS, standards.DOUBLE_BINARY_TRELLIS)
_STANDARDS = (
    *standards.BUILT_IN_TRELLISES,
    standards.CDMA2000_TRELLIS,
    standards.CCSDS_TRELLIS,
    standards.DVB_RCS2_TRELLIS,
)


@dataclass(frozen=True)
class Shape:
    """What a build must provide for a trellis.

    Attributes:
        wiring: For couples, B's taps after the first cell. A binary trellis has none.
    """

    memory: int
    parities: int
    wiring: tuple[int, ...] = ()

    @classmethod
    def of(cls, trellis: Trellis) -> "Shape":
        """Return the shape of a trellis."""
        wiring = trellis.input_taps[1][1:] if trellis.input_bits == 2 else ()
        return cls(trellis.memory, trellis.parity_bits, wiring)

    def draw(self, rng: np.random.Generator) -> Trellis:
        """Return a trellis of this shape, with random polynomials."""
        feedback = [1, *rng.integers(2, size=self.memory - 1).tolist(), 1]
        parities = rng.choice(label_bits(self.memory + 1)[1:], self.parities)
        taps = [[1] + [0] * (self.memory - 1)]
        if self.wiring:
            taps.append([int(rng.integers(2)), *self.wiring])
        return Trellis.recursive(feedback, parities.tolist(), taps)


def shapes(build: Build) -> Iterator[Shape]:
    """Yield every shape that the build connects."""
    reduced = {Shape.of(trellis).wiring for trellis in _STANDARDS}
    for memory in range(2, build.max_states.bit_length()):
        if "binary-turbo" in build.modes:
            yield from (Shape(memory, parities + 1) for parities in range(build.max_parities))
        if "double-binary-turbo" in build.modes:
            for taps, parities in product(label_bits(memory - 1)[1:].tolist(), (1, 2)):
                if build.acs_network == "full" or tuple(taps) in reduced:
                    yield Shape(memory, parities, tuple(taps))


def standard_trellises(build: Build) -> list[Trellis]:
    """Return those of the standards' trellises that the build connects."""
    connected = set(shapes(build))
    # A core that is given no polynomials runs HomePlug's trellis as WiMAX's, with W erased.
    known = _STANDARDS if build.has_own_trellises else _WIRED
    return [trellis for trellis in known if Shape.of(trellis) in connected]
