"""Programs that break a rule, and legal ones that go where the resident program does not."""

from dataclasses import replace
from typing import Any

import numpy as np

from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode, TurboCode
from udec.host import Error, Program, assemble, resident_program
from udec.host.isa import (
    INSTRUCTION,
    LOOP_DEPTH,
    PROGRAM_WORDS,
    CheckNode,
    Condition,
    Count,
    Opcode,
)
from udec.options import Schedule, StopRule, stop_rule
from udec.support import shipped
from udec_tb.base.randomness import between, pick
from udec_tb.stimulus.codes import class_of
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Dice, most_asips

SOURCES = shipped.PROGRAMS

# In these texts, / stands for a new line.
_FINISH = "loop beats / beat / end / nop"
_GATHER = f"layer / loop rounds / gather / {_FINISH} / end / nop"
_SCATTER = f"loop rounds / scatter / {_FINISH} / end / nop"
_DECIDE = f"decide / {_FINISH}"
_BACKWARD = "open / loop backward / backward / end"
_PASS = f"loop windows / {_BACKWARD} / turn / loop forward / forward / end / nop / end"
_ITERATION = f"loop decoders / {_PASS} / exchange / switch / end"
_INJECT = f"inject / {_FINISH}"
_SWEEP = f"sweep / {_FINISH}"
_SELECT = "open / loop forward / forward / end"

MISUSES: dict[type[Code], list[str]] = {
    TurboCode: [
        *("forward / halt", "open / open", "turn", "open / turn"),
        f"{_BACKWARD} / turn / {_BACKWARD} / turn",
        *("layer", "inject", "loop beats / nop / end"),
    ],
    LdpcCode: [
        *("halt", "open", "sweep", "wait", "loop windows / nop / end", "judge", "tally"),
        *("layer / layer", "decide / decide", "decide / layer", "layer / decide / gather"),
        "layer / loop rounds / gather / end / layer",
        f"{_GATHER} / decide / scatter",
        f"{_GATHER} / {_GATHER} / scatter",
        f"loop layers / {_GATHER} / end / layer",
        f"loop layers / {_GATHER} / end / tally",
        f"loop slots / {_DECIDE} / end / decide",
        "loop slots / loop beats / beat / end / decide / end / halt",
        f"loop slots / {_DECIDE} / end / loop layers / {_GATHER} / {_SCATTER} / end / tally / halt",
    ],
    SparseCode: [
        *("halt", "open", "layer", "loop layers / nop / end", "sweep", "gather", "decide"),
        *("inject / sweep", "inject / decide", f"{_INJECT} / inject", f"{_INJECT} / judge"),
        *(f"{_INJECT} / {text}" for text in ("tally", "decide / halt", f"{_DECIDE} / decide")),
        *(f"{_INJECT} / sweep / {text}" for text in ("judge", "tally", "decide")),
        *(f"{_INJECT} / {_SWEEP} / {text}" for text in ("sweep", "gather")),
        f"{_INJECT} / gather / {_FINISH} / tally",
        f"{_INJECT} / {_DECIDE} / {_SWEEP} / tally / halt",
    ],
    ConvolutionalCode: [
        *("halt", "turn", "open / open", "open / turn", "wait", "judge", "both"),
        "loop windows / nop / end",
        *(f"{_SELECT} / {text}" for text in ("halt", "turn / turn", "turn / halt")),
    ],
}
"""Programs whose last instruction is out of turn."""

# The resident source, the counts that start at zero, and what then does nothing.
_OF_KIND: dict[type[Code], tuple[str, tuple[str, ...], tuple[str, ...]]] = {
    TurboCode: ("turbo.asm", ("backward", "forward", "both"), ("backward", "forward", "both")),
    LdpcCode: ("ldpc.asm", ("rounds", "beats", "passes"), ("gather", "scatter", "beat")),
    SparseCode: ("any_matrix.asm", ("beats",), ("beat",)),
    ConvolutionalCode: ("viterbi.asm", ("backward", "forward"), ("backward", "forward")),
}
_ENTRIES = {
    LdpcCode: "ldpc_entry",
    SparseCode: "any_matrix_entry",
    ConvolutionalCode: "viterbi_entry",
}


