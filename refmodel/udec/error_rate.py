"""Counts a decoder's errors, and makes plain random frames: BPSK in NumPy's white noise."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from udec.channel import awgn_llrs
from udec.codes import Code, checked_code, crc, true_rate
from udec.decoders import Decoded
from udec.errors import UdecError
from udec.support.arrays import Bits, Integers, Reals, as_bits

BATCH_SIZE = 128
_MOST_LLRS_IN_A_BATCH = 1 << 23  # 128 of the longest convolutional frames would take gigabytes

Decode = Callable[[Reals], Decoded]
"""Decodes natural-log LLRs in mother order, shape (frames, mother_n)."""


class Outcomes(NamedTuple):
    """For each of a run of frames, its wrong information bits and the iterations that it took."""

    wrong_bits: Integers
    iterations: Integers
    retransmissions: Integers

    @classmethod
    def of(cls, bits: Bits, decoded: Decoded) -> "Outcomes":
        """Compare decoded frames with the bits that were sent, once each."""
        return cls(
            wrong_bits(bits, decoded.bits), decoded.iterations, np.zeros(len(bits), np.int64)
        )


def wrong_bits(sent: Bits, decided: Bits) -> Integers:
    """Count the differences in each frame. Most have none, which is far quicker to find."""
    differs, counts = sent != decided, np.zeros(len(sent), np.int64)
    failed = differs.any(axis=1)
    counts[failed] = differs[failed].sum(axis=1)
    return counts


@dataclass(frozen=True)
class ErrorCount:
    """Errors in the information bits at one Eb/N0.

    iterations: of all the frames together.
    squared_bit_errors: the sum of each frame's bit errors squared, which gives their variance.
    retransmissions: of all the frames together, under HARQ.
    """

    frames: int = 0
    frame_errors: int = 0
    bits: int = 0
    bit_errors: int = 0
    iterations: int = 0
    squared_bit_errors: int = 0
    retransmissions: int = 0

    def plus(self, outcomes: Outcomes, k: int, errors: int) -> "ErrorCount":
        """Add the next frames, of k bits each, up to the one that makes `errors` frame errors."""
        failed = np.flatnonzero(outcomes.wrong_bits)[: errors - self.frame_errors]
        reached = self.frame_errors + len(failed) == errors
        frames = int(failed[-1]) + 1 if reached else len(outcomes.wrong_bits)
        wrong = outcomes.wrong_bits[failed].tolist()
        return ErrorCount(
            self.frames + frames,
            self.frame_errors + len(wrong),
            self.bits + frames * k,
            self.bit_errors + sum(wrong),
            self.iterations + int(outcomes.iterations[:frames].sum()),
            self.squared_bit_errors + sum(bits * bits for bits in wrong),
            self.retransmissions + int(outcomes.retransmissions[:frames].sum()),
        )

    @property
    def mean_iterations(self) -> float:
        """The iterations of an average frame."""
        return self.iterations / self.frames

    @property
    def mean_transmissions(self) -> float:
        """The transmissions of an average frame."""
        return 1 + self.retransmissions / self.frames

    @property
    def fer(self) -> float:
        """The frame error rate."""
        return self.frame_errors / self.frames

    @property
    def ber(self) -> float:
        """The bit error rate."""
        return self.bit_errors / self.bits


def awgn(
    code: Code, codewords: ArrayLike, ebn0_db: float, rng: np.random.Generator | int | None = None
) -> Reals:
    """Send codewords, (n,) or (frames, n), through the channel, and return LLRs of that shape.

    They are natural-log LLRs, positive for bit 0. Bits that the standard never sends are erased,
    and Eb/N0 counts k over the others. `rng` is a generator or a seed.
    """
    code, is_seed = checked_code(code), isinstance(rng, Integral) and int(rng) >= 0
    if not (isinstance(rng, np.random.Generator | None) or is_seed):
        raise UdecError(f"rng must be a numpy Generator or a seed of 0 or more, not {rng!r}")
    sent = as_bits(codewords, code.n, "codeword bits")
    llrs = awgn_llrs(sent, ebn0_db, float(true_rate(code)), np.random.default_rng(rng))
    llrs[..., code.erased] = 0
    return llrs


def noisy_frames(
    code: Code, ebn0_db: float, seed: int, numbers: range, crc_name: str | None = None
) -> tuple[Bits, Reals]:
    """Return random information bits, (frames, k), and their LLRs, (frames, mother_n).

    Each frame depends only on the code, Eb/N0, the seed and its number, so it is the same in any
    batch, and can be made again alone. Eb/N0 counts the true rate: k over the bits sent, tail
    included. Bits that the standard never sends are erased. With `crc_name`, that CRC takes the
    place of the last information bits, and the other bits and the noise stay as they were.
    """
    point = int(np.float64(ebn0_db).view(np.uint64))
    generators = [np.random.default_rng([seed, point, number]) for number in numbers]
    bits = np.array([rng.integers(0, 2, code.k, dtype=np.uint8) for rng in generators])
    if crc_name is not None:
        bits = crc.attach(bits[:, : crc.data_bits(code.k, code.name, crc_name)], crc_name)
    rate, sent = float(true_rate(code)), zip(code.encode(bits), generators, strict=True)
    llrs = np.array([awgn_llrs(codeword, ebn0_db, rate, rng) for codeword, rng in sent])
    llrs[:, code.erased] = 0
    return bits, code.depuncture(llrs)


def frames_that_fit(code: Code) -> int:
    """Return the most frames that a batch should hold."""
    return max(1, _MOST_LLRS_IN_A_BATCH // code.mother_n)


def count_errors(
    code: Code,
    decoder: Decode,
    ebn0_db: float,
    *,
    errors: int,
    max_frames: int,
    seed: int,
    batch_size: int = BATCH_SIZE,
    crc_name: str | None = None,
) -> Iterator[ErrorCount]:
    """Yield the running count after each batch; the last one is the result.

    Counting ends with the very frame that reaches `errors` frame errors or `max_frames`, so the
    result does not depend on `batch_size`. `crc_name` is as in `noisy_frames`.
    """
    if min(errors, max_frames, batch_size) < 1:
        raise UdecError("errors, max_frames and batch_size must each be at least 1")
    batch_size, count = min(batch_size, frames_that_fit(code)), ErrorCount()
    while count.frames < max_frames and count.frame_errors < errors:
        numbers = range(count.frames, min(count.frames + batch_size, max_frames))
        bits, llrs = noisy_frames(code, ebn0_db, seed, numbers, crc_name)
        count = count.plus(Outcomes.of(bits, decoder(llrs)), code.k, errors)
        yield count
