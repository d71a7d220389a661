"""Checks the generators and the puncturing of a convolutional code."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from udec.codes.puncturing import times_sent
from udec.codes.trellis import label_bits, pack_labels
from udec.errors import UdecError, blaming
from udec.support.arrays import Flags, Integers
from udec.support.declared import is_list_of

CONSTRAINT_LENGTHS = (3, 9)
OUTPUTS = (2, 4)
LONGEST_PATTERN = 64

_CATASTROPHIC = "an input with endless ones sends only zeros, so a few errors can spoil any number"


def branch_labels(generators: Sequence[int], constraint_length: int) -> Integers:
    """Return the outputs, as a label, for each value of the input and the register below it."""
    registers = label_bits(constraint_length)
    return pack_labels(registers @ registers[list(generators)].T % 2)


def rate_of(patterns: Sequence[str]) -> Fraction:
    """Return the rate that patterns of one length give."""
    return Fraction(len(patterns[0]), "".join(patterns).count("1"))


def silent_branches(generators: Sequence[int], constraint_length: int, sent: Integers) -> Flags:
    """Return the branches that send only zeros, [step, branch], given `sent`, [step, output]."""
    return np.asarray(
        branch_labels(generators, constraint_length) & pack_labels(sent)[:, None] == 0
    )


def is_catastrophic(
    generators: Sequence[int], constraint_length: int, patterns: Sequence[str]
) -> bool:
    """Return whether a path other than the zero path can send nothing but zeros for ever."""
    sent = times_sent(patterns, len(patterns[0]))
    return has_silent_cycle(silent_branches(generators, constraint_length, sent))


def has_silent_cycle(silent: Flags) -> bool:
    """Return whether those branches, repeated for ever, hold a path other than the zero path."""
    period, states = len(silent), silent.shape[1] // 2
    branches = np.arange(2 * states)
    # Drop each silent branch that no other leads into, or that leads into none, until all stay.
    while True:
        entered = np.roll(silent.reshape(period, states, 2).any(axis=2), 1, axis=0)
        left = np.roll(silent.reshape(period, 2, states).any(axis=1), -1, axis=0)
        staying = silent & entered[:, branches % states] & left[:, branches // 2]
        if np.array_equal(staying, silent):
            return bool(silent[:, 1:].any())
        silent = staying


@blaming("generators")
def checked_generators(given: Any, constraint_length: int) -> tuple[int, ...]:
    """Return the generators, if they span the constraint length and are not catastrophic."""
    if not is_list_of(given, Integral) or any(isinstance(value, bool) for value in given):
        raise UdecError("generators must be a list of whole numbers, as in [0o133, 0o171]")
    generators, largest = tuple(map(int, given)), (1 << constraint_length) - 1
    if not OUTPUTS[0] <= len(generators) <= OUTPUTS[1]:
        raise UdecError(f"give {OUTPUTS[0]} to {OUTPUTS[1]} generators, not {len(generators)}")
    for generator in generators:
        if not 1 <= generator <= largest:
            raise UdecError(
                f"at a constraint length of {constraint_length} a generator is from 1 to "
                f"{largest:o} in octal, not {generator:o}"
            )
    for tap, which in ((constraint_length - 1, "newest"), (0, "oldest")):
        if not any(generator >> tap & 1 for generator in generators):
            raise UdecError(
                f"no generator taps the {which} of {constraint_length} inputs, "
                "so the constraint length is shorter than that"
            )
    if is_catastrophic(generators, constraint_length, ["1"] * len(generators)):
        raise UdecError(
            f"the code is catastrophic, as its generators have a common factor: {_CATASTROPHIC} "
            "of bits"
        )
    return generators


@blaming("inverted")
def checked_inversion(given: Any, outputs: int) -> tuple[bool, ...]:
    """Return a flag for each output."""
    if not is_list_of(given, bool | np.bool_) or len(given) != outputs:
        raise UdecError(
            f"inverted must say true or false for each of the {outputs} generators, "
            f"as in [{', '.join(['false'] * (outputs - 1))}, true]"
        )
    return tuple(map(bool, given))


@blaming("puncturing")
def checked_puncturing(
    given: object, generators: Sequence[int], constraint_length: int
) -> dict[str, tuple[str, ...]]:
    """Return each rate's patterns, if they give that rate and the result is not catastrophic."""
    if not isinstance(given, Mapping):
        raise UdecError('puncturing must give each rate its patterns: "3/4" has ["110", "101"]')
    rates = {rate: _checked_patterns(rate, given[rate], len(generators)) for rate in given}
    for rate, patterns in rates.items():
        if is_catastrophic(generators, constraint_length, patterns):
            raise UdecError(
                f"punctured to rate {rate} the code is catastrophic: {_CATASTROPHIC} of bits"
            )
    return rates


def _checked_patterns(rate: object, patterns: Any, outputs: int) -> tuple[str, ...]:
    if not is_list_of(patterns, str) or len(patterns) != outputs or "".join(patterns).strip("01"):
        raise UdecError(
            f'rate {rate!r} needs a pattern such as "110" for each of the {outputs} generators'
        )
    period, sent = len(patterns[0]), "".join(patterns).count("1")
    if any(len(each) != period for each in patterns) or not 1 <= period <= LONGEST_PATTERN:
        raise UdecError(
            f"the patterns of rate {rate!r} must have one length, from 1 to {LONGEST_PATTERN}"
        )
    if sent < period:
        raise UdecError(f"the patterns of rate {rate!r} send only {sent} bits for {period} inputs")
    lowest = rate_of(patterns)
    if rate not in (f"{period}/{sent}", f"{lowest.numerator}/{lowest.denominator}"):
        raise UdecError(f"the patterns of rate {rate!r} give a rate of {period}/{sent}")
    return tuple(patterns)
