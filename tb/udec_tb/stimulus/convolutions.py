"""Random convolutional codes, and random ways to cut their frames into blocks."""

from bisect import bisect_left
from contextlib import suppress
from typing import NamedTuple, Self

import numpy as np

from udec.builds import Build
from udec.codes import ConvolutionalCode, Termination
from udec.codes.generators import CONSTRAINT_LENGTHS, OUTPUTS
from udec.decoders.viterbi import blocks
from udec.errors import UdecError
from udec.options import RANGES, Options, Start, ViterbiSettings, holds, resolve
from udec.options.request import STEP_MULTIPLE
from udec_tb.base.randomness import between, pick

LONGEST_SHALLOW = 7
"""Up to this constraint length a code runs as one of 64 states, and beyond it as one of 256."""

BEAT_STATES = 16
_TRIES = 30
_CHEAP_CYCLES = 600


class Form(NamedTuple):
    """All of a code but its generators and its length."""

    constraint_length: int
    outputs: int
    termination: Termination

    @property
    def states(self) -> int:
        """As many as the core runs it with."""
        return 64 if self.constraint_length <= LONGEST_SHALLOW else 256

    @property
    def circular(self) -> bool:
        """Whether it is tail-biting."""
        return self.termination is Termination.TAIL_BITING

    @property
    def fewest_bits(self) -> int:
        """The length of its shortest frame. It must be enough to tell an unknown start."""
        reset = self.termination in (Termination.ZERO_TAIL, Termination.UNTERMINATED)
        return 1 if reset else self.constraint_length - 1


def forms(build: Build) -> list[Form]:
    """Return every form that the build decodes."""
    return [
        Form(length, outputs, termination)
        for length in range(CONSTRAINT_LENGTHS[0], build.max_constraint + 1)
        for outputs in range(OUTPUTS[0], build.max_outputs + 1)
        for termination in Termination
        if "convolutional" in build.modes
    ]


def random_convolution(rng: np.random.Generator, form: Form, k: int) -> ConvolutionalCode:
    """Draw generators until they make a code."""
    length, outputs, termination = form
    while True:
        generators = rng.integers(1, 1 << length, outputs).tolist()
        inverted = (rng.random(outputs) < 0.3).tolist()
        taps = (f"{'~' * flag}{each:o}" for each, flag in zip(generators, inverted, strict=True))
        name = f"{termination} ({', '.join(taps)}), {k} bits"
        with suppress(UdecError):
            return ConvolutionalCode.from_generators(
                name, max(k, form.fewest_bits), length, generators, termination, inverted=inverted
            )


def random_held_convolution(rng: np.random.Generator, build: Build, k: int) -> ConvolutionalCode:
    """Draw a code of any form that the build holds with the default options."""
    while True:
        code = random_convolution(rng, pick(rng, forms(build)), k)
        if holds(code, Options(), build):
            return code


class Blocking(NamedTuple):
    """A frame of some form, cut into blocks for a build."""

    build: Build
    form: Form
    k: int
    block: int
    warm_up: int
    depth: int

    @classmethod
    def of(cls, code: ConvolutionalCode, options: Options, build: Build) -> Self:
        """Describe a frame that the build holds."""
        settings = resolve(code, options, build)
        form = Form(code.constraint_length, code.outputs, code.termination)
        return cls(build, form, code.k, settings.block, settings.warm_up, settings.depth)

    @property
    def chosen(self) -> dict[str, int]:
        """Its options, by name."""
        return {"block": self.block, "warm_up": self.warm_up, "depth": self.depth}

    @property
    def steps(self) -> int:
        """Trellis steps, with the tail."""
        return self._code.steps

    @property
    def part(self) -> int:
        """The bits of a whole part: a block for each ASIP."""
        return self.block * self.build.asips

    @property
    def fits(self) -> bool:
        """Whether the build holds it."""
        in_range = all(RANGES[name][0] <= n <= RANGES[name][1] for name, n in self.chosen.items())
        if not in_range or self.k < self.form.fewest_bits:
            return False
        options = Options(block=self.block, warm_up=self.warm_up, depth=self.depth)
        return holds(self._code, options, self.build)

    def most(self, name: str) -> int:
        """Return the largest value of an option that fits with the other two."""
        shortest = self._replace(k=self.form.fewest_bits)
        values = range(RANGES[name][0], RANGES[name][1] + 1, STEP_MULTIPLE)
        beyond = bisect_left(values, True, key=lambda n: not shortest.changed(name, n).fits)
        return values.start + STEP_MULTIPLE * (beyond - 1)

    def changed(self, name: str, value: int) -> "Blocking":
        """Return it with another value for one option."""
        return Blocking(self.build, self.form, self.k, **self.chosen | {name: value})

    @property
    def longest_circle(self) -> int:
        """The most bits of a tail-biting frame with these options."""
        lengths = range(self.form.fewest_bits, self.part + 1)
        return lengths[bisect_left(lengths, True, key=lambda k: not self._replace(k=k).fits) - 1]

    def part_cycles(self) -> list[int]:
        """Bound each part's decoding from below, by the beats of its longest block."""
        cut = blocks(self._code, ViterbiSettings(**self.chosen, input_shift=0, start=Start.ZERO))
        beats, asips = self.form.states // BEAT_STATES, self.build.asips
        cycles = [(block.end - block.first + 1) // 2 * beats for block in cut]
        return [max(cycles[first : first + asips]) for first in range(0, len(cycles), asips)]

    @property
    def _code(self) -> ConvolutionalCode:
        """Neither the limits nor the blocks depend on the generators."""
        length, outputs, termination = self.form
        return ConvolutionalCode("", "", self.k, length, (1,) * outputs, termination)


def random_steps(rng: np.random.Generator, name: str, most: int) -> int:
    """Draw a value of `block`, `warm_up` or `depth`."""
    return STEP_MULTIPLE * between(rng, RANGES[name][0] // STEP_MULTIPLE, most // STEP_MULTIPLE)


def random_blocks(
    rng: np.random.Generator, code: ConvolutionalCode, build: Build
) -> dict[str, int]:
    """Draw the options that cut a frame, but none that take far longer than the defaults."""
    usual = Blocking.of(code, Options(), build)
    budget = max(_CHEAP_CYCLES, 2 * sum(usual.part_cycles()))
    for _ in range(_TRIES):
        drawn = usual
        for name in usual.chosen:
            most = pick(rng, (16, 48, max(usual.most(name), 16)))
            drawn = drawn.changed(name, random_steps(rng, name, most))
        if drawn.fits and sum(drawn.part_cycles()) <= budget:
            return drawn.chosen
    return usual.chosen
