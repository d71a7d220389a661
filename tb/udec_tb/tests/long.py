"""Tests that take minutes, and so run only when they are named."""

from dataclasses import replace
from itertools import cycle, product
from pathlib import Path

import pyuvm

from udec.options import Schedule
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.maker import LONG, FrameMaker
from udec_tb.stimulus.patterns import EXTREMES
from udec_tb.stimulus.vectors import read_vectors

# Far enough past the waterfall for the shortest frames, yet one input in ten has the wrong sign.
_EBN0_DB = 4.5


@pyuvm.test()
class AllSizes(CoreTest):
    """Every size of every standard in both schedules, with noise and then an extreme input."""

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for code, pattern in zip(frames.codes, cycle(EXTREMES)):
            for schedule in Schedule:
                dice = frames.next()
                yield dice.frame(code, dice.options(code, schedule=schedule))
            dice = frames.next()
            yield dice.frame(code, dice.options(code, iterations=3), pattern(dice, code))


@pyuvm.test()
class OutsideCodewords(CoreTest):
    """Other people's codewords, decoded through noise to their information bits."""

    long = True
    rounds = (LONG,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        vectors = read_vectors(Path(frames.settings.vectors))
        for (code, information, codeword), schedule in product(vectors, Schedule):
            if code in frames.codes:
                dice = frames.next()
                llrs = dice.through_noise(code, codeword, _EBN0_DB)
                frame = dice.frame(code, dice.options(code, schedule=schedule), llrs)
                yield replace(frame, information=information)
