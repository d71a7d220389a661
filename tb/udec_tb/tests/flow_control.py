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
from udec_tb.sequences.ports import OUTPUTS, ReadInTurn, WithPadding, padded
from udec_tb.sequences.scenario import DecodeAlone
from udec_tb.sequences.streaming import streaming_frame
from udec_tb.stimulus.convolutions import forms
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import MEDIUM, SHORT, Dice, FrameMaker
from udec_tb.stimulus.matrices import Shape, random_code

_SLOW = 0.8


@pyuvm.test()
class StreamStalling(CoreTest):
    """Every combination of fast and slow streams, back to back and into an empty core."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        combinations = list(product((0.0, _SLOW), repeat=len(StreamStalls._fields)))
        for chances in combinations[:: 5 if frames.first_round else 1]:
            dice = frames.next()
            yield dice.frame(stalls=StreamStalls(*(dice.stalls(chance, 0) for chance in chances)))
        for stream in frames.sample(StreamStalls._fields):
            dice = frames.next()
            late = {stream: dice.stalls(first=200)}
            yield DecodeAlone(dice.frame(stalls=StreamStalls(**late)))

        # Soft decisions are too many for the core's queue of beats.
        for first in frames.sample(OUTPUTS) if frames.iterating else ():
            dice = frames.next()
            code = max(pick(dice.rng, frames.iterating), key=lambda code: code.k)
            yield ReadInTurn(dice.frame(code, dice.options(code, soft=True, iterations=1)), first)
        if forms(frames.build) and not frames.first_round and not frames.settings.code_names:
            yield ReadInTurn(streaming_frame(frames.next(), parts=4), "bits")


@pyuvm.test()
class PaddedLlrs(CoreTest):
    """With `CONTROL.padded_llrs`, less than a beat after the LLRs changes nothing, in any mode."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        def make(dice: Dice, codes: Sequence[Code]) -> Frame:
            """With no codes given, make a frame that streams."""
            if codes:
                return dice.frame(pick(dice.rng, codes))
            return streaming_frame(dice, between(dice.rng, 2, 4))

        beat = frames.build.beat_bytes
        streams = bool(forms(frames.build)) and not frames.settings.code_names
        for codes in frames.sample([*frames.families, *[list[Code]()] * streams]):
            dice = frames.next()
            frame = make(dice, codes)
            # First as a DMA with no TKEEP sends it.
            sent = [padded(frame, dice, -len(frame.llrs) % beat)]
            for dice, count in zip(frames.take(3), (beat, beat - 1, 1), strict=True):
                sent.append(padded(make(dice, codes), dice, count))
            frame = make(frames.next(), codes)
            yield WithPadding(*sent, replace(frame, llrs=frame.llrs[:-1], error=Error.LLR_SHORT))

        # Padding does not make a frame of erasures one that may pass.
        for codes in frames.sample(frames.iterating):
            dice = frames.next()
            code = pick(dice.rng, codes)
            options = dice.options(code, stop=StopRule.UNCHANGED, iterations=3)
            blank = dice.frame(code, options, np.zeros(code.mother_n, np.int8))
            yield WithPadding(padded(blank, dice, beat - 1))


@pyuvm.test()
class LongOutputStall(CoreTest):
    """Mixed frames pile up behind an output that stalls for 10,000 cycles, and none is lost."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        count, cycles = (5, 1500) if frames.first_round else (8, 10_000)
        for stream in frames.sample(("bits", "status")):
            dice = frames.next()
            yield dice.frame(stalls=StreamStalls(**{stream: dice.stalls(first=cycles)}))
            yield from (dice.frame(stalls=StreamStalls()) for dice in frames.take(count - 1))

        # A frame that waits to leave needs its map of information columns, while three more load.
        if frames.round is MEDIUM and frames.ldpc_codes and not frames.settings.code_names:
            for number, dice in enumerate(frames.take(12)):
                code = random_code(dice, Shape())
                stalls = StreamStalls(bits=Stalls(first=1500 * (number % 4 == 0)))
                yield dice.frame(code, dice.options(code, iterations=1), stalls=stalls)
