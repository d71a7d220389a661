"""Bad input, bad programs and resets: an error, never a hang, and the next good frame is intact."""

import pyuvm

from udec.codes import Code, ConvolutionalCode, Termination, TurboCode
from udec.host import Error, assemble
from udec.options import StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import between, pick
from udec_tb.checking.events import Phase
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import CycleLimits, FailingProgram, UnderProgram, unchecked_frame
from udec_tb.sequences.resets import SIGNS, ResetInMidFrame
from udec_tb.stimulus.codes import class_of
from udec_tb.stimulus.faults import input_faults, noise_packet
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.illegal_bits import illegal_bits, with_bit
from udec_tb.stimulus.leaks import LEAKS, leaks_of
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker, Round
from udec_tb.stimulus.programs import MISUSES, malformed_programs, misuse, with_spent_rows
from udec_tb.stimulus.trellises import has_own_trellis
from udec_tb.tests.own_codes import OwnCodes

_NOISE_PACKETS = 40


def _packet_of(code: Code) -> object:
    """Tell apart the codes whose control packets have other words, or other limits."""
    if isinstance(code, ConvolutionalCode):
        return code.termination is Termination.TAIL_BITING
    return "trellis" if has_own_trellis(code) else (class_of(code), code.table)


@pyuvm.test()
class BadInput(CoreTest):
    """Each fault of a control or LLR packet gets its own error code."""

    rounds = (Round(96, 576, most_iterations=1), Round(128, 576, most_iterations=1))

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for faults in input_faults(frames):
            for fault in frames.sample(faults, turn=frames.settings.seed):
                yield fault.frame(frames.next())
                # Frames take the two buffers in turn, and bad ones must come to both.
                dice = frames.next()
                yield dice.frame()
                if dice.rng.random() < 0.25:
                    yield frames.next().frame()
        for dice in frames.take(0 if frames.first_round else _NOISE_PACKETS):
            yield noise_packet(dice)
            if dice.rng.random() < 0.25:
                yield frames.next().frame()


@pyuvm.test()
class IllegalBits(CoreTest):
    """Each bit of a control packet that is reserved, or too high for its field, is noticed."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        by_length = sorted(frames.codes, key=lambda code: -code.mother_n)
        for code in {_packet_of(code): code for code in by_length}.values():
            good = frames.next().frame(code)
            yield good
            for fault in frames.sample(list(illegal_bits(good, frames.build))):
                dice = frames.next()
                yield with_bit(
                    dice.frame(code, llrs=good.llrs[:8], stalls=StreamStalls()), dice, *fault
                )


@pyuvm.test()
class BadPrograms(CoreTest):
    """Illegal instructions, programs that never end, and a cycle limit that is too low."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for program in frames.sample(malformed_programs(), turn=frames.settings.seed):
            failing, good = (dice.frame() for dice in frames.take(2))
            limit = failing.most_cycles(frames.build)
            yield FailingProgram(failing, good, Error.PROGRAM, program, limit)

        kinds = {class_of(code) for code in frames.codes}
        misuses = [(kind, text) for kind in MISUSES if kind in kinds for text in MISUSES[kind]]
        for kind, text in frames.sample(misuses, turn=-frames.settings.seed):
            dice = frames.next()
            # `judge` is out of turn only with the parity stop, which `auto` gives an LDPC frame.
            code = dice.code(kind)
            failing = dice.frame(code, dice.options(code, stop=StopRule.AUTO))
            good = frames.next().frame()
            limit = failing.most_cycles(frames.build)
            yield FailingProgram(failing, good, Error.PROGRAM, misuse(text), limit)

        for codes in frames.sample([codes for codes in frames.standards if codes[0].table]):
            dice = frames.next()
            failing, good = with_spent_rows(dice, pick(dice.rng, codes)), frames.next().frame()
            limit = failing.most_cycles(frames.build)
            yield FailingProgram(failing, good, Error.PROGRAM, failing.program, limit)

        for endless in (False, True):
            dice = frames.next()
            failing, good = dice.frame(), frames.next().frame()
            idling = "wait" if isinstance(failing.code, TurboCode) else "nop"
            too_slow = assemble(f"again: {idling}\njump again") if endless else None
            limit = between(dice.rng, 1, failing.least_cycles(frames.build) - 1)
            yield FailingProgram(failing, good, Error.TIMEOUT, too_slow, limit)

        if not frames.first_round:
            dice, code = (
                frames.next(),
                min(frames.codes, key=lambda code: (code.table, code.mother_n)),
            )
            timed = dice.frame(code, dice.options(code, iterations=1))
            # A limit that lost its only bit would be zero.
            ample = [1 << bit for bit in range(timed.most_cycles(frames.build).bit_length(), 32)]
            copies = (
                each.frame(code, timed.options, timed.llrs) for each in frames.take(2 + len(ample))
            )
            yield CycleLimits(timed, list(copies), ample)


@pyuvm.test()
class Isolation(OwnCodes):
    """Interleavers, tables and programs that reach for what an earlier frame left."""

    rounds = (SHORT,)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for name in leaks_of(frames.codes):
            yield UnderProgram(*LEAKS[name].frames(frames))


@pyuvm.test()
class Resets(CoreTest):
    """Hard and soft reset while a frame is loading, being decoded or leaving."""

    rounds = (SHORT, SHORT, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for kind in ResetKind:
            for phase in frames.sample(list(SIGNS), turn=1):
                dice = frames.next()
                first = unchecked_frame(dice)
                length = first.least_cycles(frames.build) if phase is Phase.DECODING else 12
                lost, after = map(unchecked_frame, frames.take(2))
                delay = int(dice.rng.integers(length))
                yield ResetInMidFrame((first, lost, after), kind, phase, delay)