def _assembled(text: str) -> Program:
    return assemble(text.replace("/", "\n"))


def misuse(text: str) -> Program:
    """Assemble one of `MISUSES`. Were its fault let through, the error would be TIMEOUT."""
    return _assembled(f"{text} / again: jump again")


def malformed_programs() -> list[Program]:
    """Return programs that no assembler would make, each of which faults in any kind of frame."""

    def word(opcode: int, operand: int = 0, target: int = 0) -> int:
        return INSTRUCTION.pack(opcode=opcode, operand=operand, target=target)

    def then_endless(*words: int) -> Program:
        return Program((*words, word(Opcode.JUMP, target=len(words))))

    resident, nop, deepest = resident_program(), word(Opcode.NOP), 2 * LOOP_DEPTH + 1
    return [
        replace(resident, words=tuple(0 if w == word(Opcode.HALT) else w for w in resident.words)),
        Program((nop,)),
        *(then_endless(word(opcode)) for opcode in (0, max(Opcode) + 1, Opcode.NOP | 32)),
        then_endless(word(Opcode.NOP, operand=8)),
        then_endless(word(Opcode.NOP, target=128)),
        then_endless(word(Opcode.JUMP, target=PROGRAM_WORDS + 1)),
        then_endless(word(Opcode.JUMP, max(Condition) + 1, target=1)),
        then_endless(word(Opcode.LOOP, max(Count) + 1, target=1), nop),
        then_endless(word(Opcode.LOOP, target=1), word(Opcode.JUMP, Condition.PASSED)),
        then_endless(word(Opcode.LOOP, target=1), word(Opcode.LOOP, target=2), nop),
        then_endless(
            *(word(Opcode.LOOP, target=deepest - depth) for depth in range(LOOP_DEPTH + 1)),
            *[nop] * (LOOP_DEPTH + 1),
        ),
    ]


def with_probing_program(dice: Dice, frame: Frame) -> Frame:
    """Put a test of each condition and empty count before the frame's usual program.

    A wrong turn leads to `trap`, which faults. The usual program ends in the memory's last word.
    """
    kind, options = class_of(frame.code), frame.options
    turbo, (source, empty, idle) = kind is TurboCode, _OF_KIND[kind]
    rule = stop_rule(frame.code, options)
    holding = {
        Condition.ALWAYS: True,
        Condition.SERIAL: turbo and options.schedule is Schedule.SERIAL,
        Condition.SHUFFLED: turbo and options.schedule is Schedule.SHUFFLED,
        Condition.LDPC: kind in (LdpcCode, SparseCode),
        Condition.NO_PARITY: rule is not StopRule.PARITY,
    }
    tests = [
        f"jump {c.name}, is_{c.name} / turn / is_{c.name}: nop"
        if holding.get(c)
        else f"jump {c.name}, trap"
        for c in Condition
    ]
    tests += [f"loop {count} / break trap / nop / end" for count in empty]
    tests += idle
    tests += ["loop iterations / loop iterations / break out / nop / end / turn / end / out: nop"]

    shuffled = " / ".join(tests[i] for i in dice.rng.permutation(len(tests)))
    usual = (SOURCES / source).read_text(encoding="utf-8")
    head = f"{shuffled} / jump usual / trap: turn / ".replace("/", "\n")
    unused = PROGRAM_WORDS - len(assemble(f"{head}usual: {usual}").words)
    entry = 0 if turbo else between(dice.rng, 0, unused)
    text = "turn\n" * entry + head + "turn\n" * (unused - entry) + f"usual: {usual}"
    entries: dict[str, Any] = {} if turbo else {_ENTRIES[kind]: entry}
    return replace(frame, program=Program(assemble(text).words, **entries))


