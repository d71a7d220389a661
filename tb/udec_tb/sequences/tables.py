"""Runs of frames that share tables, and load them in each of the ways that a host can."""

from collections.abc import Iterable
from dataclasses import replace
from typing import cast

from udec.builds import Build
from udec.codes import Code
from udec.host import ControlStream, Table, compile_table
from udec.options import Options, StopRule, holds
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, pick
from udec_tb.sequences.scenario import Decode
from udec_tb.stimulus.codes import irregular_matrix
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import FrameMaker, Randomiser


def sent_by(stream: ControlStream, frame: Frame) -> Frame:
    """Leave out what the core has of the frame's table already."""
    before, _, after = stream.frame(frame.code, frame.options)
    return replace(frame, before=before, after=after)


def loading_ahead(frames: FrameMaker, first: Code, second: Code) -> Decode:
    """Four frames of one table, with the pieces of the next between them, and then two of that.

    Before those pieces comes the start of a table that is never used.
    """
    rand, stream = frames.next(), ControlStream(frames.build)
    old, new = (rand.random_options(code, stop=StopRule.NONE) for code in (first, second))
    rows = cast(Table, compile_table(second, new, frames.build)).rows
    run = []
    unused = cast(Table, compile_table(first, old, frames.build)).opening(1)
    unused[3] ^= 1
    for number, each in enumerate(frames.take(4)):
        frame = sent_by(stream, each.frame(first, old, stalls=StreamStalls()))
        pieces = stream.ahead(second, new, between(each.rng, 1, rows // 3 + 1))
        run.append(replace(frame, after=(*frame.after, *[unused] * (number == 0), *pieces)))
    run += [sent_by(stream, each.frame(second, new)) for each in frames.take(2)]
    return Decode(*run)


def _matrix_of(rand: Randomiser, rows: int) -> Code:
    """Draw a matrix whose table has about that many rows, or as many as the build allows."""
    build = rand.build
    edges = min(rows * 4 // 5, build.max_edges - 20) * build.asips
    n = min(edges // 7, 4 * build.asips * build.symbol_rows)
    degree = min(14, build.max_window - 1)
    return irregular_matrix(
        rand.rng, f"random, {n} columns", n, edges // degree, (degree - 1, degree + 1)
    )


def overwriting(frames: FrameMaker, stop: StopRule) -> Decode | None:
    """A second matrix needs the rows of the first, which are freed during its last iteration.

    All of the second table comes before its frame, and the first frame's LLRs wait until the
    memory is full. There is none such on a build whose location memory takes too long to fill.
    """
    build, run = frames.build, []
    if _filling_cycles(build) > 20_000:
        return None
    for share, iterations in ((0.8, 3), (0.4, 1)):
        rand = frames.next()
        code = _matrix_of(rand, int(share * build.table_rows))
        options = Options(iterations, stop=stop)
        if not holds(code, options, build):
            return None
        llrs = rand.through_noise(code, rand.codeword(code), ebn0_db=-2)
        run.append(rand.frame(code, options, llrs, StreamStalls()))
    return overfilling(build, *run)


def overfilling(build: Build, first: Frame, second: Frame) -> Decode:
    """Send both frames' tables while the first one's LLRs wait for the memory to fill."""
    stream, late = ControlStream(build), StreamStalls(llrs=Stalls(first=_filling_cycles(build)))
    first, second = sent_by(stream, replace(first, stalls=late)), sent_by(stream, second)
    return Decode(first, replace(second, before=second.before + second.after, after=()))


def _filling_cycles(build: Build) -> int:
    return build.table_rows * build.beats_per_row


def two_with_tables(rand: Randomiser, codes: Iterable[Code]) -> tuple[Code, Code]:
    """Choose two different codes that have tables."""
    tabled = [code for code in codes if code.table]
    first = pick(rand.rng, tabled)
    return first, pick(rand.rng, [code for code in tabled if code.k != first.k] or tabled)
