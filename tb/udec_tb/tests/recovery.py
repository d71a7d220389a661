"""Bad input, bad programs and resets: an error, never a hang, and the next good frame is intact."""

import pyuvm

from udec.host import Error, Program, assemble, resident_program
from udec.host.isa import INSTRUCTION, Opcode
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import between
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import FailingProgram
from udec_tb.sequences.resets import Phase, ResetInMidFrame
from udec_tb.stimulus.faults import input_faults, spoiled
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker, Round

_ILLEGAL = 0


@pyuvm.test()
class BadInput(CoreTest):
    """Each fault of a control or LLR packet gets its own error code."""

    rounds = (Round(most_bits=96, most_iterations=1), MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for error, faults in input_faults(frames.build.modes):
            for fault in frames.sample(faults, turn=frames.settings.seed):
                yield spoiled(frames.next(), error, fault)
                yield frames.next().frame()


@pyuvm.test()
class BadPrograms(CoreTest):
    """Illegal instructions, programs that never end, and a cycle limit that is too low."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        halt = INSTRUCTION.pack(opcode=Opcode.HALT)
        faulty = [
            Program(tuple(_ILLEGAL if word == halt else word for word in resident_program().words)),
            Program((_ILLEGAL,)),
            Program((INSTRUCTION.pack(opcode=Opcode.NOP),)),
            assemble("forward\nhalt"),
        ]
        for program in frames.sample(faulty, turn=frames.settings.seed):
            failing, good = (dice.frame() for dice in frames.take(2))
            yield FailingProgram(failing, good, Error.PROGRAM, program)

        for too_slow in (None, assemble("again: wait\njump again")):
            dice = frames.next()
            failing, good = dice.frame(), frames.next().frame()
            limit = between(dice.rng, 1, failing.least_cycles(frames.build) - 1)
            yield FailingProgram(failing, good, Error.TIMEOUT, too_slow, limit)


@pyuvm.test()
class Resets(CoreTest):
    """Hard and soft reset while a frame is loading, being decoded or leaving."""

    rounds = (SHORT, SHORT, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for kind in ResetKind:
            for phase in frames.sample(list(Phase), turn=1):
                dice = frames.next()
                first = dice.frame()
                length = first.least_cycles(frames.build) if phase is Phase.DECODING else 12
                lost, after = (dice.frame() for dice in frames.take(2))
                delay = int(dice.rng.integers(length))
                yield ResetInMidFrame((first, lost, after), kind, phase, delay)
