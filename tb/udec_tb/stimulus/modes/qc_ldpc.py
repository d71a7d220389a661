"""Quasi-cyclic LDPC frames."""

from numpy.random import Generator

from udec.builds import Build
from udec.builds.bank_assignment import assign_banks
from udec.codes import LdpcCode, crc
from udec.codes.block_form import followers_of
from udec.host.formats import COLUMN, EDGE, LDPC_PREAMBLE
from udec.host.layout import Layout
from udec.options import Options, StopRule, resolve
from udec_tb.base.randomness import between
from udec_tb.stimulus.modes.ldpc import Ldpc
from udec_tb.stimulus.modes.mode import Chosen, Cycles, Round


class QcLdpc(Ldpc[LdpcCode]):
    """Each layer goes round the ring, or through the block-parallel engine."""

    name = "LDPC"
    build_names = ("qc-ldpc",)

    def stop_rules(self, code: LdpcCode, build: Build) -> list[StopRule]:
        rules = super().stop_rules(code, build)
        if followers_of(code)[code.information_columns[0]]:
            return [StopRule.NONE, StopRule.PARITY]
        return rules + [StopRule.CRC16] * (build.has_engine and code.k > crc.width(StopRule.CRC16))

    def at_some_rate(self, rng: Generator, code: LdpcCode, _build: Build) -> LdpcCode:
        whole = getattr(code, "origin", code)
        if whole.fewest_layers is None:
            return code
        columns = whole.columns - between(rng, 0, whole.layers - whole.fewest_layers)
        return code.at_rate(f"{code.k // code.z}/{columns - whole.punctured_columns}")

    def random_options(
        self, rng: Generator, code: LdpcCode, build: Build, limits: Round, chosen: Chosen
    ) -> Chosen:
        drawn = super().random_options(rng, code, build, limits, chosen)
        if build.has_engine and rng.integers(2):  # so that the check node is three-min
            return drawn | {"scale": None, "rounding": None} | chosen
        return drawn

    def cycles(self, code: LdpcCode, options: Options, build: Build) -> Cycles:
        if build.has_engine:
            least, most = len(code.edges) + 3, 6 * len(code.edges) + 20 * code.layers + 60
            return Cycles.of_iterations(code, resolve(code, options, build), least, most)
        least = code.layers * (build.asips + -(-code.z // build.ldpc_lanes))
        beats = code.z // build.ldpc_lanes + build.asips + 10
        most = 4 * (assign_banks(code, build).total_rounds + build.column_slots) * beats
        return Cycles.of_iterations(code, resolve(code, options, build), least, most)

    def layouts(self, code: LdpcCode) -> list[Layout]:
        return [*LDPC_PREAMBLE, *[COLUMN] * code.columns, *[EDGE] * len(code.edges)]