def halting_viterbi(dice: Dice, *, long_gaps: bool) -> Program:
    """Make a Viterbi program that leaves gaps between its symbols, and runs past their ends.

    Only long gaps outlast a symbol of 256 states.
    """
    between_symbols = (18,) if long_gaps else (1, 3, 6)
    first, second = (" / nop" * pick(dice.rng, gaps) for gaps in (between_symbols, (0, 1, 2)))
    select = f"open / forward / loop forward / forward{first} / end / forward"
    trace = f"turn / backward / loop backward / backward{second} / end / backward"
    return _assembled(f"{select} / {trace} / tally / halt")


def with_check_node(node: CheckNode | int) -> Program:
    """Return the resident program, with another operand for its `sweep`."""
    resident, sweep = resident_program(), INSTRUCTION.pack(opcode=Opcode.SWEEP)
    other = INSTRUCTION.replace(sweep, operand=node)
    return replace(resident, words=tuple(other if w == sweep else w for w in resident.words))


def with_early_check(frame: Frame) -> Frame:
    """Ask for a verdict before the frame's usual program, which a pass turns into a fault."""
    usual = (SOURCES / _OF_KIND[class_of(frame.code)][0]).read_text(encoding="utf-8")
    head = "check / judge / jump passed, trap / jump usual / trap: turn / ".replace("/", "\n")
    return replace(frame, program=assemble(f"{head}usual: {usual}"))


def with_spent_rows(dice: Dice, code: Code) -> Frame:
    """Make a frame whose program goes on after its only iteration, into rows that it has let go."""
    options = dice.options(code, schedule=Schedule.SERIAL, stop=StopRule.NONE, iterations=1)
    start, iteration = ("nop", _ITERATION) if isinstance(code, TurboCode) else (_INJECT, _SWEEP)
    program = misuse(f"{start} / {iteration} / tally / {iteration}")
    return replace(dice.frame(code, options), program=program, error=Error.PROGRAM, garbled=True)


def with_prompt_forward(dice: Dice, code: TurboCode) -> Frame:
    """Make a frame whose program takes each window forward as soon as any program can."""
    iteration = _ITERATION.replace("turn", "turn / forward")
    program = _assembled(f"loop iterations / {iteration} / tally / end / halt")
    options = dice.options(code, schedule=Schedule.SERIAL, stop=StopRule.NONE)
    return replace(dice.frame(code, options), program=program)


def with_lapsing_verdict(dice: Dice, code: TurboCode, *, judged_first: bool) -> Frame:
    """Make a frame that passes its CRC, under a program that then runs another iteration.

    The hard decisions stay the same, but the word that leaves is not the one that was checked.
    """
    rule, schedule = StopRule.CRC24A, Schedule.SERIAL
    asips = most_asips(dice.build, schedule)
    options = dice.options(code, schedule=schedule, asips=asips, stop=rule, iterations=2)
    llrs = code.depuncture(np.where(dice.codeword(code, rule), -12, 12)).astype(np.int8)
    again = (
        f"judge / {_ITERATION}" if judged_first else f"{_ITERATION} / judge / break passed, trap"
    )
    program = _assembled(f"{_ITERATION} / tally / check / {again} / halt / trap: turn / halt")
    return replace(dice.frame(code, options, llrs), program=program, verdict_lapses=True)


def with_lapsing_ldpc_verdict(dice: Dice, code: LdpcCode | SparseCode) -> Frame:
    """Make a frame whose program checks the channel's own decisions, and then replaces them."""
    rule, decide = StopRule.CRC24A, f"loop slots / {_DECIDE} / end"
    llrs = code.depuncture(np.where(dice.codeword(code, rule), -12, 12)).astype(np.int8)
    on_the_ring = f"loop layers / {_GATHER} / {_SCATTER} / end"
    sweep = on_the_ring if isinstance(code, LdpcCode) else f"{_INJECT} / {_SWEEP}"
    program = _assembled(f"{sweep} / {decide} / check / judge / tally / {decide} / halt")
    frame = dice.frame(code, dice.options(code, stop=rule, iterations=1), llrs)
    return replace(frame, program=program, verdict_lapses=True)
