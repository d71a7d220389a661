"""Turns assembly text into instruction words, and a word back into text."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeVar

from udec.errors import UdecError, located
from udec.host import isa
from udec.host.isa import INSTRUCTION, PROGRAM_WORDS, Condition, Count, Opcode
from udec.support.shipped import PROGRAMS
from udec.support.text import file_lines

_LABEL = re.compile(r"\s*([a-z_]\w*)\s*:")
_FOREIGN_COMMENT = re.compile(r"#|//|/\*|--|%")
_WORD = re.compile(r"0x[0-9a-f]{1,8}")
_LINE_END = re.compile(r"\r\n?|\n")  # `splitlines` would also end a comment at a form feed
_Name = TypeVar("_Name", bound=IntEnum)


class Mode(IntEnum):
    """A kind of frame with an entry of its own in a program."""

    TURBO = 0
    LDPC = 1
    ANY_MATRIX = 2
    VITERBI = 3


@dataclass(frozen=True)
class Program:
    """Instruction words from address 0 up, and the version of their encoding.

    A turbo frame starts at address 0, one on the LDPC ring at `ldpc_entry`, any other LDPC
    frame at `any_matrix_entry`, and a convolutional one at `viterbi_entry`. `sources` has a
    `file:line` for each word, if they are known.
    """

    words: tuple[int, ...]
    version: int = isa.ISA_VERSION
    ldpc_entry: int = 0
    any_matrix_entry: int = 0
    viterbi_entry: int = 0
    sources: tuple[str, ...] = field(default=(), compare=False)

    def entry(self, mode: Mode) -> int:
        """Return the address at which a frame of that kind starts."""
        return (0, self.ldpc_entry, self.any_matrix_entry, self.viterbi_entry)[mode]

    def source(self, address: int) -> str:
        """Name the place of an instruction, for a message."""
        known = address < len(self.sources) and self.sources[address]
        return known or f"address {address}"


class Part(NamedTuple):
    """The words of one source, from address 0, and the entries that its `.mode` lines mark."""

    words: tuple[int, ...]
    sources: tuple[str, ...]
    entries: Mapping[Mode, int]


@dataclass
class _Instruction:
    source: str
    opcode: Opcode | None  # None for a `.word`
    loops: tuple[int, ...]  # addresses of the loops around it, outermost first
    operand: int = 0
    target: int = 0
    label: str = ""
    word: int = 0


@dataclass
class _Listing:
    """A program as far as it has been read. A source is a `file:line`."""

    instructions: list[_Instruction] = field(default_factory=list)
    labels: dict[str, int] = field(default_factory=dict)
    loops: tuple[int, ...] = ()
    entries: dict[Mode, int] = field(default_factory=dict)
    source: str = ""
    last_mode_source: str = ""

    def read_line(self, text: str) -> None:
        start = 0
        while label := _LABEL.match(text, start):
            if label[1] in self.labels:
                raise UdecError(f"label '{label[1]}' is defined twice")
            self.labels[label[1]] = len(self.instructions)
            start = label.end()
        if foreign := _FOREIGN_COMMENT.search(text):
            raise UdecError(f"a comment starts with ';', not '{foreign[0]}'")
        words = text[start:].replace(",", " ").split()
        if words == ["end"]:
            self._close_loop()
        elif words[:1] == [".mode"]:
            self._mark_entries(words[1:])
        elif words and len(self.instructions) == PROGRAM_WORDS:
            raise UdecError(f"a program holds at most {PROGRAM_WORDS} instructions")
        elif words[:1] == [".word"]:
            self._add_word(words[1:])
        elif words:
            self._add(words[0], words[1:])

    def finish(self, origin: str) -> Part:
        if self.loops:
            raise UdecError(f"{self.instructions[self.loops[-1]].source}: this loop has no 'end'")
        if not self.instructions:
            raise UdecError(f"{origin}:1: the program is empty")
        if len(self.instructions) in self.entries.values():
            raise UdecError(f"{self.last_mode_source}: no instruction follows this '.mode'")
        last = self.instructions[-1]
        endings = {(Opcode.HALT, 0), (Opcode.JUMP, Condition.ALWAYS), (None, 0)}
        if last.loops or (last.opcode, last.operand) not in endings:
            raise UdecError(f"{last.source}: the program would run past its end; add 'halt'")
        sources = tuple(instruction.source for instruction in self.instructions)
        return Part(tuple(map(self._encode, self.instructions)), sources, self.entries)

    def _mark_entries(self, names: list[str]) -> None:
        if not names:
            raise UdecError("expected '.mode MODE'")
        if self.loops:
            raise UdecError("a frame cannot start inside a loop")
        for name in names:
            mode = _look_up(Mode, name)
            if mode in self.entries:
                raise UdecError(f"mode '{name}' starts twice")
            if mode is Mode.TURBO and self.instructions:
                raise UdecError("turbo frames start at address 0, so put this mode first")
            self.entries[mode] = len(self.instructions)
        self.last_mode_source = self.source

    def _add_word(self, operands: list[str]) -> None:
        number = " ".join(operands)
        if not _WORD.fullmatch(number) or int(number, 16) >> INSTRUCTION.width:
            raise UdecError(f"expected '.word 0xN', of up to {INSTRUCTION.width} bits")
        self.instructions.append(_Instruction(self.source, None, self.loops, word=int(number, 16)))

    def _add(self, name: str, operands: list[str]) -> None:
        if name == "end":
            raise UdecError("'end' takes no operand")
        instruction = _Instruction(self.source, _look_up(Opcode, name), self.loops)
        match instruction.opcode, operands:
            case Opcode.LOOP, [count]:
                if len(self.loops) == isa.LOOP_DEPTH:
                    raise UdecError(f"loops nest at most {isa.LOOP_DEPTH} deep")
                instruction.operand = _look_up(Count, count)
                self.loops += (len(self.instructions),)
            case Opcode.LOOP, _:
                raise UdecError("expected 'loop COUNT'")
            case Opcode.JUMP | Opcode.BREAK, [label]:
                instruction.label = label
            case Opcode.JUMP | Opcode.BREAK, [condition, label]:
                instruction.operand = _look_up(Condition, condition)
                instruction.label = label
            case Opcode.JUMP | Opcode.BREAK, _:
                forms = f"'{name} LABEL' or '{name} CONDITION, LABEL'"
                raise UdecError(f"expected {forms}")
            case Opcode.SWEEP, [check_node]:
                instruction.operand = _look_up(isa.CheckNode, check_node)
            case Opcode.SWEEP, [_, *_]:
                raise UdecError("expected 'sweep' or 'sweep CHECK_NODE'")
            case _, [_, *_]:
                raise UdecError(f"'{name}' takes no operand")
        self.instructions.append(instruction)

    def _close_loop(self) -> None:
        if not self.loops:
            raise UdecError("'end' without 'loop'")
        # The hardware decides one change of flow for each instruction.
        last = self.instructions[-1]
        if last.loops != self.loops or last.opcode in isa.BRANCHES:
            raise UdecError("a loop must end with an instruction of its own; add 'nop'")
        self.instructions[self.loops[-1]].target = len(self.instructions) - 1
        self.loops = self.loops[:-1]

    def _encode(self, instruction: _Instruction) -> int:
        if instruction.opcode is None:
            return instruction.word
        target = self._jump_target(instruction) if instruction.label else instruction.target
        return INSTRUCTION.pack(
            opcode=instruction.opcode, operand=instruction.operand, target=target
        )

    def _jump_target(self, jump: _Instruction) -> int:
        target = self.labels.get(jump.label)
        if target is None:
            raise UdecError(f"{jump.source}: no label '{jump.label}'")
        if target == len(self.instructions):
            raise UdecError(f"{jump.source}: no instruction follows label '{jump.label}'")
        if jump.opcode is Opcode.BREAK:
            if self.instructions[target].loops:
                raise UdecError(f"{jump.source}: a break leaves every loop, so its label must too")
        elif self.instructions[target].loops != jump.loops:
            raise UdecError(f"{jump.source}: a jump may not enter or leave a loop")
        return target


def _look_up(names: type[_Name], name: str) -> _Name:
    if name.upper() not in names.__members__:
        known = ", ".join(names.__members__).lower()
        kind = re.sub(r"\B(?=[A-Z])", " ", names.__name__).lower()
        raise UdecError(f"unknown {kind} '{name}'; choose from {known}")
    return names[name.upper()]


def assemble(text: str, origin: str = "<program>") -> Program:
    """Assemble `text` alone: a mode with no `.mode` line starts at address 0.

    A fault raises `UdecError` as `origin:line: cause`.
    """
    return joined([assemble_part(text, origin)])


def assemble_part(text: str, origin: str) -> Part:
    """Assemble `text`, to be `joined` with others."""
    listing = _Listing()
    for line, source in enumerate(_LINE_END.split(text.removeprefix("\ufeff")), start=1):
        listing.source = f"{origin}:{line}"
        with located(listing.source):
            listing.read_line(source.partition(";")[0].lower())
    return listing.finish(origin)


def disassemble(word: int) -> str:
    """Describe one instruction word, with addresses in place of labels."""
    fields = INSTRUCTION.unpack(word)
    try:
        opcode = Opcode(fields["opcode"])
        if opcode is Opcode.LOOP:
            return f"loop {Count(fields['operand']).name.lower()} (through {fields['target']})"
        if opcode in isa.BRANCHES:
            return f"{opcode.name} {Condition(fields['operand']).name}, {fields['target']}".lower()
        if opcode is Opcode.SWEEP and fields["operand"] and not fields["target"]:
            return f"sweep {isa.CheckNode(fields['operand']).name.lower()}"
    except ValueError:
        pass
    else:
        if word == INSTRUCTION.pack(opcode=opcode):
            return opcode.name.lower()
    return f"illegal {word:#07x}"


def mnemonic(word: int) -> str:
    """Describe a word as `disassemble` does, without the end of a loop."""
    return disassemble(word).partition(" (")[0]


def assemble_modes(turbo: Path, ldpc: Path, any_matrix: Path, viterbi: Path) -> Program:
    """Assemble one program that runs each file on the frames of its kind."""
    paths = zip(Mode, (turbo, ldpc, any_matrix, viterbi), strict=True)
    return joined([_part_for(mode, path, str(path)) for mode, path in paths])


def _part_for(mode: Mode, path: Path, origin: str) -> Part:
    part = assemble_part("\n".join(file_lines(path)), origin)
    return part._replace(entries={mode: part.entries.get(mode, 0)})


def joined(parts: Sequence[Part]) -> Program:
    """Lay parts out one after another. That for turbo frames must be the first."""
    words: list[int] = []
    entries = dict.fromkeys(Mode, 0)
    for part in parts:
        start = len(words)
        if start + len(part.words) > PROGRAM_WORDS:
            place = part.sources[PROGRAM_WORDS - start]
            raise UdecError(f"{place}: the files together exceed {PROGRAM_WORDS} instructions")
        entries |= {mode: start + address for mode, address in part.entries.items()}
        words += [_moved(word, start) for word in part.words]
    _, ldpc, any_matrix, viterbi = entries.values()
    sources = tuple(source for part in parts for source in part.sources)
    return Program(tuple(words), isa.ISA_VERSION, ldpc, any_matrix, viterbi, sources)


def _moved(word: int, by: int) -> int:
    fields = INSTRUCTION.unpack(word)
    has_target = fields["opcode"] in isa.WITH_TARGET
    # Only a `.word` can aim so far that this saturates, and it then still misses the program.
    target = min(fields["target"] + by, INSTRUCTION["target"].mask)
    return INSTRUCTION.replace(word, target=target) if has_target else word


@cache
def resident_program() -> Program:
    """Assemble the program that every ASIP holds from power-up."""
    return joined([resident_part(mode) for mode in Mode])


@cache
def resident_part(mode: Mode) -> Part:
    """Assemble the resident program's part for one kind of frame."""
    name = f"{mode.name.lower()}.asm"
    return _part_for(mode, PROGRAMS / name, f"rtl/programs/{name}")
