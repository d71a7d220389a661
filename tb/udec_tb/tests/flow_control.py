"""Stalls, padding and the order of reading change when things happen, and nothing else."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pyuvm

from udec.codes import Code
from udec.host import Error
from udec.options import StopRule
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.ports import OUTPUTS, ReadInTurn, padded
from udec_tb.sequences.scenario import Decode, DecodeAlone
from udec_tb.sequences.streaming import streaming_frame
from udec_tb.stimulus.convolutions import forms
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker, Randomiser
from udec_tb.stimulus.matrices import Shape, random_code

_SLOW = 0.8


@pyuvm.test()
class StreamStalling(CoreTest):
    """Every combination of fast and slow streams, back to back and into an empty core."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        combinations = list(product((0.0, _SLOW), repeat=len(StreamStalls._fields)))
        for chances in combinations[:: 5 if frames.first_round else 1]:
            rand = frames.next()
            yield rand.frame(stalls=StreamStalls(*(rand.stalls(chance, 0) for chance in chances)))
        for stream in frames.sample(StreamStalls._fields):
            rand = frames.next()
            late = {stream: rand.stalls(first=200)}
            yield DecodeAlone(rand.frame(stalls=StreamStalls(**late)))

        # Soft decisions are too many for the core's queue of beats.
        for first in frames.sample(OUTPUTS) if frames.iterating else ():
            rand = frames.next()
            code = max(pick(rand.rng, frames.iterating), key=lambda code: code.k)
            yield ReadInTurn(rand.frame(code, rand.options(code, soft=True, iterations=1)), first)
        if forms(frames.build) and not frames.first_round and not frames.settings.code_names:
            yield ReadInTurn(streaming_frame(frames.next(), parts=4), "bits")


@pyuvm.test()
class PaddedLlrs(CoreTest):
    """With `CONTROL.padded_llrs`, less than a beat after the LLRs changes nothing, in any mode."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        def make(rand: Randomiser, codes: Sequence[Code]) -> Frame:
            """With no codes given, make a frame that streams."""
            if codes:
                return rand.frame(pick(rand.rng, codes))
            return streaming_frame(rand, between(rand.rng, 2, 4))

        beat = frames.build.beat_bytes
        streams = bool(forms(frames.build)) and not frames.settings.code_names
        for codes in frames.sample([*frames.families, *[list[Code]()] * streams]):
            rand = frames.next()
            frame = make(rand, codes)
            # First as a DMA with no TKEEP sends it.
            sent = [padded(frame, rand, -len(frame.llrs) % beat)]
            for rand, count in zip(frames.take(3), (beat, beat - 1, 1), strict=True):
                sent.append(padded(make(rand, codes), rand, count))
            frame = make(frames.next(), codes)
            short = replace(frame, llrs=frame.llrs[:-1], error=Error.LLR_SHORT, padded_llrs=True)
            yield Decode(*sent, short)

        # Padding does not make a frame of erasures one that may pass.
        for codes in frames.sample(frames.iterating):
            rand = frames.next()
            code = pick(rand.rng, codes)
            options = rand.options(code, stop=StopRule.UNCHANGED, iterations=3)
            blank = rand.frame(code, options, np.zeros(code.mother_n, np.int8))
            yield padded(blank, rand, beat - 1)


@pyuvm.test()
class LongOutputStall(CoreTest):
    """Mixed frames pile up behind an output that stalls for 10,000 cycles, and none is lost."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        count, cycles = (5, 1500) if frames.first_round else (8, 10_000)
        for stream in frames.sample(("bits", "status")):
            rand = frames.next()
            yield rand.frame(stalls=StreamStalls(**{stream: rand.stalls(first=cycles)}))
            yield from (rand.frame(stalls=StreamStalls()) for rand in frames.take(count - 1))

        # A frame that waits to leave needs its map of information columns, while three more load.
        if frames.round is MEDIUM and frames.ldpc_codes and not frames.settings.code_names:
            for number, rand in enumerate(frames.take(12)):
                code = random_code(rand, Shape())
                stalls = StreamStalls(bits=Stalls(first=1500 * (number % 4 == 0)))
                yield rand.frame(code, rand.options(code, iterations=1), stalls=stalls)
