"""Convolutional frames."""

from dataclasses import replace

from numpy.random import Generator

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec.codes.ambiguity import is_ambiguous
from udec.host.formats import CONVOLUTIONAL_PACKET
from udec.host.layout import Layout
from udec.options import RANGES, Options, Start, StopRule, holds
from udec.options.request import STEP_MULTIPLE
from udec_tb.base.randomness import pick
from udec_tb.stimulus.convolutions import Blocking, random_blocks, random_held_convolution
from udec_tb.stimulus.modes.mode import Chosen, Cycles, Mode, Round

_MOST_BITS = 4000


def _has_any_start(code: ConvolutionalCode) -> bool:
    return not is_ambiguous(code, known_start=False)


class Viterbi(Mode[ConvolutionalCode]):
    """Each ASIP takes a block, and a long frame streams through in parts."""

    name = "convolutional"
    build_names = ("convolutional",)
    schedules = ("one pass",)
    styles = ({},)
    rules = (StopRule.NONE,)
    iterates = False

    def family(self, _code: ConvolutionalCode) -> str:
        return self.name

    def is_worth_the_time(self, code: ConvolutionalCode) -> bool:
        return code.k <= _MOST_BITS

    def afresh(self, rng: Generator, code: ConvolutionalCode, build: Build) -> ConvolutionalCode:
        is_own = code.family == "user-convolutional"
        return random_held_convolution(rng, build, code.k) if is_own else code

    def at_some_rate(
        self, rng: Generator, code: ConvolutionalCode, build: Build
    ) -> ConvolutionalCode:
        if not (code.puncturing and rng.integers(2)):
            return code
        cut = code.at_rate(pick(rng, list(code.puncturing)))
        return cut if holds(cut, Options(), build) and _has_any_start(cut) else code

    def random_options(
        self, rng: Generator, code: ConvolutionalCode, build: Build, _limits: Round, chosen: Chosen
    ) -> Chosen:
        blocks = random_blocks(rng, code, build)
        start = pick(rng, (None, *Start)) if _has_any_start(code) else None
        return {"start": start, **blocks, **chosen}

    def lasting(
        self, code: ConvolutionalCode, options: Options, build: Build, cycles: int
    ) -> Options | None:
        # Round a circular trellis a warm-up can be of any length, at two cycles a step or more.
        steps = min(STEP_MULTIPLE * (1 + cycles // (2 * STEP_MULTIPLE)), RANGES["warm_up"][1])
        for depth in (None, RANGES["depth"][1]):
            longer = replace(options, warm_up=steps, depth=depth)
            if holds(code, longer, build):
                parts = Blocking.of(code, longer, build).part_cycles()
                if len(parts) == 1 and parts[0] >= cycles:
                    return longer
        return None

    def cycles(self, code: ConvolutionalCode, options: Options, build: Build) -> Cycles:
        parts = Blocking.of(code, options, build).part_cycles()
        return Cycles(parts[0], sum(4 * cycles + 500 for cycles in parts))

    def layouts(self, _code: ConvolutionalCode) -> list[Layout]:
        return [*CONVOLUTIONAL_PACKET]
