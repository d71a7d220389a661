"""Stalls change when things happen, and nothing else."""

from itertools import product

import pyuvm

from udec_tb.agents.stream import Stalls
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.scenario import DecodeAlone
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import MEDIUM, FrameMaker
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
