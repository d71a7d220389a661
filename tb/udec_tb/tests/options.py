"""The stop rules that read the decisions, and soft output."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pyuvm

from udec.builds import Build
from udec.codes import Code, crc
from udec.options import StopRule
from udec_tb.base.randomness import between, pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.stimulus.maker import (
    FrameMaker,
    alternating,
    cases_of,
    stop_rules,
)
from udec_tb.stimulus.patterns import EXTREMES, all_zero

_RULES = (StopRule.CRC24A, StopRule.UNCHANGED, StopRule.CRC24B, StopRule.CRC16)


def _taking(rule: StopRule, codes: Sequence[Code], build: Build) -> list[Code]:
    """Keep the codes that can have the rule: the shortest of 5G NR have no room for a CRC."""
    return [code for code in codes if rule in stop_rules(code, build)]


@pyuvm.test()
class StopRules(CoreTest):
    """Each CRC and unchanged decisions, on frames that meet them and frames that cannot."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        def families(rule: StopRule) -> list[list[Code]]:
            taking = (_taking(rule, codes, frames.build) for codes in frames.iterating)
            return list(filter(None, taking))

        rules = list(filter(families, _RULES))
        for number, rule in enumerate(rules):
            for codes, style in frames.sample(alternating(families(rule), number), 3 * number):
                chosen = style | {"stop": rule, "iterations": frames.round.most_iterations + 1}
                yield frames.frame_of(codes, **chosen)

        crcs = [(codes, rule) for rule in rules if rule.is_crc for codes in families(rule)]
        for codes, rule in frames.sample(crcs):
            # Strong codewords, so the decisions are the information: whole, then one bit wrong.
            for flips in (0, 1):
                rand = frames.next()
                code = pick(rand.rng, codes)
                bits = crc.attach(rand.rng.integers(0, 2, code.k - crc.width(rule)), rule)
                bits[between(rand.rng, 0, code.k - 1)] ^= flips
                llrs = code.depuncture(np.where(code.encode(bits), -40, 40)).astype(np.int8)
                frame = rand.frame(code, rand.options(code, stop=rule, iterations=2), llrs)
                yield replace(frame, information=bits, passes=not flips)

        for rule in frames.sample(rules):
            rand = frames.next()
            code = rand.at_some_rate(pick(rand.rng, pick(rand.rng, families(rule))))
            frame = rand.frame(code, rand.options(code, stop=rule), all_zero(rand, code))
            yield replace(frame, passes=False)


@pyuvm.test()
class SoftOutput(CoreTest):
    """A byte for each decision: in noise, at full scale, and where paths tie."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in cases_of(frames.iterating)[:: 3 if frames.first_round else 1]:
            yield frames.frame_of(codes, **style, soft=True)
        cases = [
            (pattern, codes)
            for number, pattern in enumerate(EXTREMES[::-1])
            for codes in frames.iterating[number % 2 :: 2] or frames.iterating
        ]
        for pattern, codes in frames.sample(cases, turn=1):
            rand = frames.next()
            code = pick(rand.rng, codes)
            shift = pick(rand.rng, (0, 0, between(rand.rng, 1, 7)))
            options = rand.options(code, soft=True, input_shift=shift, input_limit=0, iterations=2)
            yield rand.frame(code, options, pattern(rand, code))
