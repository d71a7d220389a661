"""What each ASIP computes for a convolutional frame, and which of its parts are decoded."""

from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import cast

import numpy as np

from udec.builds import Build
from udec.codes import ConvolutionalCode
from udec.decoders.viterbi import Block, ViterbiTrace, blocks, survivor_decisions, trace_frame
from udec.host import Error
from udec.options import resolve
from udec.support.arrays import Integers, Quantised
from udec_tb.checking.matching import Items
from udec_tb.checking.predictions.prediction import COMMON_WORDS, Prediction, Write
from udec_tb.stimulus.convolutions import BEAT_STATES
from udec_tb.stimulus.frame import Frame

LLR_ERRORS = (Error.LLR_SHORT, Error.LLR_LONG, Error.LLR_KEEP)


def beat_address(block: Integers | int, symbol: Integers, beat: Integers) -> Integers:
    """Give each beat of each block a number of its own."""
    return np.int64(block) << 20 | symbol.astype(np.int64) << 4 | beat


def beat_states(code: ConvolutionalCode) -> Integers:
    """Return the state in each [beat, place]. A code repeats itself in 64 or 256 states."""
    states = np.arange(64 if code.states <= 64 else 256)
    return states.reshape(4, -1, 4).swapaxes(0, 1).reshape(-1, BEAT_STATES) % code.states


class ViterbiPrediction(Prediction):
    """Every survivor decision, and which of a frame's parts are decoded."""

    probes = ("survivors",)
    scoreboards = ("survivors",)

    def _decode(self, llrs: Quantised) -> ViterbiTrace:
        trace = trace_frame(self._code, llrs, self._frame.options, self._build)
        self.asips = set(range(min(self._build.asips, len(trace.blocks))))
        return trace

    def configuration(self, words: Sequence[int], _asip: int) -> Iterator[Write]:
        return enumerate(words[COMMON_WORDS:], start=COMMON_WORDS)

    @classmethod
    def starts(cls, frame: Frame, build: Build) -> int:
        """A part that is not the last starts once its rows have come, before an LLR fault shows."""
        code, asips = cast(ConvolutionalCode, frame.code), build.asips
        if not frame.reaches_asips and frame.error not in LLR_ERRORS:
            return 0
        last_blocks = blocks(code, resolve(code, frame.options, build))[asips - 1 :: asips]
        ends = [block.end for block in last_blocks if block.stop < code.k]
        if frame.reaches_asips:
            return len(ends) + 1
        row, steps = 4 if code.outputs == 2 else 2, len(frame.llrs_taken(build)) // code.outputs
        return sum(min(-(-end // row) * row, code.steps) <= steps for end in ends)

    @classmethod
    def failure_packets(cls, frame: Frame, build: Build) -> list[bytes]:
        """Its parts' bits so far, and a zero. Timing decides in which part a program fails."""
        if not (parts := cls.starts(frame, build)):
            return [bytes(1)]
        trace = cls(frame, frame.llrs_taken(build), build).trace
        ends = [0, *(block.stop for block in trace.blocks[build.asips - 1 :: build.asips])]
        counts = ends[:parts] if frame.reaches_asips else [ends[parts]]
        bits = (np.append(trace.bits[:count], 0) for count in counts)
        return [np.packbits(each, bitorder="little").tobytes() for each in bits]

    @cached_property
    def beats(self) -> Items:
        """An item is a beat. Its value has the two decisions of each place, the later above."""
        addresses, values = [], []
        for number, block in enumerate(self.trace.blocks):
            words = self._words(block)
            symbol, beat = np.divmod(np.arange(words.size), words.shape[1])
            addresses.append(beat_address(number, symbol, beat))
            values.append(words.ravel())
        return Items(np.concatenate(addresses), np.concatenate(values)[None, :, None])

    def _words(self, block: Block) -> Integers:
        """Erasures follow a block and lead its best path to state 0, by force if that is known."""
        code, steps = self._code, block.end - block.first
        symbols = -(-steps // 2) + code.constraint_length // 2
        channel = np.zeros((2 * symbols, code.outputs), np.int64)
        channel[:steps] = self.trace.channel[np.arange(block.first, block.end) % code.steps]
        decisions = survivor_decisions(code, channel, known_start=block.known_start)
        if block.known_end:
            decisions[steps:] = 0

        states = beat_states(code)
        later = decisions[1::2][:, states].astype(np.int64)
        between = (2 * states + later) % code.states
        earlier = decisions[0::2][np.arange(symbols)[:, None, None], between]
        return np.asarray(((2 * later + earlier) << 2 * np.arange(BEAT_STATES)).sum(axis=-1))

    def describe_beat(self, item: int, place: int | None) -> dict[str, object]:
        """Say where an item, or one of its places, lies in the trellis and in the hardware."""
        address = int(self.beats.addresses[item])
        number, symbol, beat = address >> 20, address >> 4 & 0xFFFF, address & 0xF
        step = self.trace.blocks[number].first + 2 * symbol
        state = "" if place is None else f", state {beat_states(self._code)[beat, place]}"
        return {
            "position": f"block {number}, steps {step} and {step + 1}{state}",
            "ASIP": f"{number % self._build.asips}, at symbol {symbol} of its block, beat {beat}",
        }

    def describe_information_bit(self, bit: int) -> dict[str, object]:
        number = next(i for i, block in enumerate(self.trace.blocks) if bit < block.stop)
        return {"position": f"block {number}", "ASIP": number % self._build.asips}
