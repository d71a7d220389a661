"""Single blocks, driven harder than a frame can drive them."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import numpy as np
import pyuvm

from udec.codes import TurboCode
from udec_tb.base.settings import RunSettings
from udec_tb.blocks.address_generator import AddressAgent, AddressScoreboard, Sweep
from udec_tb.blocks.base import BlockTest, Recipe
from udec_tb.blocks.check_bursts import long_bursts, short_bursts
from udec_tb.blocks.check_node import CheckNodeAgent, CheckNodeScoreboard
from udec_tb.blocks.kernel import KernelAgent, KernelScoreboard, Run
from udec_tb.blocks.noc import NocAgent, NocScoreboard, Traffic
from udec_tb.blocks.trellises import Shape, shapes, standard_trellises
from udec_tb.stimulus.maker import usable_codes
from udec_tb.stimulus.modes import ANY_MATRIX, TURBO


def _turbo_codes(settings: RunSettings) -> list[TurboCode]:
    return [code for code in TURBO.among(usable_codes(settings)) if not code.table]


@pyuvm.test()
class Kernel(BlockTest):
    """The α and β recursions of each trellis equal wide-integer ones, while the metrics wrap."""

    bench = "udec_tb_kernel"
    agent_type = KernelAgent
    scoreboard_type = KernelScoreboard

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        return None if any(shapes(settings.build)) else "the build has no turbo mode"

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        build = settings.build

        def random_run(rng: np.random.Generator, shape: Shape, symbols: int) -> Run:
            return Run(rng, build, shape.draw(rng), symbols, extreme=bool(rng.integers(2)))

        for symbols, draws in [(16, 1)] if settings.quick else [(16, 1), (100, 3)]:
            for trellis, extreme in product(standard_trellises(build), (False, True)):
                yield partial(Run, build=build, trellis=trellis, symbols=symbols, extreme=extreme)
            for shape in list(shapes(build)) * draws if build.has_own_trellises else ():
                yield partial(random_run, shape=shape, symbols=symbols)


@pyuvm.test()
class CheckNodes(BlockTest):
    """Each check node equals the model at every degree, and Tree-Way takes its paper's cycles."""

    bench = "udec_tb_check_node"
    agent_type = CheckNodeAgent
    scoreboard_type = CheckNodeScoreboard

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        return None if "any-matrix-ldpc" in settings.build.modes else "the build has no check node"

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        if not self.why_not(settings):
            yield from short_bursts(settings.build)
            yield from () if settings.quick else long_bursts(settings.build)


@pyuvm.test()
class AddressGenerator(BlockTest):
    """Seeds and steps give the interleaver of every size, in both directions."""

    long = True
    bench = "udec_tb_addr_gen"
    agent_type = AddressAgent
    scoreboard_type = AddressScoreboard

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        return None if _turbo_codes(settings) else "none of the codes has an algebraic interleaver"

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        codes = sorted(_turbo_codes(settings), key=lambda code: code.k)
        for code, decoder in product(codes[: 40 if settings.quick else None], (0, 1)):
            yield partial(Sweep, code=code, decoder=decoder)


@pyuvm.test()
class Network(BlockTest):
    """The network at full load: a pattern that deadlocks plain routing, hot spots, permutations."""

    bench = "udec_tb_noc"
    agent_type = NocAgent
    scoreboard_type = NocScoreboard

    @classmethod
    def why_not(cls, settings: RunSettings) -> str | None:
        has_one = TURBO.is_in(settings.build) or ANY_MATRIX.is_in(settings.build)
        return None if has_one else "no mode of the build uses the network"

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        for packets, permutations in [(40, 3)] if settings.quick else [(40, 3), (120, 40)]:
            for name in ("deadlock", "all to one", "uniform", *["permutation"] * permutations):
                yield partial(Traffic, build=settings.build, pattern=name, count=packets)
