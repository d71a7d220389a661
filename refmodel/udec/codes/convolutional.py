"""A feed-forward convolutional code with one input, and how its frames start and end."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from fractions import Fraction
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.codes import generators as taps
from udec.codes.kind import Kind
from udec.codes.puncturing import checked_rate, in_mother_order, positions_sent, times_sent
from udec.codes.recipe import read_only
from udec.codes.trellis import pack_labels
from udec.errors import UdecError, checked_integer
from udec.support.arrays import Bits, Integers, as_bits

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
class ConvolutionalCode:
    """A convolutional code of one length, at its mother rate or punctured.

    The mother codeword has, for each step and then each tail step, a bit of each generator.

    k: information bits.
    generators: as in octal notation; the top of `constraint_length` bits taps the newest input.
    puncturing: for each rate on offer, a repeating pattern for each generator; 1 is sent.
    tail_puncturing: the tail's patterns at every such rate. Without them the rate's own run on.
    inversion: for each generator whether its output is inverted, or empty if none is.
    inverts_if_punctured: False if the inversion is dropped at the punctured rates, as in CCSDS.
    rate: the key of `puncturing` in use, or None for the mother codeword.
    """

    kind: ClassVar[Kind] = Kind.CONVOLUTIONAL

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
        length = taps.checked_constraint_length(constraint_length)
        checked = taps.checked_generators(generators, length)
        ending = checked_termination(termination)
        rates = taps.checked_puncturing({} if puncturing is None else puncturing, checked, length)
        bits = checked_length(k, length, ending)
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

    @property
    def mother_n(self) -> int:
        """Bits in the mother codeword, which is what the decoders take."""
        return self.steps * self.outputs

    @property
    def n(self) -> int:
        """Bits sent: those of the mother codeword, or fewer at a punctured rate."""
        return self.mother_n if self.rate is None else len(self._sent_positions)

    @property
    def nominal_rate(self) -> Fraction:
        """Information bits over bits sent, were the frame endless."""
        return taps.rate_of(self.patterns)

    @property
    def erased(self) -> Integers:
        """Which of the n bits never cross the channel: for a convolutional code, none."""
        return np.empty(0, dtype=np.int64)

    @property
    def mode(self) -> str:
        """The mode that a build needs in order to decode this code."""
        return "convolutional"

    @property
    def table(self) -> bool:
        """Whether the core needs a table for this code, which it never does."""
        return False

    @cached_property
    def branch_labels(self) -> Integers:
        """The outputs of the branch into state s from (2s + b) mod states, at index 2s + b.

        The first generator's is the most significant bit.
        """
        labels = taps.branch_labels(self.generators, self.constraint_length)
        return read_only(labels ^ pack_labels(np.array(self.inverted, np.int64)))

    def with_table(self) -> "ConvolutionalCode":
        """Return this code, since it has nothing to put in a table."""
        return self

    def at_rate(self, rate: str) -> "ConvolutionalCode":
        """Return this code punctured to one of its rates, such as "3/4"."""
        return replace(self, rate=checked_rate(self.name, rate, self.puncturing))

    def encode(self, bits: ArrayLike) -> Bits:
        """Encode 0/1 values of shape (k,) or (frames, k) into shape (n,) or (frames, n).

        Each frame of a continuous code is encoded as the start of a stream, from state 0.
        """
        information = as_bits(bits, self.k, "information bits")
        frames, memory = np.atleast_2d(information), self.constraint_length - 1
        inputs = np.pad(frames, ((0, 0), (memory, self.tail_steps)))
        if self.termination is Termination.TAIL_BITING:
            inputs[:, :memory] = frames[:, -memory:]
        mother = np.tile(np.array(self.inverted, np.uint8), (len(frames), self.steps, 1))
        for output, generator in enumerate(self.generators):
            for tap in range(self.constraint_length):  # from the oldest input to the newest
                if generator >> tap & 1:
                    mother[:, :, output] ^= inputs[:, tap : tap + self.steps]
        return mother.reshape(*information.shape[:-1], self.mother_n).take(self._sent_positions, -1)

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put LLRs of shape (..., n) into mother order, (..., mother_n), with 0 for unsent bits."""
        return in_mother_order(received, self._sent_positions, self.mother_n)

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

    @cached_property
    def _sent_positions(self) -> Integers:
        return positions_sent(self.sent())


def checked_termination(termination: object) -> Termination:
    """Return a `Termination`, given one or its name."""
    if not isinstance(termination, str) or termination not in tuple(Termination):
        raise UdecError(f"termination must be {' or '.join(Termination)}, not {termination!r}")
    return Termination(termination)


def checked_length(k: object, constraint_length: int, termination: Termination) -> int:
    """Return k, if a frame can have that many bits. A tail-biting one must fill the register."""
    fewest = constraint_length - 1 if termination is Termination.TAIL_BITING else 1
    return checked_integer("k", k, fewest, MOST_BITS)
