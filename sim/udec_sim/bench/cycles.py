"""Where a frame's cycles go, and how they fall as ASIPs are added. All of it is exact."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from udec.builds import Build, load_build
from udec.cli.arguments import parse
from udec.cli.cycles import timed_frames
from udec.codes import Code, ConvolutionalCode
from udec.host import resident_program
from udec.host.isa import INSTRUCTION, Opcode
from udec.options import Options
from udec.support.arrays import Reals
from udec_sim.backend.frames import back_to_back
from udec_sim.backend.harness import Reply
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
_WORK = (Opcode.BACKWARD, Opcode.FORWARD, Opcode.BOTH, Opcode.BEAT)


class Profile(NamedTuple):
    """`uses` are cycles, as a mean over the ASIPs that take part, and add up to `cycles`.

    `latency` runs from the last LLRs into an idle core until the frame has quite left.
    """

    cycles: int
    uses: Reals
    latency: int


def profile(code: Code, options: Options, build: Build) -> Profile:
    """Follow the instructions of a frame that has others before and behind it."""
    first, *_, before, frame = back_to_back([code], options, build, trace=True)
    cycles = frame.cycle - before.cycle
    uses = _uses(frame, viterbi=isinstance(code, ConvolutionalCode))
    uses[_BETWEEN] += cycles - uses.sum()
    return Profile(cycles, uses, first.end_cycle - first.llr_end_cycle)


def _uses(frame: Reply, *, viterbi: bool) -> Reals:
    """A cycle with no issue is a bubble, or is put down to the instruction that waits."""
    opcodes = np.array([INSTRUCTION.unpack(word)["opcode"] for word in resident_program().words])
    issues, uses = frame.issues, np.zeros(len(USES))
    for asip in (asips := np.unique(issues["asip"])):
        own = issues[issues["asip"] == asip]
        addresses = own["address"].astype(int)
        works, idle = np.isin(opcodes[addresses], _WORK), np.diff(own["cycle"].astype(int)) - 1
        bubbles = np.minimum(idle, ~np.isin(np.diff(addresses), (0, 1)))
        # A Viterbi step keeps the kernels busy for several cycles.
        reasons = np.where(works[1:], _NETWORK, _BARRIERS) if not viterbi else _BUSY
        reasons = np.where(opcodes[addresses[:-1]] == Opcode.HALT, _BETWEEN, reasons)
        uses += np.bincount(reasons, idle - bubbles, len(USES))
        uses[[_BUSY, _PROGRAM]] += works.sum(), (~works).sum() + bubbles.sum()
    return uses / len(asips)


def _frame(words: str, build: str) -> tuple[Code, Options, Build]:
    (code,), options, chosen = timed_frames(
        parse(["cycles", *shlex.split(words), "--build", build])
    )
    return code, options, chosen


def breakdown(cases: Sequence[tuple[str, str]]) -> str:
    """A row for each build and arguments of `udec cycles`."""
    rows = [["frames", "build", "cycles", "bits a cycle", *USES, "latency"]]
    for name, words in cases:
        code, options, build = _frame(words, name)
        cycles, uses, latency = profile(code, options, build)
        shares = (f"{use / cycles:.0%}" for use in uses)
        rows.append([words, name, f"{cycles:,}", f"{code.k / cycles:.3f}", *shares, f"{latency:,}"])
    return table(rows)


def scaled(asips: int) -> Build:
    """Return `wide` with another number of ASIPs, and as much memory in all."""
    wide = load_build("wide")
    return replace(
        wide,
        name=wide.name if asips == wide.asips else f"wide{asips}",
        asips=asips,
        degree=max(2, min(wide.degree, asips - 1)),
        symbol_rows=wide.symbol_rows * wide.asips // asips,
        max_windows=wide.max_windows * wide.asips // asips,
    )


def scaling(counts: Sequence[int] = ASIPS) -> str:
    """A row for each number of ASIPs."""
    rows = [["ASIPs", *(title for name in SCALED for title in (name, "bits a cycle", "busy"))]]
    for asips in counts:
        rows.append([str(asips)])
        for name in SCALED:
            code, options, _ = _frame(name, "wide")
            cycles, uses, _ = profile(code, options, scaled(asips))
            rows[-1] += f"{cycles:,}", f"{code.k / cycles:.3f}", f"{uses[_BUSY] / cycles:.0%}"
    return table(rows)
