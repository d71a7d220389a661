"""What a host does through the register port."""

from itertools import product

import pyuvm

from udec.options import Schedule, StopRule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.interrupts import Interrupts
from udec_tb.sequences.programs import SwapProgram
from udec_tb.sequences.registers import RegisterWalk
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.maker import SHORT, FrameMaker, stop_rules
from udec_tb.stimulus.modes import MODES, QC_LDPC, mode_of
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.programs import (
    with_lapsing_ldpc_verdict,
    with_lapsing_verdict,
    with_parity_passes,
    with_probing_program,
    with_prompt_forward,
)

_LOAD_CYCLES = 450
"""More than it takes to load the example program and read the state."""


@pyuvm.test()
class Registers(CoreTest):
    """Identity, capabilities, counters, reset values, accesses that must be refused, interrupts."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        rand = frames.next()
        bad = pick(rand.rng, pick(rand.rng, list(input_faults(frames)))).frame(rand)
        yield RegisterWalk(rand.rng, bad, frames.next().frame())
        yield Interrupts(frames, frames.next().frame())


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
            rand = frames.next()
            for index in rand.rng.permutation(len(codes)):
                code = codes[index]
                options = mode_of(code).lasting(
                    code, rand.options(code, **style, asips=2), frames.build, _LOAD_CYCLES
                )
                if options:
                    break
            else:
                continue
            llrs = rand.through_noise(code, rand.codeword(code), ebn0_db=0.0)
            brief = rand.options(code, **style, asips=2, iterations=3)
            later = (each.frame(code, brief, llrs) for each in frames.take(2))
            yield SwapProgram(rand.frame(code, options, llrs), *later)


@pyuvm.test()
class ProgramFlow(CoreTest):
    """Every condition and empty loop, in a full memory; a verdict that later decisions cancel."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for codes, style in frames.sample(frames.cases, turn=frames.settings.seed):
            yield with_probing_program(frames.next(), frames.frame_of(codes, **style))

        for code in sorted(frames.turbo_codes, key=lambda code: code.k)[:1]:
            yield with_prompt_forward(frames.next(), code)

        # The longest frame's check is still under way when its decisions are first replaced.
        longest = sorted(frames.turbo_codes, key=lambda code: code.k)[-1:]
        for code, judged_first in product(longest, frames.sample((False, True))):
            yield with_lapsing_verdict(frames.next(), code, judged_first=judged_first)

        checked = [
            code for code in frames.codes if StopRule.CRC24A in stop_rules(code, frames.build)
        ]
        for mode in frames.sample([mode for mode in MODES if StopRule.PARITY in mode.rules]):
            for shortest in sorted(mode.among(checked), key=lambda code: code.k)[:1]:
                if mode is QC_LDPC and frames.build.has_engine:  # whose verdicts cannot lapse
                    yield from (with_parity_passes(rand, shortest) for rand in frames.take(8))
                else:
                    yield with_lapsing_ldpc_verdict(frames.next(), shortest)
