"""A feed-forward convolutional code with one input, and how its frames start and end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from fractions import Fraction
from typing import ClassVar

import numpy as np

from udec.codes import generators as taps
from udec.codes.base import BaseCode, Kind, derived
from udec.codes.puncturing import positions_sent, times_sent
from udec.codes.recipe import read_only
from udec.codes.trellis import pack_labels
from udec.errors import checked_choice, checked_integer
from udec.support.arrays import Bits, Integers

MOST_BITS = (1 << 20) - 1  # a control packet's lengths have 20 bits


class Termination(StrEnum):
    """The states in which an encoder starts and ends a frame."""

    ZERO_TAIL = "zero-tail"
    """It starts in state 0, and a tail of zeros takes it back there."""
    UNTERMINATED = "unterminated"
    """It starts in state 0, and ends where the last information bit leaves it."""
    TAIL_BITING = "tail-biting"
    """It starts in the state in which it will end, and has no tail."""
    CONTINUOUS = "continuous"
    """It is never reset, so a frame is a piece of a stream: in an unknown state, with no tail."""


@dataclass(frozen=True)
class ConvolutionalCode(BaseCode):
    """A convolutional code of one length, at its mother rate or punctured.

    The mother codeword has, for each step and then each tail step, a bit of each generator.

    generators: as in octal notation; the top of `constraint_length` bits taps the newest input.
    puncturing: for each rate on offer, a repeating pattern for each generator; 1 is sent.
    tail_puncturing: the tail's patterns at every such rate. Without them the rate's own run on.
    inversion: for each generator whether its output is inverted, or empty if none is.
    inverts_if_punctured: False if the inversion is dropped at the punctured rates, as in CCSDS.
    """

    kind: ClassVar[Kind] = Kind.CONVOLUTIONAL
    mode = "convolutional"

    name: str
    family: str
    k: int
    constraint_length: int
    generators: tuple[int, ...]
    termination: Termination
    puncturing: dict[str, tuple[str, ...]] = field(default_factory=dict, repr=False, hash=False)
    tail_puncturing: tuple[str, ...] = field(default=(), repr=False)
    inversion: tuple[bool, ...] = field(default=(), repr=False)
    inverts_if_punctured: bool = field(default=True, repr=False)
    rate: str | None = None

    @classmethod
    def from_generators(
        cls,
        name: str,
        k: int,
        constraint_length: int,
        generators: Sequence[int],
        termination: Termination | str = Termination.ZERO_TAIL,
        puncturing: Mapping[str, Sequence[str]] | None = None,
        inverted: Sequence[bool] | None = None,
    ) -> "ConvolutionalCode":
        """Make a mother code from generators such as (0o133, 0o171), unless it is catastrophic.

        puncturing: the rates that `at_rate` will offer, as in {"3/4": ["110", "101"]}.
        inverted: for each generator, whether its output is inverted.
        """
        length = checked_integer("constraint_length", constraint_length, *taps.CONSTRAINT_LENGTHS)
        checked = taps.checked_generators(generators, length)
        ending = Termination(checked_choice("termination", termination, list(Termination)))
        bits = checked_length(k, length, ending)
        rates = taps.checked_puncturing({} if puncturing is None else puncturing, checked, length)
        inversion = () if inverted is None else taps.checked_inversion(inverted, len(checked))
        return cls(name, "user-convolutional", bits, length, checked, ending, rates, (), inversion)

    @property
    def outputs(self) -> int:
        """Bits of the mother codeword in a step."""
        return len(self.generators)

    @property
    def inverted(self) -> tuple[bool, ...]:
        """For each generator, whether its output is inverted at this rate."""
        applies = self.inverts_if_punctured or self.nominal_rate == Fraction(1, self.outputs)
        return self.inversion if self.inversion and applies else (False,) * self.outputs

    @property
    def states(self) -> int:
        """A state is the last `constraint_length` - 1 inputs, with the newest in its top bit."""
        return 1 << (self.constraint_length - 1)

    @property
    def tail_steps(self) -> int:
        """Trellis steps after the last information bit."""
        return self.constraint_length - 1 if self.termination is Termination.ZERO_TAIL else 0

    @property
    def steps(self) -> int:
        """Trellis steps, with the tail."""
        return self.k + self.tail_steps

    @derived
    def mother_n(self) -> int:
        return self.steps * self.outputs

    @property
    def nominal_rate(self) -> Fraction:
        """Information bits over bits sent, were the frame endless."""
        return taps.rate_of(self.patterns)

    @derived
    def branch_labels(self) -> Integers:
        """The outputs of the branch into state s from (2s + b) mod states, at index 2s + b.

        The first generator's is the most significant bit.
        """
        labels = taps.branch_labels(self.generators, self.constraint_length)
        return read_only(labels ^ pack_labels(np.array(self.inverted, np.int64)))

    def mother_codewords(self, information: Bits) -> Bits:
        """Each frame of a continuous code is encoded as the start of a stream, from state 0."""
        memory = self.constraint_length - 1
        inputs = np.pad(information, ((0, 0), (memory, self.tail_steps)))
        if self.termination is Termination.TAIL_BITING:
            inputs[:, :memory] = information[:, -memory:]
        mother = np.empty((len(information), self.steps, self.outputs), np.uint8)
        for output, generator in enumerate(self.generators):
            total = np.full(mother.shape[:2], self.inverted[output], np.uint8)
            for tap in range(self.constraint_length):  # from the oldest input to the newest
                if generator >> tap & 1:
                    total ^= inputs[:, tap : tap + self.steps]
            mother[:, :, output] = total
        return mother.reshape(len(information), self.mother_n)

    @property
    def patterns(self) -> tuple[str, ...]:
        """The puncturing at this rate: a repeating pattern for each generator."""
        return ("1",) * self.outputs if self.rate is None else self.puncturing[self.rate]

    def sent(self) -> Integers:
        """Return 1 for each bit of the mother codeword that is sent, [step, output]."""
        counts = times_sent(self.patterns, self.steps)
        if self.rate is not None and self.tail_puncturing:
            counts[self.k :] = times_sent(self.tail_puncturing, self.tail_steps)
        return counts

    def _sent_positions(self) -> Integers:
        return positions_sent(self.sent())


def checked_length(k: object, constraint_length: int, termination: Termination) -> int:
    """Return k, if a frame can have that many bits. A tail-biting one must fill the register."""
    fewest = constraint_length - 1 if termination is Termination.TAIL_BITING else 1
    return checked_integer("k", k, fewest, MOST_BITS)
