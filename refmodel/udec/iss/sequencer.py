"""Fetches an ASIP's instructions, and carries out those that steer the flow."""

from collections.abc import Hashable, Iterator
from functools import lru_cache
from typing import NamedTuple

from udec.host.assembler import Mode, mnemonic
from udec.host.isa import BRANCHES, INSTRUCTION, LOOP_DEPTH, CheckNode, Condition, Count, Opcode
from udec.host.linker import COUNTS, OPCODES
from udec.iss.faults import Fault, RuleError, require
from udec.iss.unit import Unit
from udec.options import StopRule

# A program that goes back for another verdict may halt at any time. This is four times the most
# iterations that a frame can ask for.
_MOST_RETRIES = 1024
_ADDRESSES = 1 << INSTRUCTION["target"].width
_FLOW = {Opcode.LOOP, Opcode.HALT, *BRANCHES}


class _Instruction(NamedTuple):
    opcode: int
    operand: int
    target: int
    objection: str = ""


class Sequencer:
    """Runs the program on one unit."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        self._loops: list[list[int]] = []  # first, last, passes left; the innermost is last
        self._seen: set[Hashable] = set()
        self._has_judged = False
        self._retries = 0

    def run(self) -> Iterator[int]:
        """Run until `halt`. Yield the opcode of each barrier, and go on past it when resumed."""
        unit, frame, loops = self.unit, self.unit.frame, self._loops
        program, barriers = _decoded(frame.program.words, unit.mode), unit.barriers()
        actions = {Opcode.TALLY: unit.tally, Opcode.JUDGE: self._judge, **unit.actions}
        # A long trace shares these pairs, and so takes an eighth of the memory.
        issues = [(unit.asip, at) for at in range(_ADDRESSES)]
        address: int | None = frame.program.entry(unit.mode)
        while address is not None:
            opcode, unit.operand, target, objection = program[address]
            unit.address = address
            unit.clock += 1
            if frame.issues is not None:
                frame.issues.append(issues[address])
            if objection:
                raise RuleError(objection)
            if unit.clock > frame.cycle_limit:
                raise RuleError(f"no `halt` in {frame.cycle_limit} instructions", Fault.TIMEOUT)
            at_end = bool(loops) and loops[-1][1] == address
            if opcode in _FLOW:
                address = self._steer(opcode, target, at_end)
                continue
            if opcode in barriers:
                unit.arrive()
                yield opcode
            if (action := actions.get(opcode)) and action():
                continue
            address = self._end_pass() if at_end else address + 1

    def _judge(self) -> None:
        self._has_judged = self.unit.frame.settings.stop is not StopRule.NONE
        self.unit.judge()

    def _end_pass(self) -> int:
        loop = self._loops[-1]
        loop[2] -= 1
        return loop[0] if loop[2] else self._loops.pop()[1] + 1

    def _steer(self, opcode: int, target: int, at_end: bool) -> int | None:
        unit = self.unit
        if opcode == Opcode.HALT:
            unit.halt()
            return None
        require(not at_end, "a loop must end with an instruction of its own")
        if opcode == Opcode.LOOP:
            require(len(self._loops) < LOOP_DEPTH, f"loops nest at most {LOOP_DEPTH} deep")
            name = Count(unit.operand)
            passes = unit.count(name) if name else unit.frame.settings.iterations
            if passes:
                self._loops.append([unit.address + 1, target, passes])
                return unit.address + 1
            target = (target + 1) % _ADDRESSES
        elif not unit.holds(unit.operand):
            return unit.address + 1
        elif opcode == Opcode.BREAK:
            self._loops.clear()
        if target <= unit.address:
            self._go_back()
        return target

    def _go_back(self) -> None:
        """Loops are finite, so a program that never halts comes here again in the same state."""
        unit = self.unit
        if self._has_judged:
            self._has_judged = False
            self._seen.clear()
            self._retries += 1
            if self._retries > _MOST_RETRIES:
                cause = f"still no `halt` after going back for {_MOST_RETRIES} verdicts"
                raise RuleError(cause, Fault.TIMEOUT)
        loops = tuple(map(tuple, self._loops))
        state = (unit.address, loops, unit.iterations, unit.passed, unit.position())
        if state in self._seen:
            raise RuleError("the program comes back here for ever", Fault.TIMEOUT)
        self._seen.add(state)


@lru_cache(maxsize=32)
def _decoded(words: tuple[int, ...], mode: Mode) -> list[_Instruction]:
    beyond = _Instruction(0, 0, 0, "the program has run past its end")
    return [_decode(word, mode) for word in words] + [beyond] * (_ADDRESSES - len(words))


def _decode(word: int, mode: Mode) -> _Instruction:
    fields = INSTRUCTION.unpack(word)
    opcode, operand, target = fields["opcode"], fields["operand"], fields["target"]
    if opcode == Opcode.LOOP:
        legal = operand in COUNTS[mode]
    elif opcode in BRANCHES:
        legal = operand <= max(Condition)
    else:
        most = max(CheckNode) if opcode == Opcode.SWEEP else 0
        legal = opcode in OPCODES[mode] and operand <= most and not target
    objection = f"`{mnemonic(word)}` is no instruction of mode {mode.name.lower()}"
    return _Instruction(opcode, operand, target, "" if legal else objection)
