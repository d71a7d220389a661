"""Several code blocks side by side, as in a transport block or a Wi-Fi packet."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.decoder import decode
from udec.matching.matcher import RateMatcher, soft_buffer
from udec.support.arrays import Bits, Flags, Reals, as_llrs

Blocks = Sequence[RateMatcher]


class Received(NamedTuple):
    """Decoded transport blocks or packets. For a single one there is no axis of frames.

    bits: the payload, without CRCs or fillers, shape (frames, size).
    passed: whether every check held, shape (frames,).
    blocks_passed: whether each code block's own check held, shape (frames, blocks).
    """

    bits: Bits
    passed: Flags
    blocks_passed: Flags


class DecodedBlock(NamedTuple):
    """One code block of each frame.

    data: its bits without the fillers.
    passed: whether the decoder's own check held.
    blank: whether it is the zero word, mostly by ties. Any CRC would pass that.
    """

    data: Bits
    passed: Flags
    blank: Flags


def shares(total: int, count: int) -> list[int]:
    """Share a number as evenly as can be, with the larger shares first."""
    return [total // count + (index < total % count) for index in range(count)]


def split(values: NDArray[Any], lengths: Sequence[int]) -> list[NDArray[Any]]:
    """Cut each frame into parts of these lengths."""
    return np.split(values, np.cumsum(lengths)[:-1], axis=-1)


def match_all(
    blocks: Blocks, data: Sequence[Bits], lengths: Sequence[int], rv: int = 0, rows: int = 1
) -> Bits:
    """Encode each block's data, match it to its length, and join the results."""
    codewords: list[Bits] = []
    for block, batch, shape in _alike(blocks, data):
        codewords.extend(block.encode(batch).reshape(*shape, block.code.n))
    parts = zip(blocks, codewords, lengths, strict=True)
    sent = [block.match(word, length, rv, bits_per_symbol=rows) for block, word, length in parts]
    return np.concatenate(sent, axis=-1)


def recover_all(
    blocks: Blocks, llrs: Sequence[Reals], earlier: ArrayLike | None, rv: int = 0, rows: int = 1
) -> Reals:
    """Return the mother LLRs of each block in turn."""
    sizes = [block.code.n for block in blocks]
    before = split(soft_buffer(earlier, (*llrs[0].shape[:-1], sum(sizes))), sizes)
    parts = zip(blocks, llrs, before, strict=True)
    soft = [block.recover(new, rv, bits_per_symbol=rows, earlier=old) for block, new, old in parts]
    return np.concatenate(soft, axis=-1)


def decode_all(blocks: Blocks, mother: ArrayLike, choices: dict[str, Any]) -> list[DecodedBlock]:
    """Decode what `recover_all` gave."""
    sizes = [block.code.n for block in blocks]
    mothers = split(as_llrs(mother, sum(sizes), "mother LLRs"), sizes)
    choices = choices | {"soft": True}
    results: list[DecodedBlock] = []
    for block, batch, shape in _alike(blocks, mothers):
        decoded = decode(*block.trim(batch), **choices)
        data = decoded.bits[:, block.data].reshape(*shape, block.data_bits)
        ties = (decoded.soft[:, block.data] == 0).sum(axis=1)
        blank = ~decoded.bits.any(axis=1) & (2 * ties > block.data_bits)
        results.extend(map(DecodedBlock, data, decoded.passed.reshape(shape), blank.reshape(shape)))
    return results


def _alike(
    blocks: Blocks, parts: Sequence[NDArray[Any]]
) -> Iterator[tuple[RateMatcher, NDArray[Any], tuple[int, ...]]]:
    """Yield each run of equal blocks as one batch, which is faster, with its (blocks, frames)."""
    for block, run in groupby(zip(blocks, parts, strict=True), key=lambda pair: pair[0]):
        stacked = np.stack([part for _, part in run])
        yield block, stacked.reshape(-1, stacked.shape[-1]), stacked.shape[:-1]
