"""A parallel concatenation of two encoders, and where each bit lies in its codeword."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from udec.codes.base import BaseCode, Kind, derived
from udec.codes.puncturing import positions_sent, times_sent
from udec.codes.recipe import Recipe, read_only
from udec.codes.slices import put, sliced, unsliced
from udec.codes.trellis import Trellis, user_trellis
from udec.errors import UdecError, checked_choice
from udec.support.arrays import Bits, Flags, Integers, as_numbers

MOST_STEPS = 1 << 17  # of a user's permutation; well beyond any build's memory
# Whether A and B are exchanged at an even interleaved index, and at an odd one.
SWAPS = {"none": (False, False), "even": (True, False), "odd": (False, True), "all": (True, True)}


class Positions(NamedTuple):
    """Where one component encoder's bits lie in the mother codeword.

    Each is indexed by [step, bit], in that encoder's own order and with its tail steps last.
    A bit that the mother codeword leaves out is at `mother_n`, just past its end.
    """

    systematic: Integers
    parity: Integers


@dataclass(frozen=True)
class TurboCode(BaseCode):
    """A turbo code of one size, at its mother rate or punctured.

    For each trellis step a binary mother codeword has x, the parity bits of encoder 0, and then
    those of encoder 1. A double-binary one has A, B, Y1, Y2, W1, W2. If the code is terminated,
    x and every parity bit follow for each tail step of encoder 0, and then of encoder 1.

    steps: trellis steps (bits or couples), without the tail.
    interleaver: makes `permutation` when that is first needed.
    swap_rule: the key of `SWAPS` that makes `swap`.
    terminated: each encoder runs from state 0 to state 0; if not, the trellis is circular.
    puncturing: for each rate on offer, a repeating pattern for each parity bit; 1 is sent.
        A binary code has one for every bit of a step, then for every bit of a tail step that is
        not joint, and each digit says how often that bit is sent.
    grouped: a punctured codeword has all couples, the Y pairs, the W pairs; if not, mother order.
    second_parities: which of the trellis's parities encoder 1 sends, rising; by default all.
    joint_tail: the encoders' tails share their steps, which are laid out like any other step.
        Encoder 1's tail inputs are left out. Only such a code may leave out parities too.
    """

    kind: ClassVar[Kind] = Kind.TURBO

    name: str
    family: str
    trellis: Trellis = field(repr=False)
    steps: int
    interleaver: Recipe[Integers] = field(repr=False)
    swap_rule: str = field(repr=False)
    terminated: bool
    puncturing: dict[str, list[str]] = field(default_factory=dict, repr=False, compare=False)
    rate: str | None = None
    grouped: bool = field(default=False, repr=False)
    table: bool = False
    second_parities: tuple[int, ...] = field(default=(), repr=False)
    joint_tail: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        every = tuple(range(self.trellis.parity_bits))
        sent = tuple(self.second_parities) or every
        object.__setattr__(self, "second_parities", sent)
        if self.joint_tail and not self.terminated:
            raise UdecError("joint_tail is for terminated codes: a circular one has no tail")
        if sent != tuple(parity for parity in every if parity in sent):
            raise UdecError(f"second_parities must be some of {every}, rising, not {sent}")
        if sent != every and not self.joint_tail:
            raise UdecError("second_parities may leave a parity out only with joint_tail")

    @classmethod
    def from_permutation(
        cls,
        name: str,
        permutation: ArrayLike,
        *,
        double_binary: bool = False,
        swap: str = "none",
        feedback: Sequence[int] | None = None,
        parities: Sequence[Sequence[int]] | None = None,
        b_taps: Sequence[int] | None = None,
    ) -> "TurboCode":
        """Make a code from addresses, counted from 0: interleaved[j] = natural[permutation[j]].

        A binary code is terminated, and by default has LTE's trellis. A double-binary one is
        circular, and by default has WiMAX's.

        swap: the interleaved indices at which A and B are exchanged: none, even, odd or all.
        feedback, parities: polynomials of 3, 4 or 5 coefficients, with that of D^0 first.
        b_taps: a 1 for each cell that B is added into. A enters the first cell alone.
        """
        trellis = user_trellis(
            double_binary=double_binary, feedback=feedback, parities=parities, b_taps=b_taps
        )
        addresses = _checked_permutation(permutation)
        steps = len(addresses)
        checked_choice("swap", swap, SWAPS)
        if swap != "none" and not double_binary:
            raise UdecError("swap is for double-binary codes: a binary one has no couples")
        if double_binary and (periods := [p for p in trellis.periods() if steps % p == 0]):
            raise UdecError(
                f"a circular trellis cannot have {steps} couples: at a multiple of {periods[0]} "
                "the encoder has no state that it returns to"
            )
        # Unlike a tuple, bytes keep their hash, and codes are keys of caches.
        interleaver: Recipe[Any] = Recipe(np.frombuffer, (addresses.tobytes(), np.int64))
        return cls(
            name, "user-turbo", trellis, steps, interleaver, swap, not double_binary, table=True
        )

    @property
    def permutation(self) -> Integers:
        """The interleaver, over trellis steps: interleaved[j] = natural[permutation[j]]."""
        return read_only(self.interleaver.value)

    @derived
    def swap(self) -> Flags:
        """For each interleaved step j, whether its A and B are exchanged."""
        return read_only(np.array(SWAPS[self.swap_rule])[np.arange(self.steps) % 2])

    @property
    def tail_steps(self) -> int:
        """Trellis steps in each encoder's tail."""
        return self.trellis.memory if self.terminated else 0

    @derived
    def k(self) -> int:
        return self.steps * self.trellis.input_bits

    @property
    def symbols(self) -> int:
        """Pairs of information bits: couples, or two binary steps. An odd k's last has one."""
        return (self.k + 1) // 2

    @derived
    def mother_n(self) -> int:
        if self.joint_tail:
            return (self.steps + self.tail_steps) * self._step_bits
        tail_bits = self.trellis.input_bits + self.trellis.parity_bits
        return self.steps * self._step_bits + 2 * self.tail_steps * tail_bits

    @property
    def double_binary(self) -> bool:
        """Whether a trellis step takes a couple (A, B) rather than one bit."""
        return self.trellis.input_bits == 2

    @derived
    def mode(self) -> str:
        return "double-binary-turbo" if self.double_binary else "binary-turbo"

    def with_table(self) -> "TurboCode":
        """Return the same code, with its interleaver taken from a table."""
        return self if self.table else replace(self, table=True)

    def positions(self, encoder: int) -> Positions:
        """Return where the bits of encoder 0 (natural order) or 1 (interleaved) lie."""
        inputs, parities = self.trellis.input_bits, self.trellis.parity_bits
        body = self._body()
        systematic = body[:, :inputs]
        if encoder == 1:
            systematic = np.full_like(systematic, self.mother_n)
            systematic[: self.steps] = body[self.permutation, :inputs]
            swapped = np.flatnonzero(self.swap)
            systematic[swapped] = systematic[swapped, ::-1]

        if self.double_binary:
            parity = body[:, inputs + encoder :: 2]
        elif encoder == 0:
            parity = body[:, inputs : inputs + parities]
        else:
            parity = np.full((len(body), parities), self.mother_n)
            parity[:, self.second_parities] = body[:, inputs + parities :]

        tail = np.arange(body.size, self.mother_n).reshape(2, -1, inputs + parities)[encoder]
        return Positions(
            np.vstack([systematic, tail[:, :inputs]]), np.vstack([parity, tail[:, inputs:]])
        )

    def mother_codewords(self, information: Bits) -> Bits:
        # The last row takes the bits that are left out.
        inputs = sliced(information)
        mother = np.zeros((self.mother_n + 1, inputs.shape[1]), dtype=np.uint8)
        put(mother, self._positions[0].systematic[: self.steps].ravel(), inputs)
        for systematic, parity in self._positions:
            own = mother.take(systematic[: self.steps].T, axis=0)
            tail, parities = self.trellis.encode(own, terminated=self.terminated)
            put(mother, systematic[self.steps :].T, tail)
            put(mother, parity.T, parities)
        return unsliced(mother[:-1], len(information))

    @derived
    def _positions(self) -> tuple[Positions, Positions]:
        return self.positions(0), self.positions(1)

    def _sent_positions(self) -> Integers:
        patterns, body = self.puncturing[str(self.rate)], self._body()
        if not self.double_binary:
            counts = [times_sent(patterns[: self._step_bits], len(body))]
            if not self.joint_tail:
                counts.append(times_sent(patterns[self._step_bits :], 2 * self.tail_steps))
            return positions_sent(*counts)
        couples, *pairs = np.split(body, self._step_bits // 2, axis=1)
        kept = times_sent(patterns, self.steps).T == 1
        sent = [couples, *(pair[steps] for pair, steps in zip(pairs, kept, strict=True))]
        groups = np.concatenate(sent, axis=None)
        return groups if self.grouped else np.sort(groups)

    @property
    def _step_bits(self) -> int:
        return self.trellis.input_bits + self.trellis.parity_bits + len(self.second_parities)

    def _body(self) -> Integers:
        """The mother positions of the steps that both encoders share, [step, bit]."""
        steps = self.steps + self.tail_steps * self.joint_tail
        return np.arange(steps * self._step_bits).reshape(steps, self._step_bits)


def _checked_permutation(given: ArrayLike) -> Integers:
    values = as_numbers(given, "addresses")
    if values.ndim != 1 or (values.size and values.dtype.kind not in "iu"):
        raise UdecError("a permutation is a list of whole numbers")
    steps = len(values)
    if not 2 <= steps <= MOST_STEPS:
        raise UdecError(f"a permutation must have from 2 to {MOST_STEPS} values, not {steps}")
    addresses = values.tolist()
    if not (missing := set(range(steps)).difference(addresses)):
        return values.astype(np.int64)
    address = addresses[first_fault(addresses)]
    fault = f"{address} is {'repeated' if 0 <= address < steps else 'out of range'}"
    if set(addresses) == set(range(1, steps + 1)):
        fault = "the values count from 1"
    raise UdecError(
        f"not a permutation of 0 to {steps - 1}: {fault}, and {min(missing)} is missing"
    )


def first_fault(addresses: list[int]) -> int:
    """Return the index of the first address that is out of range or repeated, or else -1."""
    unused = set(range(len(addresses)))
    for index, address in enumerate(addresses):
        if address not in unused:
            return index
        unused.remove(address)
    return -1
