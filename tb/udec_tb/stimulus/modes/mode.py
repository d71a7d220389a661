"""What a mode must say of its frames, with the answers that most modes give."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import replace
from typing import Any, Generic, NamedTuple, TypeVar

from numpy.random import Generator

from udec.builds import Build
from udec.codes import Code, crc
from udec.host.layout import Layout
from udec.options import RANGES, Options, StopRule
from udec_tb.base.randomness import between, pick

CodeT = TypeVar("CodeT", bound=Code)
Chosen = dict[str, Any]
"""Some options, by name."""


class Round(NamedTuple):
    """Limits on the frames of one pass through a test's stimulus.

    A convolutional frame has the limit of a turbo frame.
    """

    most_turbo_bits: int
    most_ldpc_llrs: int
    most_iterations: int


class Cycles(NamedTuple):
    """Bounds on a frame's decoding. Of a frame that streams, `least` is its first part's."""

    least: int
    most: int

    @classmethod
    def of_iterations(cls, code: Code, settings: Any, least: int, most: int) -> "Cycles":
        """Scale the bounds on one iteration. The upper is to catch hangs, not slowness."""
        certain = settings.iterations if settings.stop is StopRule.NONE else 1
        return cls(least * certain, (settings.iterations + 2) * (most + code.k))


class Mode(ABC, Generic[CodeT]):
    """One of the core's ways to decode. Each method takes a code of that mode.

    Attributes:
        name: What coverage calls it.
        build_names: What a build calls it.
        styles: The options that send a code down each of its paths through the program.
        waterfall_db: The Eb/N0s at which some frames converge, and some do not.
        iterates: It has iterations, a stop rule and soft output.
    """

    name: str
    build_names: tuple[str, ...]
    styles: tuple[Chosen, ...]
    schedules: tuple[str, ...]
    rules: tuple[StopRule, ...]
    waterfall_db = (0.0, 3.5)
    iterates = True

    def has(self, code: Code) -> bool:
        """Tell whether a code is one of this mode's."""
        return code.mode in self.build_names

    def among(self, codes: Iterable[Any]) -> list[CodeT]:
        """Return this mode's codes."""
        return list(filter(self.has, codes))

    def is_in(self, build: Build) -> bool:
        """Tell whether a build has this mode."""
        return not build.modes.isdisjoint(self.build_names)

    def family(self, code: CodeT) -> str:
        """Name a code's standard. Those that bring their polynomials are grouped."""
        return code.family

    def is_within(self, code: CodeT, limits: Round) -> bool:
        """Tell whether a code is short enough for a round."""
        return code.k <= limits.most_turbo_bits

    def stop_rules(self, code: CodeT, _build: Build, /) -> list[StopRule]:
        """Return the rules that a code can have."""
        return [rule for rule in self.rules if not rule.is_crc or code.k > crc.LENGTH]

    def is_worth_the_time(self, _code: CodeT, /) -> bool:
        """Tell whether tests draw a code, or leave it to those that name it."""
        return True

    def afresh(self, _rng: Generator, code: CodeT, _build: Build, /) -> CodeT:
        """Give new polynomials to a code that is no standard's."""
        return code

    def at_some_rate(self, _rng: Generator, code: CodeT, _build: Build, /) -> CodeT:
        """Perhaps puncture a code, or leave out some of its layers."""
        return code

    def random_options(
        self, rng: Generator, code: CodeT, build: Build, limits: Round, chosen: Chosen, /
    ) -> Chosen:
        """Draw every option that is not chosen, but for `input_shift`."""
        rule, soft = pick(rng, self.stop_rules(code, build)), bool(rng.integers(2))
        return {
            **pick(rng, self.styles),
            "stop": rule,
            "soft": soft,
            "iterations": between(rng, 1, limits.most_iterations),
            # The far ends of the next three silence the decoder, so most frames stay clear of them.
            "scale": between(rng, *pick(rng, [(8, 16), (8, 16), RANGES["scale"]])),
            "rounding": between(rng, *pick(rng, [(-16, 15), (0, 15), RANGES["rounding"]])),
            "input_limit": pick(rng, (0, None, between(rng, *RANGES["input_limit"]))),
            **chosen,
        }

    def lasting(self, code: CodeT, options: Options, build: Build, cycles: int) -> Options | None:
        """Change the options so that the ASIPs take that long, in one part, if any can."""
        each = self.cycles(code, replace(options, iterations=1), build).least
        return replace(options, iterations=min(1 + cycles // each, RANGES["iterations"][1]))

    @abstractmethod
    def cycles(self, code: CodeT, options: Options, build: Build) -> Cycles:
        """Bound a frame's decoding."""

    @abstractmethod
    def layouts(self, code: CodeT) -> list[Layout]:
        """Return the layout of each word of a code's control packet."""
