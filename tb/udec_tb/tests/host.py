"""What a host does through the register port."""

from itertools import product

import pyuvm

from udec.codes import LdpcCode, SparseCode
from udec.options import Schedule, StopRule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import SwapProgram, UnderProgram
from udec_tb.sequences.registers import RegisterWalk
from udec_tb.stimulus.codes import class_of
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.maker import SHORT, FrameMaker, most_asips, stop_rules
from udec_tb.stimulus.programs import (
    with_lapsing_ldpc_verdict,
    with_lapsing_verdict,
    with_probing_program,
    with_prompt_forward,
)

_LOAD_CYCLES = 450
"""More than it takes to load the example program and read the state."""


@pyuvm.test()
class Registers(CoreTest):
    """Identity, capabilities, counters, reset values, and accesses that must be refused."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        dice = frames.next()
        bad = pick(dice.rng, pick(dice.rng, list(input_faults(frames)))).frame(dice)
        yield RegisterWalk(dice.rng, bad, frames.next().frame())


@pyuvm.test()
class LoadedProgram(CoreTest):
    """With no α/β exchange a turbo frame changes, as predicted; with no overlap LDPC does not."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        # With a single sub-block, a terminated trellis has nothing to exchange.
        cases = [
            (codes, style)
            for codes, style in frames.cases
            if most_asips(frames.build, style.get("schedule", Schedule.SERIAL)) > 1
            and style.get("stop") is not StopRule.PARITY
        ]
        for codes, style in frames.sample(cases):
            dice = frames.next()
            for index in dice.rng.permutation(len(codes)):
                code = codes[index]
                options = dice.lasting(code, dice.options(code, **style, asips=2), _LOAD_CYCLES)
                if options:
                    break
            else:
                continue
            llrs = dice.through_noise(code, dice.codeword(code), ebn0_db=0.0)
            brief = dice.options(code, **style, asips=2, iterations=3)
            later = (each.frame(code, brief, llrs) for each in frames.take(2))
            yield SwapProgram(dice.frame(code, options, llrs), *later)


@pyuvm.test()
class ProgramFlow(CoreTest):
    """Every condition and empty loop, in a full memory; a verdict that later decisions cancel."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in frames.sample(frames.cases, turn=frames.settings.seed):
            dice = frames.next()
            code = pick(dice.rng, codes)
            yield UnderProgram(
                with_probing_program(dice, dice.frame(code, dice.options(code, **style)))
            )

        for code in sorted(frames.turbo_codes, key=lambda code: code.k)[:1]:
            yield UnderProgram(with_prompt_forward(frames.next(), code))

        # The longest frame's check is still under way when its decisions are first replaced.
        longest = sorted(frames.turbo_codes, key=lambda code: code.k)[-1:]
        for code, judged_first in product(longest, frames.sample((False, True))):
            yield UnderProgram(with_lapsing_verdict(frames.next(), code, judged_first=judged_first))

        checked = [
            each
            for each in sorted(frames.codes, key=lambda each: each.k)
            if isinstance(each, LdpcCode | SparseCode) and StopRule.CRC24A in stop_rules(each)
        ]
        for kind in frames.sample((LdpcCode, SparseCode)):
            for shortest in [each for each in checked if class_of(each) is kind][:1]:
                yield UnderProgram(with_lapsing_ldpc_verdict(frames.next(), shortest))
