"""The stop rules that read the decisions, and soft output."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import product

import numpy as np
import pyuvm

from udec.codes import Code, crc
from udec.options import StopRule
from udec_tb.base.randomness import between, pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.maker import Dice, FrameMaker, alternating, cases_of, stop_rules
from udec_tb.stimulus.patterns import EXTREMES, all_zero

_RULES = (StopRule.CRC24A, StopRule.UNCHANGED, StopRule.CRC24B)


def _taking(rule: StopRule, codes: Sequence[Code], dice: Dice) -> Code:
    """Choose a code that can have the rule: the shortest of 5G NR have no room for a CRC."""
    return pick(dice.rng, [code for code in codes if rule in stop_rules(code)] or codes)


@pyuvm.test()
class StopRules(CoreTest):
    """CRC24A, CRC24B and unchanged decisions, on frames that meet them and frames that cannot."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for number, rule in enumerate(_RULES):
            for codes, style in frames.sample(alternating(frames.iterating, number), 3 * number):
                dice = frames.next()
                code = _taking(rule, codes, dice)
                chosen = style | {"stop": rule, "iterations": frames.round.most_iterations + 1}
                yield dice.frame(code, dice.options(code, **chosen))

        for codes, rule in frames.sample(list(product(frames.iterating, _RULES[::2]))):
            # Strong codewords, so the decisions are the information: whole, then one bit wrong.
            for flips in (0, 1):
                dice = frames.next()
                code = _taking(rule, codes, dice)
                bits = crc.attach(dice.rng.integers(0, 2, code.k - crc.LENGTH), rule)
                bits[between(dice.rng, 0, code.k - 1)] ^= flips
                llrs = code.depuncture(np.where(code.encode(bits), -40, 40)).astype(np.int8)
                frame = dice.frame(code, dice.options(code, stop=rule, iterations=2), llrs)
                yield replace(frame, information=bits, passes=not flips)

        for rule in frames.sample(_RULES) if frames.iterating else ():
            dice = frames.next()
            code = dice.at_some_rate(_taking(rule, pick(dice.rng, frames.iterating), dice))
            frame = dice.frame(code, dice.options(code, stop=rule), all_zero(dice, code))
            yield replace(frame, passes=False)


@pyuvm.test()
class SoftOutput(CoreTest):
    """A byte for each decision: in noise, at full scale, and where paths tie."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in cases_of(frames.iterating)[:: 3 if frames.first_round else 1]:
            dice = frames.next()
            code = pick(dice.rng, codes)
            yield dice.frame(code, dice.options(code, **style, soft=True))
        cases = [
            (pattern, codes)
            for number, pattern in enumerate(EXTREMES[::-1])
            for codes in frames.iterating[number % 2 :: 2] or frames.iterating
        ]
        for pattern, codes in frames.sample(cases, turn=1):
            dice = frames.next()
            code = pick(dice.rng, codes)
            shift = pick(dice.rng, (0, 0, between(dice.rng, 1, 7)))
            options = dice.options(code, soft=True, input_shift=shift, input_limit=0, iterations=2)
            yield dice.frame(code, options, pattern(dice, code))
