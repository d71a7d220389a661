"""LDPC frames whose matrix comes in a table."""

from udec.builds import Build
from udec.codes import SparseCode
from udec.host.formats import ANY_MATRIX_PACKET
from udec.host.layout import Layout
from udec.options import Options, resolve
from udec_tb.stimulus.modes.ldpc import Ldpc
from udec_tb.stimulus.modes.mode import Cycles

_MOST_EDGES = 10_000  # a longer table takes minutes to simulate


class AnyMatrix(Ldpc[SparseCode]):
    """Each ASIP takes some checks, an edge a cycle."""

    name = "any matrix"
    build_names = ("any-matrix-ldpc",)

    def is_worth_the_time(self, code: SparseCode) -> bool:
        return code.edge_count <= _MOST_EDGES

    def cycles(self, code: SparseCode, options: Options, build: Build) -> Cycles:
        least = code.edge_count // build.asips + 10
        most = 2 * code.edge_count + 40 * min(len(code.row_degrees), 100) + code.mother_n
        return Cycles.of_iterations(code, resolve(code, options, build), least, most)

    def layouts(self, _code: SparseCode) -> list[Layout]:
        return [*ANY_MATRIX_PACKET]
