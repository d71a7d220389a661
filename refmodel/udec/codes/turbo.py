"""A parallel concatenation of two encoders, and where each bit lies in its codeword."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.arrays import Bits, Flags, Integers, as_bits, as_frames, as_numbers
from udec.codes.recipe import Recipe, read_only
from udec.codes.trellis import DOUBLE_BINARY_TRELLIS, LTE_TRELLIS, Trellis, label_bits, pack_labels
from udec.errors import UdecError

MOST_STEPS = 1 << 17  # of a user's permutation; well beyond any build's memory
# Whether A and B are exchanged at an even interleaved index, and at an odd one.
SWAPS = {"none": (False, False), "even": (True, False), "odd": (False, True), "all": (True, True)}


class Positions(NamedTuple):
    """Where one component encoder's bits lie in the mother codeword.

    Each is indexed by [step, bit], in that encoder's own order and with its tail steps last.
    """

    systematic: Integers
    parity: Integers


@dataclass(frozen=True)
class TurboCode:
    """A turbo code of one size, at its mother rate or punctured.

    The mother codeword has, for each trellis step, the information bits and then each parity bit
    of encoder 0 and of encoder 1: x, z, z' or A, B, Y1, Y2, W1, W2. If the code is terminated,
    x, z follow for each tail step of encoder 0, and then of encoder 1.

    steps: trellis steps (bits or couples), without the tail.
    interleaver: makes `permutation` when that is first needed.
    swap_rule: the key of `SWAPS` that makes `swap`.
    terminated: each encoder runs from state 0 to state 0; if not, the trellis is circular.
    puncturing: for each rate on offer, a repeating pattern for each parity bit; 1 is sent.
    rate: the key of `puncturing` in use, or None for the mother codeword.
    grouped: a punctured codeword has all couples, the Y pairs, the W pairs; if not, mother order.
    table: the core takes the interleaver from a table in its location memory.
    """

    name: str
    family: str
    trellis: Trellis = field(repr=False, compare=False)
    steps: int
    interleaver: Recipe[Integers] = field(repr=False)
    swap_rule: str = field(repr=False)
    terminated: bool
    puncturing: dict[str, list[str]] = field(default_factory=dict, repr=False, compare=False)
    rate: str | None = None
    grouped: bool = field(default=False, repr=False)
    table: bool = False

    @classmethod
    def from_permutation(
        cls, name: str, permutation: ArrayLike, *, double_binary: bool = False, swap: str = "none"
    ) -> "TurboCode":
        """Make a code from addresses, counted from 0: interleaved[j] = natural[permutation[j]].

        A binary code has LTE's terminated trellis, and a double-binary one WiMAX's circular one.
        swap: the interleaved indices at which A and B are exchanged: none, even, odd or all.
        """
        addresses = _checked_permutation(permutation)
        steps = len(addresses)
        if not isinstance(swap, str) or swap not in SWAPS:
            raise UdecError(f"swap must be {' or '.join(SWAPS)}, not {swap!r}")
        if swap != "none" and not double_binary:
            raise UdecError("swap is for double-binary codes: a binary one has no couples")
        trellis = DOUBLE_BINARY_TRELLIS if double_binary else LTE_TRELLIS
        if double_binary and steps % (period := trellis.states - 1) == 0:
            raise UdecError(
                f"a circular trellis cannot have {steps} couples: at a multiple of {period} "
                "the encoder has no state that it returns to"
            )
        # Unlike a tuple, bytes keep their hash, and codes are keys of caches.
        interleaver = Recipe(_unpacked, (addresses.tobytes(),))
        return cls(
            name, "user-turbo", trellis, steps, interleaver, swap, not double_binary, table=True
        )

    @property
    def permutation(self) -> Integers:
        """The interleaver, over trellis steps: interleaved[j] = natural[permutation[j]]."""
        return read_only(self.interleaver.value)

    @cached_property
    def swap(self) -> Flags:
        """For each interleaved step j, whether its A and B are exchanged."""
        return read_only(np.array(SWAPS[self.swap_rule])[np.arange(self.steps) % 2])

    @property
    def tail_steps(self) -> int:
        """Trellis steps in each encoder's tail."""
        return self.trellis.memory if self.terminated else 0

    @property
    def k(self) -> int:
        """Information bits."""
        return self.steps * self.trellis.input_bits

    @property
    def symbols(self) -> int:
        """Pairs of information bits: couples, or two binary steps. An odd k's last has one."""
        return (self.k + 1) // 2

    @property
    def mother_n(self) -> int:
        """Bits in the mother codeword, which is what the decoders take."""
        inputs, parities = self.trellis.input_bits, self.trellis.parity_bits
        return self.steps * (inputs + 2 * parities) + 2 * self.tail_steps * (inputs + parities)

    @property
    def n(self) -> int:
        """Bits sent: those of the mother codeword, or fewer at a punctured rate."""
        return self.mother_n if self.rate is None else len(self._sent_positions())

    @property
    def erased_bits(self) -> int:
        """How many of those n bits never cross the channel: for a turbo code, none."""
        return 0

    @property
    def double_binary(self) -> bool:
        """Whether a trellis step takes a couple (A, B) rather than one bit."""
        return self.trellis.input_bits == 2

    @property
    def mode(self) -> str:
        """The mode that a build needs in order to decode this code."""
        return "double-binary-turbo" if self.double_binary else "binary-turbo"

    def with_table(self) -> "TurboCode":
        """Return the same code, with its interleaver taken from a table."""
        return self if self.table else replace(self, table=True)

    def at_rate(self, rate: str) -> "TurboCode":
        """Return this code punctured to one of its standard's rates, such as "1/2"."""
        if not self.puncturing:
            raise UdecError(f"{self.name} takes no rate: only its mother codeword is supported")
        if rate not in self.puncturing:
            rates = ", ".join(self.puncturing)
            raise UdecError(f"{self.name} has no rate {rate!r}; its rates are {rates}")
        return replace(self, rate=rate)

    def positions(self, encoder: int) -> Positions:
        """Return where the bits of encoder 0 (natural order) or 1 (interleaved) lie."""
        inputs, parities = self.trellis.input_bits, self.trellis.parity_bits
        body = self._body()
        tails = np.arange(body.size, self.mother_n).reshape(2, self.tail_steps, inputs + parities)
        systematic = body[:, :inputs]
        if encoder == 1:
            systematic = systematic[self.permutation]
            systematic[self.swap] = systematic[self.swap, ::-1]
        return Positions(
            systematic=np.vstack([systematic, tails[encoder, :, :inputs]]),
            parity=np.vstack([body[:, inputs + encoder :: 2], tails[encoder, :, inputs:]]),
        )

    def encode(self, bits: ArrayLike) -> Bits:
        """Encode 0/1 values of shape (k,) or (frames, k) into shape (n,) or (frames, n)."""
        information = as_bits(bits, self.k, "information bits")
        columns = np.atleast_2d(information).T
        mother = np.zeros((self.mother_n, columns.shape[1]), dtype=np.uint8)
        mother[self.positions(0).systematic[: self.steps].ravel()] = columns
        for encoder in (0, 1):
            self._add_parity_and_tail(mother, self.positions(encoder))
        return mother[self._sent_positions()].T.copy().reshape(*information.shape[:-1], self.n)

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put LLRs of shape (..., n) into mother order, (..., mother_n), with 0 for unsent bits."""
        values = as_frames(received, self.n, "LLRs")
        mother = np.zeros((*values.shape[:-1], self.mother_n), dtype=values.dtype)
        mother[..., self._sent_positions()] = values
        return mother

    def _add_parity_and_tail(self, mother: Bits, positions: Positions) -> None:
        """Run one encoder over the information bits that `mother`, [position, frame], holds."""
        trellis = self.trellis
        information = mother[positions.systematic[: self.steps]].astype(np.int64)
        inputs = pack_labels(information.swapaxes(1, 2))
        states = trellis.walk(np.zeros(mother.shape[1], dtype=np.int64), inputs)
        if self.terminated:
            tail = trellis.tail_inputs(states[-1])
            mother[positions.systematic[self.steps :, 0]] = tail
            states = np.vstack([states[:-1], trellis.walk(states[-1], tail)])
            inputs = np.vstack([inputs, tail])
        else:
            states = trellis.walk(trellis.circulation_states(self.steps)[states[-1]], inputs)
        parities = trellis.parity[states[:-1], inputs]
        mother[positions.parity] = label_bits(trellis.parity_bits)[parities].swapaxes(1, 2)

    def _sent_positions(self) -> Integers:
        """Mother positions in the order sent."""
        if self.rate is None:
            return np.arange(self.mother_n)
        inputs, body = self.trellis.input_bits, self._body()
        sent = [body[:, :inputs]]
        for bit, pattern in enumerate(self.puncturing[self.rate]):
            kept = np.resize([mark == "1" for mark in pattern], self.steps)
            sent.append(body[kept, inputs + 2 * bit : inputs + 2 * bit + 2])
        groups = np.concatenate(sent, axis=None)
        return groups if self.grouped else np.sort(groups)

    def _body(self) -> Integers:
        """The mother positions before the tails, [step, bit]."""
        width = self.trellis.input_bits + 2 * self.trellis.parity_bits
        return np.arange(self.steps * width).reshape(self.steps, width)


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
    fault = f"{_first_fault(addresses)}, and {min(missing)} is missing"
    raise UdecError(f"not a permutation of 0 to {steps - 1}: {fault}")


def _first_fault(addresses: list[int]) -> str:
    if set(addresses) == set(range(1, len(addresses) + 1)):
        return "the values count from 1"
    seen = set()
    for address in addresses:
        if address in seen or not 0 <= address < len(addresses):
            break
        seen.add(address)
    return f"{address} is {'repeated' if address in seen else 'out of range'}"


def _unpacked(addresses: bytes) -> Integers:
    return np.frombuffer(addresses, np.int64)
