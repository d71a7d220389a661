"""Good frames: every standard, option, shape and input level."""

from itertools import chain, product

import pyuvm

from udec.options import RANGES, Schedule, StopRule
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.geometry import CORNERS, find_corner
from udec_tb.stimulus.maker import (
    LONG,
    MEDIUM,
    SHORT,
    FrameMaker,
    alternating,
    cases_of,
)
from udec_tb.stimulus.modes import mode_of
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.patterns import EXTREMES, full_scale_noise


@pyuvm.test()
class Standards(CoreTest):
    """Noisy frames of every standard: turbo in both schedules, LDPC with and without its stop."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        named = [([code], style) for code in frames.codes for style in mode_of(code).styles]
        cases = frames.cases if frames.first_round else cases_of(frames.standards)
        for codes, style in named if frames.settings.code_names else cases:
            yield frames.frame_of(codes, **style)


@pyuvm.test()
class LongestFrames(CoreTest):
    """The longest frame of each family, on every ASIP."""

    long = True
    rounds = (SHORT, LONG._replace(most_iterations=3))

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in frames.cases:
            longest = max(codes, key=lambda code: code.mother_n)
            asips = most_asips(frames.build, style.get("schedule", Schedule.SERIAL))
            yield frames.frame_of([longest], **style, asips=asips)


@pyuvm.test()
class RandomOptions(CoreTest):
    """Every option drawn afresh for each frame."""

    rounds = (SHORT, *[MEDIUM] * 6, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for rand in frames.take(6):
            code = rand.code()
            yield rand.frame(code, rand.random_options(code))


@pyuvm.test()
class SubBlockCorners(CoreTest):
    """Remainders, the shortest and longest window, and empty ASIPs."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        kinds = list(product(Schedule, (False, True)))
        for number, corner in enumerate(CORNERS.values()):
            for schedule, double_binary in frames.sample(kinds, turn=number):
                rand = frames.next()
                codes = [code for code in frames.turbo_codes if code.double_binary == double_binary]
                if found := find_corner(rand, codes, corner, schedule):
                    code, chosen = found
                    yield rand.frame(code, rand.options(code, **chosen))


@pyuvm.test()
class ExtremeInputs(CoreTest):
    """Full scale, all zero, all −128, overdriven and faint inputs."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for number, pattern in enumerate(EXTREMES):
            for codes, style in frames.sample(alternating(frames.families, number), 3 * number + 1):
                yield frames.frame_of(codes, pattern, **style, scale=16, input_limit=0)


@pyuvm.test()
class DvbRcsVariants(CoreTest):
    """DVB-RCS at each punctured rate, with either half of its couples swapped."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for turn, swap_even in enumerate((False, True)):
            codes = [code for code in frames.turbo_codes if code.family == "dvb-rcs"]
            codes = [code for code in codes if code.name.endswith("swap-even") == swap_even]
            for rate in frames.sample(list(codes[0].puncturing), 3 * turn + 2) if codes else ():
                yield frames.frame_of([code.at_rate(rate) for code in codes])


@pyuvm.test()
class Limits(CoreTest):
    """255 iterations, and the most clips, symbols and windows that the build can hold."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if frames.iterating and not frames.first_round:
            shortest = min(chain(*frames.iterating), key=lambda c: c.mother_n)
            most = RANGES["iterations"][1]
            yield frames.frame_of([shortest], iterations=most, stop=StopRule.NONE)

        longest = sorted(frames.turbo_codes, key=lambda code: code.k)[-1:]
        for code, schedule in product(longest, Schedule):
            # The window is lengthened until the frame fits.
            chosen = {"schedule": schedule, "window": 1, "iterations": 2, "soft": True}
            yield frames.frame_of([code], full_scale_noise, **chosen)
