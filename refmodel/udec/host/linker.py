"""Makes a whole program of sources that cover only some kinds of frame."""

from collections.abc import Mapping, Sequence, Set
from enum import IntEnum

from udec.errors import UdecError
from udec.host import isa
from udec.host.assembler import Mode, Part, Program, joined, mnemonic, resident_part
from udec.host.isa import INSTRUCTION, PROGRAM_WORDS, Opcode

OPCODES: Mapping[Mode, Set[IntEnum]] = {
    Mode.TURBO: isa.TURBO_OPCODES,
    Mode.LDPC: isa.LDPC_OPCODES,
    Mode.ANY_MATRIX: isa.ANY_MATRIX_OPCODES,
    Mode.VITERBI: isa.VITERBI_OPCODES,
}
COUNTS: Mapping[Mode, Set[IntEnum]] = {
    Mode.TURBO: isa.TURBO_COUNTS,
    Mode.LDPC: isa.LDPC_COUNTS,
    Mode.ANY_MATRIX: isa.ANY_MATRIX_COUNTS,
    Mode.VITERBI: isa.VITERBI_COUNTS,
}


def link(parts: Sequence[Part], *, only: bool = False) -> Program:
    """Join parts, with the resident program for the other modes.

    With `only`, those modes get a bare `halt` instead, so their frames end with `PROGRAM`.
    """
    own = [part if part.entries else part._replace(entries={_mode_of(part): 0}) for part in parts]
    starts: dict[Mode, str] = {}
    for part in own:
        for mode, address in part.entries.items():
            if mode in starts:
                raise UdecError(
                    f"{part.sources[address]}: mode {mode.name.lower()} already starts "
                    f"at {starts[mode]}"
                )
            starts[mode] = part.sources[address]

    others = [mode for mode in Mode if mode not in starts]
    if only and others:
        halt = INSTRUCTION.pack(opcode=Opcode.HALT)
        rest = [Part((halt,), ("a mode that was left out",), dict.fromkeys(others, 0))]
    else:
        rest = [resident_part(mode) for mode in others]
    sources = [source for part in own for source in part.sources]
    room = PROGRAM_WORDS - sum(len(part.words) for part in rest)
    if len(sources) > room:
        beside = " beside the resident program's other modes; `udec asm --only` leaves those out"
        raise UdecError(
            f"{sources[room]}: only {room} of these {len(sources)} instructions fit"
            + (beside if others and not only else "")
        )
    return joined(sorted([*own, *rest], key=lambda part: min(part.entries)))


def _mode_of(part: Part) -> Mode:
    """Find the mode of a source that names none, from its instructions."""
    modes = set(Mode)
    for word, source in zip(part.words, part.sources, strict=True):
        fitting = {mode for mode in modes if _belongs(word, mode)}
        if not fitting:
            names = " or ".join(mode.name.lower() for mode in sorted(modes))
            cause = f"'{mnemonic(word)}' has no place in a program for mode {names}"
            raise UdecError(f"{source}: {cause}")
        modes = fitting
    # Viterbi's instructions are all turbo's too, but with only those no turbo frame can iterate.
    if modes == {Mode.TURBO, Mode.VITERBI}:
        return Mode.VITERBI
    if len(modes) > 1:
        raise UdecError(
            f"{part.sources[0]}: cannot tell which frames this program is for; "
            "begin it with a line such as '.mode turbo'"
        )
    return modes.pop()


def _belongs(word: int, mode: Mode) -> bool:
    fields = INSTRUCTION.unpack(word)
    if fields["opcode"] == Opcode.LOOP:
        return fields["operand"] in COUNTS[mode]
    return fields["opcode"] in OPCODES[mode]
