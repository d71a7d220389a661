"""The fixed-point Viterbi decoder: the bit-exact model, survivor for survivor.

A frame is cut into overlapping blocks, each decoded by itself with the algorithm in `paths`. The
channel values are the only ones that saturate.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import DEFAULT_BUILD, Build
from udec.codes import ConvolutionalCode, Termination
from udec.decoders import Decoded, paths
from udec.decoders.arithmetic import as_traced_frame, channel_values
from udec.decoders.iteration import FrameResult
from udec.options import Options, Start, ViterbiSettings, resolve
from udec.support.arrays import Bits, Integers, Quantised, Reals, as_frames


class Block(NamedTuple):
    """Runs trellis steps `first` to `end` - 1, and decides bits `start` to `stop` - 1.

    In a tail-biting frame `first` may be negative and `end` beyond k. Step t is then t mod k.

    known_start: it starts from state 0; if not, from equal metrics.
    known_end: it is traced back from state 0; if not, from the best state, the lowest on a tie.
    """

    first: int
    start: int
    stop: int
    end: int
    known_start: bool
    known_end: bool


@dataclass(frozen=True, eq=False)
class ViterbiTrace(FrameResult):
    """Everything that the hardware computes for one convolutional frame.

    channel: the channel values, [step, output], with the tail.
    survivors: for each block, `survivor_decisions` of its steps from `first` to `end` - 1.
    """

    blocks: list[Block]
    channel: Integers
    survivors: list[Bits]


def blocks(code: ConvolutionalCode, settings: ViterbiSettings) -> list[Block]:
    """Cut a frame into blocks."""
    cut = []
    for start in range(0, code.k, settings.block):
        stop = min(start + settings.block, code.k)
        first, end = start - settings.warm_up, stop + settings.depth
        if code.termination is Termination.TAIL_BITING:
            cut.append(Block(first, start, stop, end, known_start=False, known_end=False))
        else:
            first, end = max(first, 0), min(end, code.steps)
            known_start = settings.start is Start.ZERO and first == 0
            known_end = code.termination is Termination.ZERO_TAIL and end == code.steps
            cut.append(Block(first, start, stop, end, known_start, known_end))
    return cut


def survivor_decisions(code: ConvolutionalCode, channel: ArrayLike, *, known_start: bool) -> Bits:
    """Return b, [step, state], for channel values of any number of steps, [step, output].

    After that step the best path into state s comes from (2s + b) mod states. A tie takes b = 0,
    even between two states that a known start has not yet reached.
    """
    values = np.atleast_2d(as_frames(channel, code.outputs, "channel values"))
    return _extend(code, values, known_start)[0]


def decode_batch(
    code: ConvolutionalCode, port_llrs: Quantised, settings: ViterbiSettings, build: Build
) -> Decoded:
    """Decode quantised LLRs of shape (frames, mother_n)."""
    channel, clipped = channel_values(port_llrs, settings, build)
    frames = channel.reshape(-1, code.steps, code.outputs)
    bits = np.empty((len(frames), code.k), dtype=np.uint8)
    for block in blocks(code, settings):
        for frame, values in enumerate(frames):
            bits[frame, block.start : block.stop] = decode_block(code, values, block)[0]
    return Decoded.in_one_pass(bits, clipped)


def trace_frame(
    code: ConvolutionalCode,
    port_llrs: ArrayLike,
    options: Options = Options(),
    build: Build = DEFAULT_BUILD,
) -> ViterbiTrace:
    """Decode one frame of quantised LLRs, shape (mother_n,), and keep every survivor decision."""
    settings = resolve(code, options, build)
    values, clipped = channel_values(as_traced_frame(code, port_llrs), settings, build)
    channel, cut = values.reshape(code.steps, code.outputs), blocks(code, settings)
    decoded = [decode_block(code, channel, block) for block in cut]
    return ViterbiTrace(
        bits=np.concatenate([bits for bits, _ in decoded]),
        soft=np.zeros(0, dtype=np.int8),
        iterations=settings.iterations,
        checked=False,
        passed=False,
        stopped=False,
        clipped=int(clipped[0]),
        blocks=cut,
        channel=channel,
        survivors=[survivors for _, survivors in decoded],
    )


def _extend(code: ConvolutionalCode, channel: Integers, known_start: bool) -> tuple[Bits, Reals]:
    values = np.ascontiguousarray(channel, dtype=np.float64)
    return paths.extend(code.branch_labels, values, 0 if known_start else paths.ANY_STATE)


def decode_block(code: ConvolutionalCode, channel: Integers, block: Block) -> tuple[Bits, Bits]:
    """Return a block's bits and its survivors, from its frame's channel values, [step, output]."""
    own = channel[np.arange(block.first, block.end) % code.steps]
    survivors, metrics = _extend(code, own, block.known_start)
    inputs = paths.trace_back(survivors, 0 if block.known_end else int(metrics.argmax()))
    return inputs[block.start - block.first : block.stop - block.first], survivors
