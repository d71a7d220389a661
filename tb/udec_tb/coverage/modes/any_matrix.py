"""The coverage of any-matrix frames."""

from collections.abc import Iterator, Sequence
from itertools import compress

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.host import Error, isa
from udec.options import Options
from udec_tb.checking.observation import Observation
from udec_tb.coverage.classes import Point, Sample, point
from udec_tb.coverage.request import Classified, Request
from udec_tb.stimulus.matrices import MATRIX_TRAITS
from udec_tb.stimulus.modes import ANY_MATRIX

OPCODES, COUNTS = isa.ANY_MATRIX_OPCODES, isa.ANY_MATRIX_COUNTS
ERRORS = (Error.MATRIX, Error.TABLE)


def points(_codes: Sequence[Code], _build: Build) -> Iterator[Point]:
    """Yield the points."""
    yield point("matrices", "Corners of a matrix with no structure", zip(MATRIX_TRAITS))
    lengths = (f"{count} LLRs" for count in range(1, 5))
    yield point("last_rows", "The last row of an any-matrix frame's LLRs", zip(lengths))


def samples(seen: Observation, request: Request) -> Iterator[Sample]:
    """Yield a frame's bins."""
    # The scoreboards have found the code's every edge on the ASIPs.
    (code,), build = ANY_MATRIX.among([seen.frame.code]), seen.build
    degrees = code.row_degrees
    columns = np.bincount(code.edge_bits.ravel(), minlength=code.mother_n)
    holds = (
        degrees.min() == 1,
        degrees.max() == build.max_window,
        (columns[code.information_positions] == 0).any(),
        (columns == 1).any(),
        code.k > code.mother_n - len(degrees),
        len(degrees) < build.asips,
    )
    yield from (("matrices", (trait,)) for trait in compress(MATRIX_TRAITS, holds))
    yield "last_rows", (f"{request.rest[1] % 4 or 4} LLRs",)


def classify(request: Request, codes: Sequence[Code], build: Build) -> Classified:
    """Recognise a code by its table."""
    return request.recognised(
        codes, lambda code: request.names_the_table_of(code, Options(), build)
    )
