"""A parallel concatenation of two encoders, and where each bit lies in its codeword."""

from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.arrays import Bits, Flags, Integers, as_bits, as_frames
from udec.codes.trellis import Trellis, label_bits, pack_labels
from udec.errors import UdecError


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

    permutation: interleaved[j] = natural[permutation[j]], over trellis steps (bits or couples).
    swap: for each interleaved step j, whether its A and B are exchanged.
    terminated: each encoder runs from state 0 to state 0; if not, the trellis is circular.
    puncturing: for each rate on offer, a repeating pattern for each parity bit; 1 is sent.
    rate: the key of `puncturing` in use, or None for the mother codeword.
    """

    name: str
    family: str
    trellis: Trellis = field(repr=False, compare=False)
    permutation: Integers = field(repr=False, compare=False)
    swap: Flags = field(repr=False, compare=False)
    terminated: bool
    puncturing: dict[str, list[str]] = field(default_factory=dict, repr=False, compare=False)
    rate: str | None = None

    def __post_init__(self) -> None:
        # The catalog hands the same object to every caller.
        self.permutation.flags.writeable = False
        self.swap.flags.writeable = False

    @property
    def steps(self) -> int:
        """Trellis steps, without the tail."""
        return len(self.permutation)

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
        """Pairs of information bits: couples, or two steps of a binary trellis."""
        return self.k // 2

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
        body = np.arange(self.steps * (inputs + 2 * parities)).reshape(self.steps, -1)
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
        """Mother positions in the order sent: at a rate, all couples, the Y pairs, the W pairs."""
        if self.rate is None:
            return np.arange(self.mother_n)
        first, second = self.positions(0), self.positions(1)
        sent = [first.systematic]
        for bit, pattern in enumerate(self.puncturing[self.rate]):
            kept = np.resize([mark == "1" for mark in pattern], self.steps)
            sent.append(np.column_stack([first.parity[kept, bit], second.parity[kept, bit]]))
        return np.concatenate(sent, axis=None)
