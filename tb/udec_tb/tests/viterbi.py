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
from udec_tb.sequences.programs import FailingProgram, UnderProgram, WithinLimit
from udec_tb.sequences.resets import ResetAfter
from udec_tb.sequences.streaming import (
    TRICKLE,
    between_parts,
    streaming_frame,
    with_late_fault,
)
from udec_tb.stimulus.block_corners import CORNERS, FULL_OVERLAP, find_blocking
from udec_tb.stimulus.convolutions import Form, forms
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import LONG, SHORT, FrameMaker
from udec_tb.stimulus.patterns import EXTREMES, full_scale_noise
from udec_tb.stimulus.programs import halting_viterbi
from udec_tb.stimulus.spoilers import set_field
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
            dice = frames.next()
            yield dice.frame(*find_blocking(dice, [form]), stalls=StreamStalls())

        for among, pattern in frames.sample(list(product(_by_states(frames), EXTREMES)), turn=3):
            dice = frames.next()
            code, options = find_blocking(dice, among)
            yield dice.frame(code, replace(options, input_shift=0), pattern(dice, code))

        for among, long_gaps in frames.sample(list(product(_by_states(frames), (False, True)))):
            dice = frames.next()
            frame = dice.frame(*find_blocking(dice, among))
            yield UnderProgram(replace(frame, program=halting_viterbi(dice, long_gaps=long_gaps)))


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
                dice = frames.next()
                # The longest register is followed by the most erasures.
                full = [f for f in among if f.constraint_length == among[-1].constraint_length]
                blocking = find_blocking(dice, full if "longest" in name else among, corner)
                yield dice.frame(*blocking, stalls=StreamStalls())


@pyuvm.test()
class Streaming(OwnCodes):
    """Frames in several parts: stalls, late faults, a reset, a new program, the cycle limit."""

    rounds = (SHORT, SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        if not (by_states := _by_states(frames)):
            return
        for event in frames.sample(PART_EVENTS, turn=3):
            dice = frames.next()
            yield between_parts(dice, frames.next().frame(), event)
        if frames.first_round:
            return

        for among, stream in product(by_states, ("llrs", "bits", "status")):
            dice = frames.next()
            slow = {stream: dice.stalls(TRICKLE)}
            yield streaming_frame(dice, between(dice.rng, 2, 4), among[0].states, **slow)
        for error in LLR_ERRORS * 3:
            dice = frames.next()
            yield with_late_fault(streaming_frame(dice, between(dice.rng, 2, 4)), dice, error)
            yield streaming_frame(frames.next(), 2)
        for kind in ResetKind:
            dice, after = frames.take(2)
            lost = streaming_frame(dice, 5, by_states[-1][0].states)
            delay = between(dice.rng, 0, 60)
            yield ResetAfter(lost, streaming_frame(after, 2), kind, delay, parts=2)

        # The limit holds for each part. Once one has failed, so have the rest.
        dice = frames.next()
        frame = streaming_frame(dice, 12)
        yield WithinLimit(frame, 3 * frame.least_cycles(frames.build) + 100)
        failing, good = (streaming_frame(each, 3) for each in frames.take(2))
        yield FailingProgram(failing, good, Error.TIMEOUT, None, failing.least_cycles(frames.build))

        # A core that lost a high bit of the length would find these frames whole.
        for bit in range(8, FRAME["length"].width):
            dice = frames.next()
            among = [form for form in by_states[0] if not form.circular]
            code, options = find_blocking(dice, among, CORNERS["the shortest frame"])
            frame = dice.frame(code, replace(options, block=16), stalls=StreamStalls())
            longer = set_field(FRAME, "length", code.k + (1 << bit))(frame, dice)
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
            dice = frames.next()
            among = [form for form in by_states[0] if form.outputs == outputs and not form.circular]
            code, options = find_blocking(dice, among, FULL_OVERLAP)
            llrs = pick(dice.rng, (full_scale_noise(dice, code), None))
            yield dice.frame(code, options, llrs, StreamStalls())

        dice, longest = frames.next(), get_code(_LONGEST_STANDARD)
        information = dice.rng.integers(0, 2, longest.k, dtype=np.uint8)
        llrs = np.where(longest.encode(information), -128, 127).astype(np.int8)
        frame = dice.frame(longest, llrs=llrs, stalls=StreamStalls())
        yield replace(frame, information=information)
