"""Quasi-cyclic LDPC frames."""

from numpy.random import Generator

from udec.builds import Build
from udec.builds.bank_assignment import assign_banks
from udec.codes import LdpcCode
from udec.host.formats import COLUMN, EDGE, LDPC_PREAMBLE
from udec.host.layout import Layout
from udec.options import Options, resolve
from udec_tb.base.randomness import between
from udec_tb.stimulus.modes.ldpc import Ldpc
from udec_tb.stimulus.modes.mode import Cycles


class QcLdpc(Ldpc[LdpcCode]):
    """Each layer goes round the ring."""

    name = "LDPC"
    build_names = ("qc-ldpc",)

    def at_some_rate(self, rng: Generator, code: LdpcCode, _build: Build) -> LdpcCode:
        if code.fewest_layers is None:
            return code
        columns = code.columns - between(rng, 0, code.layers - code.fewest_layers)
        return code.at_rate(f"{code.k // code.z}/{columns - code.punctured_columns}")

    def cycles(self, code: LdpcCode, options: Options, build: Build) -> Cycles:
        least = code.layers * (build.asips + -(-code.z // build.ldpc_lanes))
        beats = code.z // build.ldpc_lanes + build.asips + 10
        most = 4 * (assign_banks(code, build).total_rounds + build.column_slots) * beats
        return Cycles.of_iterations(code, resolve(code, options, build), least, most)

    def layouts(self, code: LdpcCode) -> list[Layout]:
        return [*LDPC_PREAMBLE, *[COLUMN] * code.columns, *[EDGE] * len(code.edges)]
