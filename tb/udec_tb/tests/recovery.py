"""Bad input, bad programs and resets: an error, never a hang, and the next good frame is intact."""

from dataclasses import replace

import pyuvm

from udec.codes import Code, LdpcCode, TurboCode
from udec.host import Error, Program, assemble, resident_program
from udec.host.isa import INSTRUCTION, Opcode
from udec.options import StopRule
from udec_tb.agents.reset import ResetKind
from udec_tb.base.randomness import between
from udec_tb.core.test import CoreTest, Stimulus
from udec_tb.sequences.programs import FailingProgram, unchecked_frame
from udec_tb.sequences.resets import Phase, ResetInMidFrame
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.maker import MEDIUM, SHORT, FrameMaker, Round

_ILLEGAL = 0

_FINISH = "loop beats / beat / end / nop"
_GATHER = f"layer / loop rounds / gather / {_FINISH} / end / nop"
_SCATTER = f"loop rounds / scatter / {_FINISH} / end / nop"
_DECIDE = f"decide / {_FINISH}"
_MISUSES: dict[type[Code], list[str]] = {
    TurboCode: [
        "forward / halt",
        "open / open",
        "turn",
        "open / turn",
        "layer",
        "loop beats / nop / end",
    ],
    LdpcCode: [
        *("halt", "open", "wait", "loop windows / nop / end", "judge", "tally"),
        *("layer / layer", "decide / decide", "decide / layer", "layer / decide / gather"),
        f"{_GATHER} / decide / scatter",
        f"{_GATHER} / {_GATHER} / scatter",
        f"loop layers / {_GATHER} / end / layer",
        f"loop layers / {_GATHER} / end / tally",
        f"loop slots / {_DECIDE} / end / decide",
        f"loop slots / {_DECIDE} / end / loop layers / {_GATHER} / {_SCATTER} / end / tally / halt",
    ],
}
"""Programs whose last instruction is out of turn, with / for a new line."""


@pyuvm.test()
class BadInput(CoreTest):
    """Each fault of a control or LLR packet gets its own error code."""

    rounds = (Round(most_turbo_bits=96, most_ldpc_llrs=576, most_iterations=1), SHORT)

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        for faults in input_faults(frames):
            for fault in frames.sample(faults, turn=frames.settings.seed):
                yield fault.frame(frames.next())
                yield frames.next().frame()


@pyuvm.test()
class BadPrograms(CoreTest):
    """Illegal instructions, programs that never end, and a cycle limit that is too low."""

    @staticmethod
    def stimulus(frames: FrameMaker) -> Stimulus:
        halt = INSTRUCTION.pack(opcode=Opcode.HALT)
        resident = resident_program()
        faulty = [
            replace(resident, words=tuple(_ILLEGAL if w == halt else w for w in resident.words)),
            Program((_ILLEGAL,)),
            Program((INSTRUCTION.pack(opcode=Opcode.NOP),)),
        ]
        for program in frames.sample(faulty, turn=frames.settings.seed):
            failing, good = (dice.frame() for dice in frames.take(2))
            yield FailingProgram(failing, good, Error.PROGRAM, program)

        kinds = {type(code) for code in frames.codes}
        misuses = [(kind, text) for kind in _MISUSES if kind in kinds for text in _MISUSES[kind]]
        for kind, text in frames.sample(misuses, turn=-frames.settings.seed):
            dice = frames.next()
            # `judge` is out of turn only with the parity stop, which `auto` gives an LDPC frame.
            code = dice.code(kind)
            failing = dice.frame(code, dice.options(code, stop=StopRule.AUTO))
            good = frames.next().frame()
            # Were the misuse let through, the error would be TIMEOUT.
            program = assemble(text.replace("/", "\n") + "\nagain: jump again")
            limit = failing.most_cycles(frames.build)
            yield FailingProgram(failing, good, Error.PROGRAM, program, limit)

        for endless in (False, True):
            dice = frames.next()
            failing, good = dice.frame(), frames.next().frame()
            idling = "wait" if isinstance(failing.code, TurboCode) else "nop"
            too_slow = assemble(f"again: {idling}\njump again") if endless else None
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
                first = unchecked_frame(dice)
                length = first.least_cycles(frames.build) if phase is Phase.DECODING else 12
                lost, after = map(unchecked_frame, frames.take(2))
                delay = int(dice.rng.integers(length))
                yield ResetInMidFrame((first, lost, after), kind, phase, delay)
