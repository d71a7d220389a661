"""The faults that the resident programs can have. They are planted in the assembled words."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from udec.host import disassemble
from udec.host.assembler import Mode
from udec.host.isa import INSTRUCTION, WITH_TARGET, Condition, Opcode
from udec.host.linker import COUNTS, OPCODES
from udec_sim.signoff.mutate.fault import Fault, Site

PROGRAM_PACKAGE = "generated/udec_program_pkg.sv"

_WORD = re.compile(rf"{INSTRUCTION.width}'h([0-9a-f]+)")
_PROGRAMS = {f"programs/{mode.name.lower()}.asm": mode for mode in Mode}


def program_sites(rtl: Path, sources: Mapping[str, str]) -> Iterator[Site]:
    """Yield a site for each instruction. A mistaken one is still legal in its kind of frame."""
    lines = [(file, *line) for file in _PROGRAMS for line in _instructions(rtl / file)]
    literals = reversed(list(_WORD.finditer(sources[PROGRAM_PACKAGE])))
    for (file, line, source), literal in zip(lines, literals, strict=True):
        word = int(literal[1], 16)
        yield [
            Fault(
                *(PROGRAM_PACKAGE, *literal.span(), file, line, source),
                change=f"`{disassemble(word)}` becomes `{disassemble(other)}`",
                replacement=f"{INSTRUCTION.width}'h{other:05x}",
            )
            for other in sorted(set(_mistakes(word, _PROGRAMS[file])) - {word})
        ]


def _instructions(path: Path) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(path.read_text(encoding="utf-8").splitlines(), start=1):
        code = line.partition(";")[0]
        if code.rpartition(":")[2].strip() not in ("", "end"):
            yield number, " ".join(code.split())


def _mistakes(word: int, mode: Mode) -> Iterator[int]:
    fields = INSTRUCTION.unpack(word)
    if fields["opcode"] not in WITH_TARGET:
        yield from (INSTRUCTION.pack(opcode=opcode) for opcode in OPCODES[mode] - WITH_TARGET)
        return
    yield INSTRUCTION.pack(opcode=Opcode.NOP)
    operands = COUNTS[mode] if fields["opcode"] == Opcode.LOOP else Condition
    yield from (INSTRUCTION.replace(word, operand=operand) for operand in operands)
    yield from (INSTRUCTION.replace(word, target=fields["target"] + by) for by in (-1, 1))
