"""Bad input, bad programs and resets: an error, never a hang, and the next good frame is intact."""

import pyuvm

from udec.options import StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import pick
from udec_tb.checking.events import Phase
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import CycleLimits, failing, timing_out, unchecked_frame
from udec_tb.sequences.resets import MILESTONES, ResetAfter, with_settings_at_stake
from udec_tb.sequences.scenario import Decode
from udec_tb.stimulus.faults import illegal_bits, input_faults, noise_packet, with_bit
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.leaks import LEAKS, leaks_of
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker
from udec_tb.stimulus.modes import mode_of
from udec_tb.stimulus.modes.mode import Round
from udec_tb.stimulus.programs import (
    MISUSES,
    malformed_programs,
    misuse,
    misuses_of,
    with_endless_program,
    with_spent_rows,
)
from udec_tb.tests.own_codes import OwnCodes

_NOISE_PACKETS = 40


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
                rand = frames.next()
                yield rand.frame()
                if rand.rng.random() < 0.25:
                    yield frames.next().frame()
        for rand in frames.take(0 if frames.first_round else _NOISE_PACKETS):
            yield noise_packet(rand)
            if rand.rng.random() < 0.25:
                yield frames.next().frame()


@pyuvm.test()
class IllegalBits(CoreTest):
    """Each bit of a control packet that is reserved, or too high for its field, is noticed."""

    long = True
    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        tried = set[object]()
        for codes in frames.standards:
            code = min(codes, key=lambda code: code.mother_n)
            good = frames.next().frame(code)
            # Only the bits that this packet adds to those of its kind before it.
            bits = {
                (mode_of(code), code.table, *bit): bit for bit in illegal_bits(good, frames.build)
            }
            new = [bit for key, bit in bits.items() if key not in tried]
            tried.update(bits)
            yield good
            for fault in frames.sample(new):
                rand = frames.next()
                yield with_bit(
                    rand.frame(code, llrs=good.llrs[:8], stalls=StreamStalls()), rand, *fault
                )


@pyuvm.test()
class BadPrograms(CoreTest):
    """Illegal instructions, programs that never end, and a cycle limit that is too low."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for program in frames.sample(malformed_programs(), turn=frames.settings.seed):
            yield failing(frames.next().frame(), program, frames)

        misuses = [
            (mode, text)
            for mode in MISUSES
            if mode.among(frames.codes)
            for text in misuses_of(mode, frames.build)
        ]
        for mode, text in frames.sample(misuses, turn=-frames.settings.seed):
            rand = frames.next()
            # `judge` is out of turn only with the parity stop, which `auto` gives an LDPC frame.
            code = rand.code(mode.has)
            frame = rand.frame(code, rand.options(code, stop=StopRule.AUTO))
            yield failing(frame, misuse(text), frames)

        for codes in frames.sample([codes for codes in frames.standards if codes[0].table]):
            rand = frames.next()
            frame = with_spent_rows(rand, pick(rand.rng, codes))
            yield failing(frame, frame.program, frames)

        slow, endless = frames.take(2)
        yield timing_out(slow, slow.frame(), frames)
        yield timing_out(endless, with_endless_program(endless.frame()), frames)

        if not frames.first_round:
            rand = frames.next()
            code = min(frames.codes, key=lambda code: (code.table, code.mother_n))
            timed = rand.frame(code, rand.options(code, iterations=1))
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
        for name in leaks_of(frames.codes, frames.build):
            yield Decode(*LEAKS[name].frames(frames))


@pyuvm.test()
class Resets(CoreTest):
    """Hard and soft reset while a frame is loading, being decoded or leaving."""

    rounds = (SHORT, SHORT, MEDIUM)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for kind in ResetKind:
            for phase in frames.sample(list(MILESTONES), turn=1):
                rand = frames.next()
                first = unchecked_frame(rand)
                length = first.least_cycles(frames.build) if phase is Phase.DECODING else 12
                three = with_settings_at_stake([first, *map(unchecked_frame, frames.take(2))], kind)
                yield ResetAfter(three, kind, int(rand.rng.integers(length)), MILESTONES[phase])
