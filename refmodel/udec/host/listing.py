"""Turns a whole program back into source that assembles to the same words."""

from collections.abc import Iterator
from contextlib import suppress

from udec.errors import UdecError
from udec.host.assembler import Mode, Program, assemble, disassemble, mnemonic
from udec.host.isa import BRANCHES, INSTRUCTION, Condition, Opcode
from udec.support.text import printable

_MARGIN = 8
_COMMENT_COLUMN = 40


def as_source(program: Program) -> str:
    """Return assembly text. A program that no mnemonics can give is written with `.word`."""
    for mode in Mode:
        if (entry := program.entry(mode)) >= len(program.words) > 0:
            raise UdecError(f"no source starts {mode.name.lower()} frames at {entry}, past its end")
    text = "".join(_with_mnemonics(program))
    with suppress(UdecError):
        if assemble(text) == program:
            return text
    return "".join(
        _modes_at(program, address)
        + _line("", f".word {word:#07x}", f"{address:3}  {disassemble(word)}")
        for address, word in enumerate(program.words)
    )


def _with_mnemonics(program: Program) -> Iterator[str]:
    unpacked = [INSTRUCTION.unpack(word) for word in program.words]
    targets = {fields["target"] for fields in unpacked if fields["opcode"] in BRANCHES}
    loop_ends: list[int] = []
    for address, (word, fields) in enumerate(zip(program.words, unpacked, strict=True)):
        text = mnemonic(word)
        if fields["opcode"] in BRANCHES:
            always = fields["operand"] == Condition.ALWAYS
            head = text.split()[0] if always else text.rpartition(" ")[0]
            text = f"{head} at{fields['target']}"
        source = printable(" ".join(program.sources[address].split())) if program.sources else ""
        yield _modes_at(program, address)
        yield _line(
            f"at{address}:" if address in targets else "",
            "  " * len(loop_ends) + text,
            f"{address:3}  {word:05x}  {source}",
        )
        if fields["opcode"] == Opcode.LOOP:
            loop_ends.append(fields["target"])
        while loop_ends and loop_ends[-1] == address:
            loop_ends.pop()
            yield f"{'':{_MARGIN}}{'  ' * len(loop_ends)}end\n"


def _modes_at(program: Program, address: int) -> str:
    names = [mode.name.lower() for mode in Mode if program.entry(mode) == address]
    gap = "\n" if address else ""
    return f"{gap}.mode {', '.join(names)}\n" if names else ""


def _line(label: str, text: str, comment: str) -> str:
    return f"{label:{_MARGIN}}{text:{_COMMENT_COLUMN - _MARGIN}}; {comment}".rstrip() + "\n"
