"""Programs that break a rule, and legal ones that go where the resident program does not."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code, TurboCode
from udec.host import Program, assemble, resident_program
from udec.host.assembler import Mode as EntryPoint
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
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import Randomiser
from udec_tb.stimulus.modes import ANY_MATRIX, MODES, QC_LDPC, TURBO, VITERBI, mode_of
from udec_tb.stimulus.modes.mode import Mode
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.patterns import noiseless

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

MISUSES: dict[Mode[Any], list[str]] = {
    TURBO: [
        *("forward / halt", "open / open", "turn", "open / turn"),
        f"{_BACKWARD} / turn / {_BACKWARD} / turn",
        *("layer", "inject", "loop beats / nop / end"),
    ],
    QC_LDPC: [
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
    ANY_MATRIX: [
        *("halt", "open", "layer", "loop layers / nop / end", "sweep", "gather", "decide"),
        *("inject / sweep", "inject / decide", f"{_INJECT} / inject", f"{_INJECT} / judge"),
        *(f"{_INJECT} / {text}" for text in ("tally", "decide / halt", f"{_DECIDE} / decide")),
        *(f"{_INJECT} / sweep / {text}" for text in ("judge", "tally", "decide")),
        *(f"{_INJECT} / {_SWEEP} / {text}" for text in ("sweep", "gather")),
        f"{_INJECT} / gather / {_FINISH} / tally",
        f"{_INJECT} / {_DECIDE} / {_SWEEP} / tally / halt",
    ],
    VITERBI: [
        *("halt", "turn", "open / open", "open / turn", "wait", "judge", "both", "walk"),
        "loop windows / nop / end",
        *(f"{_SELECT} / {text}" for text in ("halt", "turn / turn", "turn / halt")),
    ],
}
"""Programs whose last instruction is out of turn."""

_ENGINE_MISUSES = [
    *("halt", "open", "layer", "loop layers / nop / end", "decide", "tally", "gather / tally"),
    *("sweep / sweep", "sweep / decide", "sweep / halt"),
    *(f"sweep / tally / {text}" for text in ("judge", "halt", "tally", "decide / decide")),
    "sweep / tally / decide / sweep / tally / halt",
]


def misuses_of(mode: Mode[Any], build: Build) -> list[str]:
    """Return a mode's `MISUSES`, or those of the block-parallel engine."""
    return _ENGINE_MISUSES if mode is QC_LDPC and build.has_engine else MISUSES[mode]


class _Usual(NamedTuple):
    """Of a mode's program."""

    source: str
    entry: str | None  # the field of `Program` that says where it starts
    empty: tuple[str, ...]  # the counts that start at zero
    idle: tuple[str, ...]  # and the instructions that then do nothing
    idling: str = "nop"
    start: str = "nop"
    iteration: str = "nop"

    def text(self) -> str:
        return (SOURCES / self.source).read_text(encoding="utf-8")


