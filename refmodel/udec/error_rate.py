"""Measures a decoder's error rates on random frames over the BPSK/AWGN channel."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from udec.arrays import Bits, Reals
from udec.channel import awgn_llrs
from udec.codes import Code, crc
from udec.decoders import Decoded
from udec.errors import UdecError

_MOST_LLRS_IN_A_BATCH = 1 << 23  # 128 of the longest convolutional frames would take gigabytes

Decoder = Callable[[Reals], Decoded]
"""Decodes natural-log LLRs in mother order, shape (frames, mother_n)."""


@dataclass(frozen=True)
class ErrorCount:
    """Errors in the information bits at one Eb/N0."""

    frames: int
    frame_errors: int
    bits: int
    bit_errors: int

    @property
    def fer(self) -> float:
        """The frame error rate."""
        return self.frame_errors / self.frames

    @property
    def ber(self) -> float:
        """The bit error rate."""
        return self.bit_errors / self.bits


def noisy_frames(
    code: Code, ebn0_db: float, seed: int, numbers: range, crc_name: str | None = None
) -> tuple[Bits, Reals]:
    """Return random information bits, (frames, k), and their LLRs, (frames, mother_n).

    Each frame depends only on the code, Eb/N0, the seed and its number, so it is the same in any
    batch, and can be made again alone. Eb/N0 counts the true rate: k over the bits sent, tail
    included. Bits that the standard never sends are erased. With `crc_name`, that CRC takes the
    place of the last 24 information bits, and the other bits and the noise stay as they were.
    """
    point = int(np.float64(ebn0_db).view(np.uint64))
    generators = [np.random.default_rng([seed, point, number]) for number in numbers]
    bits = np.array([rng.integers(0, 2, code.k, dtype=np.uint8) for rng in generators])
    if crc_name is not None:
        bits = crc.attach(bits[:, : crc.data_bits(code.k, code.name)], crc_name)
    rate = code.k / (code.n - code.erased_bits)
    llrs = np.array(
        [
            awgn_llrs(codeword, ebn0_db, rate, rng)
            for codeword, rng in zip(code.encode(bits), generators, strict=True)
        ]
    )
    llrs[:, : code.erased_bits] = 0
    return bits, code.depuncture(llrs)


def count_errors(
    code: Code,
    decoder: Decoder,
    ebn0_db: float,
    *,
    errors: int,
    max_frames: int,
    seed: int,
    batch_size: int = 128,
    crc_name: str | None = None,
) -> Iterator[ErrorCount]:
    """Yield the running count after each batch; the last one is the result.

    Counting ends with the very frame that reaches `errors` frame errors or `max_frames`, so the
    result does not depend on `batch_size`. `crc_name` is as in `noisy_frames`.
    """
    if min(errors, max_frames, batch_size) < 1:
        raise UdecError("errors, max_frames and batch_size must each be at least 1")
    batch_size = min(batch_size, max(1, _MOST_LLRS_IN_A_BATCH // code.mother_n))
    frames = frame_errors = bit_errors = 0
    while frames < max_frames and frame_errors < errors:
        numbers = range(frames, min(frames + batch_size, max_frames))
        bits, llrs = noisy_frames(code, ebn0_db, seed, numbers, crc_name)
        for wrong_bits in (decoder(llrs).bits != bits).sum(axis=1).tolist():
            frames += 1
            frame_errors += wrong_bits > 0
            bit_errors += wrong_bits
            if frame_errors == errors:
                break
        yield ErrorCount(frames, frame_errors, frames * code.k, bit_errors)
