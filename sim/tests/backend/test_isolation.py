"""Whatever is wrong with a frame, what leaves does not depend on the LLRs of those before it."""

from dataclasses import replace

import numpy as np
import pytest

from udec.host import Error, program_writes, resident_program
from udec.host.isa import INSTRUCTION, Opcode
from udec.host.registers import Register
from udec.options import StopRule
from udec_sim.backend.harness import Request, run_frames
from udec_tb.base.randomness import between, pick
from udec_tb.base.settings import RunSettings
from udec_tb.stimulus.maker import SHORT, FrameMaker
from udec_tb.stimulus.modes import mode_of

FRAMES = 40


def with_a_flipped_bit(packet, first, rng):
    words = list(packet)
    words[between(rng, first, len(words) - 1)] ^= 1 << int(rng.choice([*range(4), *range(16, 24)]))
    return words


def spoilt(rand):
    """Flip a bit or two of the control packet, or of the table's entries."""
    code, rng = rand.code(), rand.rng
    frame = rand.frame(
        code, rand.random_options(code, **{"soft": True} if mode_of(code).iterates else {})
    )
    for _ in range(between(rng, 1, 2)):
        if frame.after:
            frame = replace(frame, after=(with_a_flipped_bit(*frame.after, 1, rng),))
        elif frame.before:
            frame = replace(frame, before=(with_a_flipped_bit(*frame.before, 4, rng),))
        else:
            frame = replace(frame, control=with_a_flipped_bit(frame.control, 2, rng))
    return Request(frame.packets, frame.llrs.tobytes())


def with_gaps(rng):
    """Return the resident program, with a few of its instructions left out."""
    program = resident_program()
    words = list(program.words)
    for _ in range(4):
        words[between(rng, 0, len(words) - 1)] = INSTRUCTION.pack(opcode=Opcode.NOP)
    return replace(program, words=tuple(words))


@pytest.mark.long
@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("build", ["default", "small"])
def test_a_spoilt_frame_shows_nothing_of_the_two_before_it(build, seed):
    maker, rng = FrameMaker("", RunSettings(build, seed)), np.random.default_rng(seed)
    maker.begin(SHORT, first=False)
    writes = [*program_writes(with_gaps(rng) if seed % 2 else None), (Register.CYCLE_LIMIT, 3000)]
    histories = [], []
    for rand in maker.take(FRAMES):
        for _ in range(2):
            # With no stop rule, the two histories take the same cycles.
            code = pick(rng, pick(rng, maker.iterating))
            earlier = rand.frame(code, rand.options(code, stop=StopRule.NONE, iterations=1))
            for history in histories:
                history.append(Request(earlier.packets, rng.bytes(len(earlier.llrs))))
        last = spoilt(rand)
        for history in histories:
            history.append(last)

    one, other = (run_frames(history, maker.build, writes=writes) for history in histories)
    assert one[::3] != other[::3]
    assert Error.NONE in {reply.status.error for reply in one[2::3]}
    assert one[2::3] == other[2::3]