_STEPS, _LAYERS = ("backward", "forward"), f"loop layers / {_GATHER} / {_SCATTER} / end"
_USUAL: dict[Mode[Any], _Usual] = {
    TURBO: _Usual(
        "turbo.asm",
        None,
        (*_STEPS, "both"),
        (*_STEPS, "both", "walk"),
        "wait",
        iteration=_ITERATION,
    ),
    QC_LDPC: _Usual(
        "ldpc.asm",
        "ldpc_entry",
        ("rounds", "beats", "passes"),
        ("gather", "scatter", "beat"),
        iteration=_LAYERS,
    ),
    ANY_MATRIX: _Usual(
        "any_matrix.asm", "any_matrix_entry", ("beats",), ("beat",), start=_INJECT, iteration=_SWEEP
    ),
    VITERBI: _Usual("viterbi.asm", "viterbi_entry", _STEPS, _STEPS),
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


def with_probing_program(rand: Randomiser, frame: Frame) -> Frame:
    """Put a test of each condition and empty count before the frame's usual program.

    A wrong turn leads to `trap`, which faults. The usual program ends in the memory's last word,
    and has loops in place of `walk`.
    """
    mode, options = mode_of(frame.code), frame.options
    usual, rule = _USUAL[frame.program_mode], stop_rule(frame.code, options)
    schedule = options.schedule if options.schedule in mode.schedules else None
    holding = {
        Condition.ALWAYS: True,
        Condition.SERIAL: schedule is Schedule.SERIAL,
        Condition.SHUFFLED: schedule is Schedule.SHUFFLED,
        Condition.LDPC: StopRule.PARITY in mode.rules,
        Condition.NO_PARITY: rule is not StopRule.PARITY,
    }
    tests = [
        f"jump {c.name}, is_{c.name} / turn / is_{c.name}: nop"
        if holding.get(c)
        else f"jump {c.name}, trap"
        for c in Condition
    ]
    tests += [f"loop {count} / break trap / nop / end" for count in usual.empty]
    tests += usual.idle
    tests += ["loop iterations / loop iterations / break out / nop / end / turn / end / out: nop"]

    shuffled = " / ".join(tests[i] for i in rand.rng.permutation(len(tests)))
    head = f"{shuffled} / jump usual / trap: turn / ".replace("/", "\n")
    body = "usual: " + re.sub(r"\bwalk$", "loop both\nboth\nend", usual.text(), flags=re.MULTILINE)
    unused = PROGRAM_WORDS - len(assemble(head + body).words)
    entry = between(rand.rng, 0, unused) if usual.entry else 0
    text = "turn\n" * entry + head + "turn\n" * (unused - entry) + body
    entries: dict[str, Any] = {usual.entry: entry} if usual.entry else {}
    return replace(frame, program=Program(assemble(text).words, **entries))


def halting_viterbi(rand: Randomiser, *, long_gaps: bool) -> Program:
    """Make a Viterbi program that leaves gaps between its symbols, and runs past their ends.

    Only long gaps outlast a symbol of 256 states.
    """
    between_symbols = (18,) if long_gaps else (1, 3, 6)
    first, second = (" / nop" * pick(rand.rng, gaps) for gaps in (between_symbols, (0, 1, 2)))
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
    usual = _USUAL[frame.program_mode].text()
    head = "check / judge / jump passed, trap / jump usual / trap: turn / ".replace("/", "\n")
    return replace(frame, program=assemble(f"{head}usual: {usual}"))


def with_endless_program(frame: Frame) -> Frame:
    """Make a frame's ASIPs idle for ever, at barriers if its mode has them."""
    idling = _USUAL[frame.program_mode].idling
    return replace(frame, program=_assembled(f"again: {idling} / jump again"))


def with_spent_rows(rand: Randomiser, code: Code) -> Frame:
    """Make a frame whose program goes on after its only iteration, into rows that it has let go."""
    options = rand.options(code, schedule=Schedule.SERIAL, stop=StopRule.NONE, iterations=1)
    *_, start, iteration = _USUAL[mode_of(code)]
    program = misuse(f"{start} / {iteration} / tally / {iteration}")
    return replace(rand.frame(code, options), program=program, garbled=True)


def with_prompt_forward(rand: Randomiser, code: TurboCode) -> Frame:
    """Make a frame whose program takes each window forward as soon as any program can."""
    iteration = _ITERATION.replace("turn", "turn / forward")
    program = _assembled(f"loop iterations / {iteration} / tally / end / halt")
    options = rand.options(code, schedule=Schedule.SERIAL, stop=StopRule.NONE)
    return replace(rand.frame(code, options), program=program)


def out_of_step(frame: Frame) -> Frame:
    """Slow a serial turbo frame's backward steps, so that its tail holds the last ASIP back."""
    iteration = _ITERATION.replace("backward / end", "backward / nop / end")
    return replace(frame, program=_assembled(f"loop iterations / {iteration} / tally / end / halt"))


def with_lapsing_verdict(rand: Randomiser, code: TurboCode, *, judged_first: bool) -> Frame:
    """Make a frame that passes its CRC, under a program that then runs another iteration.

    The hard decisions stay the same, but the word that leaves is not the one that was checked.
    """
    rule, schedule = StopRule.CRC24A, Schedule.SERIAL
    asips = most_asips(rand.build, schedule)
    options = rand.options(code, schedule=schedule, asips=asips, stop=rule, iterations=2)
    llrs = noiseless(rand, code, rule)
    again = (
        f"judge / {_ITERATION}" if judged_first else f"{_ITERATION} / judge / break passed, trap"
    )
    program = _assembled(f"{_ITERATION} / tally / check / {again} / halt / trap: turn / halt")
    return replace(rand.frame(code, options, llrs), program=program, verdict_lapses=True)


def with_lapsing_ldpc_verdict(rand: Randomiser, code: Code) -> Frame:
    """Make a frame whose program checks the channel's own decisions, and then replaces them."""
    rule, decide = StopRule.CRC24A, f"loop slots / {_DECIDE} / end"
    llrs = noiseless(rand, code, rule)
    *_, start, iteration = _USUAL[mode_of(code)]
    twice = f"{decide} / check / judge / tally / {decide}"
    program = _assembled(f"{start} / {iteration} / {twice} / halt")
    frame = rand.frame(code, rand.options(code, stop=rule, iterations=1), llrs)
    return replace(frame, program=program, verdict_lapses=True)


def with_parity_passes(rand: Randomiser, code: Code) -> Frame:
    """Make a frame whose program gives the engine each iteration's parity as a pass of its own."""
    gap = " / nop" * pick(rand.rng, (0, 3, 30))
    iteration = f"sweep{gap} / tally / gather / gather{gap} / judge / break passed, out / nop"
    program = _assembled(f"loop iterations / {iteration} / end / out: decide / halt")
    options = rand.random_options(
        code, stop=pick(rand.rng, mode_of(code).stop_rules(code, rand.build))
    )
    return replace(rand.frame(code, options), program=program)


def program_modes(codes: Sequence[Code], build: Build) -> list[Mode[Any]]:
    """Return the modes whose parts of a program these codes run."""
    modes = [mode for mode in MODES if mode.among(codes)]
    on_engine = [ANY_MATRIX if build.has_engine and mode is QC_LDPC else mode for mode in modes]
    return list(dict.fromkeys(on_engine))


def relocated(rng: np.random.Generator, modes: Sequence[Mode[Any]]) -> Program:
    """Return the resident code of some modes at new addresses. Other frames fault at once."""
    resident, nop = resident_program(), INSTRUCTION.pack(opcode=Opcode.NOP)
    bounds = [*(resident.entry(point) for point in EntryPoint), len(resident.words)]
    words = [0] * (TURBO not in modes)
    entries: dict[str, Any] = {
        usual.entry: PROGRAM_WORDS for usual in _USUAL.values() if usual.entry
    }
    for mode in modes:
        first, end = bounds[MODES.index(mode) :][:2]
        if entry := _USUAL[mode].entry:
            entries[entry] = len(words)
        words += [nop] * between(rng, 1, 3)
        shift = len(words) - first
        for word in resident.words[first:end]:
            has_target = INSTRUCTION.unpack(word)["opcode"] in (
                Opcode.JUMP,
                Opcode.LOOP,
                Opcode.BREAK,
            )
            words.append(word + shift * has_target)
    return Program(tuple(words), **entries)
