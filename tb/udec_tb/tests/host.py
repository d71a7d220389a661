"""What a host does through the register port."""

from dataclasses import replace
from itertools import product

import pyuvm

from udec.options import Schedule
from udec_tb.base.randomness import pick
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import SwapProgram
from udec_tb.sequences.registers import RegisterWalk
from udec_tb.stimulus.faults import input_faults, spoiled
from udec_tb.stimulus.maker import FrameMaker, most_asips

_LOAD_CYCLES = 250
"""More than it takes to load the example program and read the state."""


@pyuvm.test()
class Registers(CoreTest):
    """Identity, capabilities, counters, and accesses that must be refused."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        dice = frames.next()
        error, faults = pick(dice.rng, list(input_faults(frames.build.modes)))
        bad = spoiled(dice, error, pick(dice.rng, faults))
        yield RegisterWalk(dice.rng, bad, frames.next().frame())


@pyuvm.test()
class LoadedProgram(CoreTest):
    """A program with no α/β exchange gives another result, as predicted."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        # With a single sub-block, a terminated trellis has nothing to exchange.
        schedules = [schedule for schedule in Schedule if most_asips(frames.build, schedule) > 1]
        for codes, schedule in frames.sample(list(product(frames.families, schedules))):
            dice = frames.next()
            code = pick(dice.rng, codes)
            options = dice.options(code, schedule=schedule, asips=2, iterations=1)
            per_iteration = dice.frame(code, options).least_cycles(frames.build)
            options = replace(options, iterations=2 + _LOAD_CYCLES // per_iteration)
            llrs = dice.through_noise(code, dice.codeword(code), ebn0_db=0.0)
            yield SwapProgram(
                *(each.frame(code, options, llrs) for each in (dice, *frames.take(2)))
            )
