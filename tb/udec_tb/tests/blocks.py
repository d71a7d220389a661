"""Single blocks, driven harder than a frame can drive them."""

from collections.abc import Iterator
from functools import partial
from itertools import product

import pyuvm

from udec.codes import TurboCode
from udec_tb.base.settings import RunSettings
from udec_tb.blocks.address_generator import AddressAgent, AddressScoreboard, Sweep
from udec_tb.blocks.base import BlockTest, Recipe
from udec_tb.blocks.kernel import KernelAgent, KernelScoreboard, Run, Shape
from udec_tb.blocks.noc import NocAgent, NocScoreboard, Traffic
from udec_tb.stimulus.maker import usable_codes


def _turbo_codes(settings: RunSettings) -> list[TurboCode]:
    return [
        code for code in usable_codes(settings) if isinstance(code, TurboCode) and not code.table
    ]


@pyuvm.test()
class Kernel(BlockTest):
    """The α and β recursions of each trellis equal wide-integer ones, while the metrics wrap."""

    bench = "udec_tb_kernel"
    agent_type = KernelAgent
    scoreboard_type = KernelScoreboard

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        for symbols in (100,) if settings.quick else (100, 1000):
            for shape, extreme in product(Shape, (False, True)):
                yield partial(
                    Run, build=settings.build, shape=shape, symbols=symbols, extreme=extreme
                )


@pyuvm.test()
class AddressGenerator(BlockTest):
    """Seeds and steps give the interleaver of every size, in both directions."""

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

    def recipes(self) -> Iterator[Recipe]:
        settings = self.context.settings
        for packets, permutations in [(40, 3)] if settings.quick else [(40, 3), (120, 40)]:
            for name in ("deadlock", "all to one", "uniform", *["permutation"] * permutations):
                yield partial(Traffic, build=settings.build, pattern=name, count=packets)
