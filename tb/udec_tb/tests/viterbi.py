"""What only convolutional frames have: blocks that overlap, and parts that stream."""

from dataclasses import replace
from itertools import product

import numpy as np
import pyuvm

from udec.codes import get_code
from udec.host import Error
from udec.host.formats import FRAME
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import between, pick
from udec_tb.checking.events import PART_EVENTS
from udec_tb.checking.predictions.viterbi import LLR_ERRORS
from udec_tb.core.test import Stimulus
from udec_tb.sequences.resets import ResetAfter, second_part
from udec_tb.sequences.streaming import TRICKLE, between_parts, streaming_frame, with_late_fault
from udec_tb.stimulus.block_corners import CORNERS, FULL_OVERLAP, find_blocking
from udec_tb.stimulus.convolutions import Form, forms
from udec_tb.stimulus.faults.injectors import set_field
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import LONG, SHORT, FrameMaker
from udec_tb.stimulus.patterns import EXTREMES, full_scale_noise
from udec_tb.stimulus.programs import halting_viterbi
from udec_tb.tests.own_codes import OwnCodes

_LONGEST_STANDARD = "cc-wifi-32784"


def _by_states(frames: FrameMaker) -> list[list[Form]]:
    every = forms(frames.build)
    counts = sorted({form.states for form in every})
    return [[form for form in every if form.states == states] for states in counts]


@pyuvm.test()
class ViterbiForms(OwnCodes):
    """Each constraint length × outputs × ending; extreme inputs; a program that leaves gaps."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for form in forms(frames.build)[:: 20 if frames.first_round else 1]:
            rand = frames.next()
            yield rand.frame(*find_blocking(rand, [form]), stalls=StreamStalls())

        for among, pattern in frames.sample(list(product(_by_states(frames), EXTREMES)), turn=3):
            rand = frames.next()
            code, options = find_blocking(rand, among)
            yield rand.frame(code, replace(options, input_shift=0), pattern(rand, code))

        for among, long_gaps in frames.sample(list(product(_by_states(frames), (False, True)))):
            rand = frames.next()
            frame = rand.frame(*find_blocking(rand, among))
            yield replace(frame, program=halting_viterbi(rand, long_gaps=long_gaps))


@pyuvm.test()
class BlockCorners(OwnCodes):
    """Block, warm-up and depth at their limits; the shortest frames; the longest circles."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        every = forms(frames.build)
        for number, (name, corner) in enumerate(CORNERS.items() if every else ()):
            if frames.first_round and ("longest" in name or number % 3):
                continue
            # Each way to store metrics and to store steps. A circle's limit depends on both.
            kinds = [
                [form for form in among if (form.outputs == 2) == dense]
                for turn, among in enumerate(_by_states(frames))
                for dense in (True, False)
                if "circle" in name or dense == (number + turn) % 2 or len(among) == len(every)
            ]
            for among in frames.sample([among for among in kinds if among]):
                rand = frames.next()
                # The longest register is followed by the most erasures.
                full = [f for f in among if f.constraint_length == among[-1].constraint_length]
                blocking = find_blocking(rand, full if "longest" in name else among, corner)
                yield rand.frame(*blocking, stalls=StreamStalls())


@pyuvm.test()
class Streaming(OwnCodes):
    """Frames in several parts: stalls, late faults, a reset, a new program, the cycle limit."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if not (by_states := _by_states(frames)):
            return
        for event in frames.sample(PART_EVENTS, turn=3):
            rand = frames.next()
            yield between_parts(rand, frames.next().frame(), event)
        if frames.first_round:
            return

        for among, stream in product(by_states, ("llrs", "bits", "status")):
            rand = frames.next()
            slow = {stream: rand.stalls(TRICKLE)}
            yield streaming_frame(rand, between(rand.rng, 2, 4), among[0].states, **slow)
        for error in LLR_ERRORS * 3:
            rand = frames.next()
            yield with_late_fault(streaming_frame(rand, between(rand.rng, 2, 4)), rand, error)
            yield streaming_frame(frames.next(), 2)
        for kind in ResetKind:
            rand, after = frames.take(2)
            lost = streaming_frame(rand, 5, by_states[-1][0].states)
            delay = between(rand.rng, 0, 60)
            yield ResetAfter((lost, streaming_frame(after, 2)), kind, delay, second_part)

        # The limit holds for each part. Once one has failed, so have the rest.
        rand = frames.next()
        frame = streaming_frame(rand, 12)
        yield replace(frame, cycle_limit=3 * frame.least_cycles(frames.build) + 100)
        failing, good = (streaming_frame(each, 3) for each in frames.take(2))
        yield replace(failing, error=Error.TIMEOUT, cycle_limit=failing.least_cycles(frames.build))
        yield good

        # A core that lost a high bit of the length would find these frames whole.
        for bit in range(8, FRAME["length"].width):
            rand = frames.next()
            among = [form for form in by_states[0] if not form.circular]
            code, options = find_blocking(rand, among, CORNERS["the shortest frame"])
            frame = rand.frame(code, replace(options, block=16), stalls=StreamStalls())
            longer = set_field(FRAME, "length", code.k + (1 << bit))(frame, rand)
            yield replace(longer, error=Error.LLR_SHORT)


@pyuvm.test()
class LongStreams(OwnCodes):
    """Parts that overlap as far as they can, and Wi-Fi's longest frame at full scale."""

    rounds = (SHORT, LONG)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if frames.first_round or not (by_states := _by_states(frames)):
            return
        for outputs in sorted({2, frames.build.max_outputs}):
            rand = frames.next()
            among = [form for form in by_states[0] if form.outputs == outputs and not form.circular]
            code, options = find_blocking(rand, among, FULL_OVERLAP)
            llrs = pick(rand.rng, (full_scale_noise(rand, code), None))
            yield rand.frame(code, options, llrs, StreamStalls())

        rand, longest = frames.next(), get_code(_LONGEST_STANDARD)
        information = rand.rng.integers(0, 2, longest.k, dtype=np.uint8)
        llrs = np.where(longest.encode(information), -128, 127).astype(np.int8)
        frame = rand.frame(longest, llrs=llrs, stalls=StreamStalls())
        yield replace(frame, information=information)
