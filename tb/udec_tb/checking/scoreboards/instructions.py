"""Checks that a frame ran the program that it had to. Programs may differ in speed alone."""

import numpy as np
from pyuvm import uvm_scoreboard

from udec.host.isa import INSTRUCTION, Opcode
from udec_tb.base.mismatch import Mismatch
from udec_tb.checking.observation import Observation

_ADDRESSES = 1 << INSTRUCTION["target"].width


class InstructionScoreboard(uvm_scoreboard):
    """Compares ASIP 0's entry, and its opcode and operand at each address that it came to."""

    def judge(self, seen: Observation) -> Mismatch | None:
        """Return the first difference. An illegal instruction has no opcode, and is an error."""
        frame, issues = seen.frame, seen.issues
        seen.config.outcome.other += len(issues)
        words = np.zeros(_ADDRESSES, np.int64)
        words[: len(frame.running_program.words)] = frame.running_program.words
        wrong = np.zeros(len(issues), bool)
        for name in ("opcode", "operand"):
            field = INSTRUCTION[name]
            wrong |= issues[name] != 1 << ((words[issues["pc"]] & field.mask) >> field.lsb)
        wrong &= issues["opcode"] != 0
        wrong[:1] |= issues["pc"][:1] != frame.entry
        for issue in issues[wrong][:1]:
            pc, opcode = int(issue["pc"]), int(issue["opcode"]).bit_length() - 1
            name = Opcode(opcode).name.lower() if opcode > 0 else "an illegal word"
            details = {
                "program": "a loaded one" if frame.program else "the resident one",
                "expected": frame.instruction_at(frame.entry if issue == issues[0] else pc),
                "seen": f"`{name}` at address {pc}",
            }
            return Mismatch("an instruction of another program", int(issue["cycle"]), details)
        return None
