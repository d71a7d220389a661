"""Where a frame's cycles go, and how they fall as ASIPs are added. All of it is exact."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from udec.builds import Build, load_build
from udec.codes import Code, Kind
from udec.host import resident_program
from udec.host.isa import INSTRUCTION, Opcode
from udec.options import Options
from udec.support.arrays import Reals
from udec_sim.backend.frames import Core, back_to_back
from udec_sim.backend.harness import Reply
from udec_sim.signoff.baseline import Case
from udec_sim.support.tables import table

CASES = (
    ("default", "lte-turbo-6144"),
    ("default", "lte-turbo-6144 --schedule shuffled"),
    ("default", "wimax-ctc-4800"),
    ("default", "wimax-ldpc-2304-5/6"),
    ("default", "wimax-ldpc-2304-1/2"),
    ("default", "wimax-ldpc-2304-1/2 --force-table"),
    ("default", "cc-wifi-4000"),
    ("small", "lte-turbo-6144"),
    ("small", "wifi-ldpc-1944-5/6"),
    ("small", "cc-wifi-4000"),
    ("large", "nr-ldpc-bg1-384 --rate 22/24 --iterations 8"),
    ("kautz8", "lte-turbo-6144"),
    ("wide", "lte-turbo-6144"),
)
SCALED = ("lte-turbo-6144", "wimax-ctc-4800")
ASIPS = (2, 4, 8, 16, 32)

USES = ("busy", "program", "network", "barriers", "between frames")
_BUSY, _PROGRAM, _NETWORK, _BARRIERS, _BETWEEN = range(len(USES))
_WORK = (Opcode.BACKWARD, Opcode.FORWARD, Opcode.BOTH, Opcode.WALK, Opcode.BEAT)
# What an instruction waits for, if it works and if not. A Viterbi step takes several cycles.
_WAITS = {
    Kind.TURBO: (_NETWORK, _BARRIERS),
    Kind.LDPC: (_NETWORK, _BARRIERS),
    Kind.CONVOLUTIONAL: (_BUSY, _BUSY),
}


class Profile(NamedTuple):
    """`uses` are cycles, as a mean over the ASIPs that take part, and add up to `cycles`.

    `latency` runs from the last LLRs into an idle core until the frame has quite left.
    """

    cycles: int
    uses: Reals
    latency: int


def profile(code: Code, options: Options, build: Build) -> Profile:
    """Follow the instructions of a frame that has others before and behind it."""
    first, *_, before, frame = back_to_back([code], options, Core(build), trace=True)
    cycles = frame.cycle - before.cycle
    uses = _uses(frame, *_WAITS[code.kind])
    uses[_BETWEEN] += cycles - uses.sum()
    return Profile(cycles, uses, first.end_cycle - first.llr_end_cycle)


def _uses(frame: Reply, at_work: int, at_rest: int) -> Reals:
    """A cycle with no issue is a bubble, or is put down to the instruction that waits."""
    opcodes = np.array([INSTRUCTION.unpack(word)["opcode"] for word in resident_program().words])
    issues, uses = frame.issues, np.zeros(len(USES))
    for asip in (asips := np.unique(issues["asip"])):
        own = issues[issues["asip"] == asip]
        addresses = own["address"].astype(int)
        works, idle = np.isin(opcodes[addresses], _WORK), np.diff(own["cycle"].astype(int)) - 1
        bubbles = np.minimum(idle, ~np.isin(np.diff(addresses), (0, 1)))
        reasons = np.where(works[1:], at_work, at_rest)
        reasons = np.where(opcodes[addresses[:-1]] == Opcode.HALT, _BETWEEN, reasons)
        uses += np.bincount(reasons, idle - bubbles, len(USES))
        uses[[_BUSY, _PROGRAM]] += works.sum(), (~works).sum() + bubbles.sum()
    return uses / len(asips)


def breakdown(only: str) -> str:
    """A row for each case, or for those of one build."""
    rows = []
    for name, words in (case for case in CASES if only in ("", case[0])):
        (code,), options, build = Case(name, words).timed_frames()
        cycles, uses, latency = profile(code, options, build)
        shares = (f"{use / cycles:.0%}" for use in uses)
        rows.append([words, name, cycles, f"{code.k / cycles:.3f}", *shares, latency])
    return table(["frames", "build", "cycles", "bits a cycle", *USES, "latency"], rows)


def scaled(asips: int) -> Build:
    """Return `wide` with another number of ASIPs, and as much memory in all."""
    wide = load_build("wide")
    return replace(
        wide,
        name=wide.name if asips == wide.asips else f"wide{asips}",
        asips=asips,
        symbol_rows=wide.symbol_rows * wide.asips // asips,
        max_windows=wide.max_windows * wide.asips // asips,
    )


def scaling() -> str:
    """A row for each number of ASIPs."""
    rows: list[list[object]] = [[asips] for asips in ASIPS]
    for name in SCALED:
        (code,), options, _ = Case("wide", name).timed_frames()
        for row, asips in zip(rows, ASIPS, strict=True):
            cycles, uses, _ = profile(code, options, scaled(asips))
            row.extend([cycles, f"{code.k / cycles:.3f}", f"{uses[_BUSY] / cycles:.0%}"])
    titles = (title for name in SCALED for title in (name, "bits a cycle", "busy"))
    return table(["ASIPs", *titles], rows)
