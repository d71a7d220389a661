"""The code changes from one frame to the next, and no frame is affected by the one before."""

from dataclasses import replace
from itertools import product

import pyuvm

from udec.codes import TurboCode
from udec.options import Schedule, StopRule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.arrivals import Milestone, TimedArrivals
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import LONG, SHORT, FrameMaker, most_asips
from udec_tb.stimulus.patterns import most_negative


@pyuvm.test()
class FamilyPairs(CoreTest):
    """Every ordered pair of families, back to back."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        families = frames.families
        order = families if frames.first_round else sum(product(families, repeat=2), ())
        for codes in order:
            dice = frames.next()
            code = pick(dice.rng, codes)
            yield dice.frame(code, dice.random_options(code), stalls=StreamStalls())


@pyuvm.test()
class LongestToShortest(CoreTest):
    """A long frame of ones fills both buffers, then the shortest frames come, and then it again."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        shortest = [min(codes, key=lambda code: code.mother_n) for codes in frames.families]
        for codes in frames.sample(frames.families):
            longest = max(codes, key=lambda code: code.mother_n)
            for code in (longest, longest, *frames.sample(shortest, turn=1), longest):
                dice = frames.next()
                llrs = most_negative(dice, code) if code is longest else None
                yield dice.frame(code, dice.options(code, iterations=1), llrs, StreamStalls())


@pyuvm.test()
class ActiveAsips(CoreTest):
    """The number of active ASIPs goes down and up, and the idle ones stay still."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for schedule in frames.sample(list(Schedule)) if frames.turbo_codes else ():
            most = most_asips(frames.build, schedule)
            sweep = (
                (most, 1, most) if frames.first_round else (*range(most, 1, -1), *range(1, most))
            )
            for asips in sweep:
                dice = frames.next()
                code = dice.code(TurboCode)
                yield dice.frame(code, dice.options(code, schedule=schedule, asips=asips))


@pyuvm.test()
class ArrivalTimes(CoreTest):
    """The next frame's configuration, or its last LLR, comes early, late, or in the last cycle."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        # A frame is ready some cycles after its last LLR, so the offsets cover that moment too.
        timings = [(Milestone.CONTROL, offset) for offset in (0, -60, -2, -1, 1, 2, 60)]
        timings += [(Milestone.LLRS, offset) for offset in range(-14, 2)]
        plain = [codes for codes in frames.families if not codes[0].table]
        if not plain:
            return
        ends = [min(plain[i], key=lambda code: code.mother_n) for i in (0, -1)]
        for before, after in frames.sample([(ends[0], ends[0]), ends, ends[::-1]]):
            # The first frame must outlast the loading of the second.
            first = frames.next().options(before, iterations=1, stop=StopRule.NONE)
            each = frames.next().frame(before, first).least_cycles(frames.build)
            sample = frames.next().frame(after)
            loading = 2 * len(sample.control) + len(sample.llrs) // 2 + 100
            first = replace(first, iterations=min(1 + loading // each, 255))
            second = frames.next().options(after, iterations=1)
            chosen = frames.sample(timings)
            pairs = [
                (
                    frames.next().frame(before, first, stalls=StreamStalls()),
                    frames.next().frame(after, second, stalls=StreamStalls()),
                )
                for _ in range(len(chosen) + 1)
            ]
            yield TimedArrivals(pairs, chosen)
