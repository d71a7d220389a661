"""Turns assembly text into instruction words, and a word back into text."""

import re
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import TypeVar

from udec.errors import UdecError
from udec.host.isa import (
    INSTRUCTION,
    ISA_VERSION,
    LOOP_DEPTH,
    PROGRAM_WORDS,
    CheckNode,
    Condition,
    Count,
    Opcode,
)
from udec.text import file_lines

_PROGRAMS = Path(__file__).parents[3] / "rtl" / "programs"
_BRANCHES = (Opcode.JUMP, Opcode.BREAK)
_LABEL = re.compile(r"\s*([a-z_]\w*)\s*:")
_Name = TypeVar("_Name", bound=IntEnum)


@dataclass(frozen=True)
class Program:
    """Instruction words from address 0 up, and the version of their encoding.

    A turbo frame starts at address 0, a quasi-cyclic LDPC frame at `ldpc_entry`, an any-matrix
    frame at `any_matrix_entry`, and a convolutional one at `viterbi_entry`.
    """

    words: tuple[int, ...]
    version: int = ISA_VERSION
    ldpc_entry: int = 0
    any_matrix_entry: int = 0
    viterbi_entry: int = 0


class _LineError(Exception):
    def __init__(self, line: int, cause: str) -> None:
        super().__init__(f"{line}: {cause}")


@dataclass
class _Instruction:
    line: int
    opcode: Opcode
    loops: tuple[int, ...]  # addresses of the loops around it, outermost first
    operand: int = 0
    target: int = 0
    label: str = ""


@dataclass
class _Listing:
    """A program as far as it has been read."""

    instructions: list[_Instruction] = field(default_factory=list)
    labels: dict[str, int] = field(default_factory=dict)
    loops: tuple[int, ...] = ()

    def read_line(self, line: int, text: str) -> None:
        while label := _LABEL.match(text):
            if label[1] in self.labels:
                raise _LineError(line, f"label '{label[1]}' is defined twice")
            self.labels[label[1]] = len(self.instructions)
            text = text[label.end() :]
        words = text.replace(",", " ").split()
        if words == ["end"]:
            self._close_loop(line)
        elif words:
            self._add(line, words[0], words[1:])

    def finish(self) -> Program:
        if self.loops:
            raise _LineError(self.instructions[self.loops[-1]].line, "this loop has no 'end'")
        if not self.instructions:
            raise _LineError(1, "the program is empty")
        last = self.instructions[-1]
        endings = {(Opcode.HALT, 0), (Opcode.JUMP, Condition.ALWAYS)}
        if last.loops or (last.opcode, last.operand) not in endings:
            raise _LineError(last.line, "the program would run past its end; add 'halt'")
        return Program(tuple(self._encode(instruction) for instruction in self.instructions))

    def _add(self, line: int, mnemonic: str, operands: list[str]) -> None:
        if len(self.instructions) == PROGRAM_WORDS:
            raise _LineError(line, f"a program holds at most {PROGRAM_WORDS} instructions")
        if mnemonic == "end":
            raise _LineError(line, "'end' takes no operand")
        instruction = _Instruction(line, _look_up(Opcode, mnemonic, line), self.loops)
        match instruction.opcode, operands:
            case Opcode.LOOP, [count]:
                if len(self.loops) == LOOP_DEPTH:
                    raise _LineError(line, f"loops nest at most {LOOP_DEPTH} deep")
                instruction.operand = _look_up(Count, count, line)
                self.loops += (len(self.instructions),)
            case Opcode.LOOP, _:
                raise _LineError(line, "expected 'loop COUNT'")
            case Opcode.JUMP | Opcode.BREAK, [label]:
                instruction.label = label
            case Opcode.JUMP | Opcode.BREAK, [condition, label]:
                instruction.operand = _look_up(Condition, condition, line)
                instruction.label = label
            case Opcode.JUMP | Opcode.BREAK, _:
                forms = f"'{mnemonic} LABEL' or '{mnemonic} CONDITION, LABEL'"
                raise _LineError(line, f"expected {forms}")
            case Opcode.SWEEP, [check_node]:
                instruction.operand = _look_up(CheckNode, check_node, line)
            case Opcode.SWEEP, [_, *_]:
                raise _LineError(line, "expected 'sweep' or 'sweep CHECK_NODE'")
            case _, [_, *_]:
                raise _LineError(line, f"'{mnemonic}' takes no operand")
        self.instructions.append(instruction)

    def _close_loop(self, line: int) -> None:
        if not self.loops:
            raise _LineError(line, "'end' without 'loop'")
        # The hardware decides one change of flow for each instruction.
        last = self.instructions[-1]
        if last.loops != self.loops or last.opcode in _BRANCHES:
            raise _LineError(line, "a loop must end with an instruction of its own; add 'nop'")
        self.instructions[self.loops[-1]].target = len(self.instructions) - 1
        self.loops = self.loops[:-1]

    def _encode(self, instruction: _Instruction) -> int:
        target = self._jump_target(instruction) if instruction.label else instruction.target
        return INSTRUCTION.pack(
            opcode=instruction.opcode, operand=instruction.operand, target=target
        )

    def _jump_target(self, jump: _Instruction) -> int:
        target = self.labels.get(jump.label)
        if target is None:
            raise _LineError(jump.line, f"no label '{jump.label}'")
        if target == len(self.instructions):
            raise _LineError(jump.line, f"no instruction follows label '{jump.label}'")
        if jump.opcode is Opcode.BREAK:
            if self.instructions[target].loops:
                raise _LineError(jump.line, "a break leaves every loop, so its label must too")
        elif self.instructions[target].loops != jump.loops:
            raise _LineError(jump.line, "a jump may not enter or leave a loop")
        return target


