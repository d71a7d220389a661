"""Good frames: every standard, option, shape and input level."""

from itertools import chain, product

import pyuvm

from udec.options import RANGES, Schedule, StopRule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.geometry import CORNERS, find_corner
from udec_tb.stimulus.maker import (
    LONG,
    MEDIUM,
    SHORT,
    FrameMaker,
    alternating,
    cases_of,
    most_asips,
    styles,
)
from udec_tb.stimulus.patterns import EXTREMES, full_scale_noise


@pyuvm.test()
class Standards(CoreTest):
    """Noisy frames of every standard: turbo in both schedules, LDPC with and without its stop."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        named = [([code], style) for code in frames.codes for style in styles(code)]
        cases = frames.cases if frames.first_round else cases_of(frames.standards)
        for codes, style in named if frames.settings.code_names else cases:
            dice = frames.next()
            code = pick(dice.rng, codes)
            yield dice.frame(code, dice.options(code, **style))


@pyuvm.test()
class LongestFrames(CoreTest):
    """The longest frame of each family, on every ASIP."""

    rounds = (SHORT, LONG._replace(most_iterations=3))

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in frames.cases:
            dice, code = frames.next(), max(codes, key=lambda code: code.mother_n)
            asips = most_asips(frames.build, style.get("schedule", Schedule.SERIAL))
            yield dice.frame(code, dice.options(code, **style, asips=asips))


@pyuvm.test()
class RandomOptions(CoreTest):
    """Every option drawn afresh for each frame."""

    rounds = (SHORT, *[MEDIUM] * 6, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for dice in frames.take(6):
            code = dice.code()
            yield dice.frame(code, dice.random_options(code))


@pyuvm.test()
class SubBlockCorners(CoreTest):
    """Remainders, the shortest and longest window, and empty ASIPs."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        kinds = list(product(Schedule, (False, True)))
        for number, corner in enumerate(CORNERS.values()):
            for schedule, double_binary in frames.sample(kinds, turn=number):
                dice = frames.next()
                codes = [code for code in frames.turbo_codes if code.double_binary == double_binary]
                if found := find_corner(dice, codes, corner, schedule):
                    code, chosen = found
                    yield dice.frame(code, dice.options(code, **chosen))


@pyuvm.test()
class ExtremeInputs(CoreTest):
    """Full scale, all zero, all −128, overdriven and faint inputs."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for number, pattern in enumerate(EXTREMES):
            for codes, style in frames.sample(alternating(frames.families, number), 3 * number + 1):
                dice = frames.next()
                code = pick(dice.rng, codes)
                options = dice.options(code, **style, scale=16, input_limit=0)
                yield dice.frame(code, options, pattern(dice, code))


@pyuvm.test()
class DvbRcsVariants(CoreTest):
    """DVB-RCS at each punctured rate, with either half of its couples swapped."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for turn, swap_even in enumerate((False, True)):
            codes = [code for code in frames.turbo_codes if code.family == "dvb-rcs"]
            codes = [code for code in codes if code.name.endswith("swap-even") == swap_even]
            for rate in frames.sample(list(codes[0].puncturing), 3 * turn + 2) if codes else ():
                dice = frames.next()
                yield dice.frame(pick(dice.rng, codes).at_rate(rate))


@pyuvm.test()
class Limits(CoreTest):
    """255 iterations, and the most clips, symbols and windows that the build can hold."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if frames.iterating and not frames.first_round:
            dice, shortest = frames.next(), min(chain(*frames.iterating), key=lambda c: c.mother_n)
            most = RANGES["iterations"][1]
            yield dice.frame(shortest, dice.options(shortest, iterations=most, stop=StopRule.NONE))

        longest = sorted(frames.turbo_codes, key=lambda code: code.k)[-1:]
        for code, schedule in product(longest, Schedule):
            dice = frames.next()
            # `options` lengthens the window until the frame fits.
            options = dice.options(code, schedule=schedule, window=1, iterations=2, soft=True)
            yield dice.frame(code, options, full_scale_noise(dice, code))
