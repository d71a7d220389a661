"""The code changes from one frame to the next, and no frame is affected by the one before."""

from collections.abc import Iterator
from itertools import pairwise

import pyuvm

from udec.options import Schedule, StopRule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.arrivals import Milestone, TimedArrivals
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import LONG, SHORT, FrameMaker
from udec_tb.stimulus.modes import TURBO, mode_of
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.patterns import most_negative


def _every_pair(count: int) -> Iterator[int]:
    """Yield a de Bruijn sequence: each number below `count` follows each just once."""
    for first in range(count):
        yield first
        for second in range(first + 1, count):
            yield from (first, second)
    yield 0


@pyuvm.test()
class FamilyPairs(CoreTest):
    """Every ordered pair of families, back to back."""

    long = True

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        families = frames.families
        for family in range(len(families)) if frames.first_round else _every_pair(len(families)):
            rand = frames.next()
            code = pick(rand.rng, families[family])
            yield rand.frame(code, rand.random_options(code), stalls=StreamStalls())


@pyuvm.test()
class LongestToShortest(CoreTest):
    """A long frame of ones fills both buffers, then the shortest frames come, then the next."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        shortest = [min(codes, key=lambda code: code.mother_n) for codes in frames.families]
        for turn, codes in enumerate(frames.sample(frames.families)):
            longest = max(codes, key=lambda code: code.mother_n)
            short = frames.sample(shortest[turn % 2 :: 2], turn=1)
            for code in (longest, longest, *short, *[longest] * frames.first_round):
                rand = frames.next()
                llrs = most_negative(rand, code) if code is longest else None
                yield rand.frame(code, rand.options(code, iterations=1), llrs, StreamStalls())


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
                rand = frames.next()
                code = rand.code(TURBO.has)
                yield rand.frame(code, rand.options(code, schedule=schedule, asips=asips))


@pyuvm.test()
class ArrivalTimes(CoreTest):
    """The next frame's configuration, or its last LLR, comes early, late, or in the last cycle."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        # A frame is ready some cycles after its last LLR, so the offsets cover that moment too.
        timings = [(Milestone.CONTROL, offset) for offset in (0, -60, -2, -1, 1, 2, 60)]
        timings += [(Milestone.LLRS, offset) for offset in range(-14, 2)]
        plain = sorted((code for code in frames.codes if not code.table), key=lambda c: -c.mother_n)
        # A short convolutional frame can last only if it is tail-biting, as LTE's are.
        plain = [code for code in plain if mode_of(code).iterates or code.family == "cc-lte"]
        ends = sorted({mode_of(c): c for c in plain}.values(), key=lambda code: code.mode)
        # One kind follows itself, and then each follows another.
        cases = dict.fromkeys([*zip(ends[:1], ends, strict=False), *pairwise(ends + ends[:1])])
        for before, after in frames.sample(list(cases)):
            # The first frame must outlast the loading of the second.
            sample, rand = frames.next().frame(after), frames.next()
            loading = 2 * len(sample.control) + len(sample.llrs) // 2 + 100
            first = mode_of(before).lasting(
                before, rand.options(before, stop=StopRule.NONE), frames.build, loading
            )
            if first is None:
                continue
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