def _look_up(names: type[_Name], name: str, line: int) -> _Name:
    if name.upper() not in names.__members__:
        known = ", ".join(names.__members__).lower()
        kind = re.sub(r"\B(?=[A-Z])", " ", names.__name__).lower()
        raise _LineError(line, f"unknown {kind} '{name}'; choose from {known}")
    return names[name.upper()]


def assemble(text: str, origin: str = "<program>") -> Program:
    """Assemble `text`. A fault raises `UdecError` as `origin:line: cause`."""
    listing = _Listing()
    try:
        for line, source in enumerate(text.removeprefix("\ufeff").splitlines(), start=1):
            listing.read_line(line, source.partition(";")[0].lower())
        return listing.finish()
    except _LineError as error:
        raise UdecError(f"{origin}:{error}") from None


def disassemble(word: int) -> str:
    """Describe one instruction word, with addresses in place of labels."""
    fields = INSTRUCTION.unpack(word)
    try:
        opcode = Opcode(fields["opcode"])
        if opcode is Opcode.LOOP:
            return f"loop {Count(fields['operand']).name.lower()} (through {fields['target']})"
        if opcode in _BRANCHES:
            return f"{opcode.name} {Condition(fields['operand']).name}, {fields['target']}".lower()
        if opcode is Opcode.SWEEP and fields["operand"] and not fields["target"]:
            return f"sweep {CheckNode(fields['operand']).name.lower()}"
    except ValueError:
        pass
    else:
        if word == INSTRUCTION.pack(opcode=opcode):
            return opcode.name.lower()
    return f"illegal {word:#07x}"


def assemble_modes(turbo: Path, ldpc: Path, any_matrix: Path, viterbi: Path) -> Program:
    """Assemble one program that runs each file on the frames of its kind."""
    words: list[int] = []
    entries = []
    for path in (turbo, ldpc, any_matrix, viterbi):
        entries.append(len(words))
        part = assemble("\n".join(file_lines(path)), str(path))
        if len(words) + len(part.words) > PROGRAM_WORDS:
            raise UdecError(f"with {path}, the files together exceed {PROGRAM_WORDS} instructions")
        words += [_moved(word, entries[-1]) for word in part.words]
    return Program(tuple(words), ISA_VERSION, *entries[1:])


def _moved(word: int, by: int) -> int:
    fields = INSTRUCTION.unpack(word)
    has_target = fields["opcode"] in (Opcode.LOOP, *_BRANCHES)
    return INSTRUCTION.replace(word, target=fields["target"] + by) if has_target else word


@cache
def resident_program() -> Program:
    """Assemble the program that every ASIP holds from power-up."""
    if not _PROGRAMS.is_dir():
        raise UdecError("the resident program's source is not installed; use a checkout of UDec")
    names = ("turbo", "ldpc", "any_matrix", "viterbi")
    return assemble_modes(*(_PROGRAMS / f"{name}.asm" for name in names))
