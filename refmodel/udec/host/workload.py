"""What a frame gives each ASIP to do under the resident programs, with no stop rule."""

from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.builds.partition import HOME_GROUP
from udec.codes import TurboCode
from udec.host.formats import SHARES, STOP
from udec.host.table import Table
from udec.options import Schedule, TurboSettings
from udec.support.arrays import Integers

NONE = -1
PLACES = 64
"""A packet is its destination: slot * PLACES + ASIP. The slot's parity is the plane."""


class Op(IntEnum):
    """An issue slot, by what it waits for."""

    PLAIN = 0
    """Nothing: flow control, or the bubble after a branch."""
    BARRIER = 1
    HALTED = 2
    BACKWARD = 3
    BOTH = 4
    """A `walk` that has no forward step left."""
    FORWARD = 5
    PASS = 6
    BEAT = 7


KINDS = len(Op)
"""An op is kind + KINDS * number: the table row of a step or a beat, or the count of a pass."""


class Workload(NamedTuple):
    """The loops unrolled. Arrays are by ASIP, and then by issue slot or by row.

    packets: what a row sends: two packets, either of which may be `NONE`.
    awaited: the packet that a matrix's row waits for, or `NONE`.
    sections: the first row of a matrix's LLRs, edges and decisions, and then its last plus one.
    iterations: a matrix's, or 0 for a turbo frame.
    most_edges: that a check node holds.
    """

    ops: Integers
    packets: Integers
    awaited: Integers
    ends_check: Integers
    sections: Integers
    iterations: int
    most_edges: int


class Trace(NamedTuple):
    """How a workload ran, in cycles from the frame's start.

    first_use: for each row, when some ASIP first reads it.
    last_use: [ASIP, row], or -1 for never.
    halts: when each ASIP has halted.
    """

    cycles: int
    first_use: Integers
    last_use: Integers
    halts: Integers


def matrix_workload(table: Table, iterations: int, build: Build) -> Workload:
    """Follow rtl/programs/any_matrix.asm."""
    shares, entries = SHARES.unpack(table.shares), np.ascontiguousarray(table.entries.T)
    llrs, edges = HOME_GROUP * shares["sub_block"], shares["edges"]
    checks, decisions = slice(llrs, llrs + edges), slice(llrs + edges, table.rows)
    field = {each.name: (entries & each.mask) >> each.lsb for each in STOP.fields}
    used, reported = field["used"], field["reported"][:, checks]

    packets = np.full((*entries.shape, 2), NONE)
    packets[..., 0] = np.where(used, field["slot"] * PLACES + field["node"], NONE)
    # A decision lands in another memory: past every message's slot, on the same plane.
    packets[:, decisions, 0] += used[:, decisions] * 2 * table.rows * PLACES
    slots = np.zeros_like(entries)
    from_top, from_bottom = edges - reported.cumsum(1), (1 - reported).cumsum(1) - 1
    slots[:, checks] = np.where(reported, from_top, from_bottom)
    slots[:, decisions] = edges - used[:, decisions].cumsum(1)
    awaited = np.where(used, slots * PLACES + np.arange(build.asips)[:, None], NONE)
    awaited[:, :llrs] = NONE
    ends_check = np.ones_like(entries)
    ends_check[:, checks] = field["ends_check"][:, checks]

    def whole_pass(number: int, rows: slice, after: int) -> list[int]:
        beats = _numbered(Op.BEAT, rows.start, rows.stop - rows.start)
        return [Op.PASS + KINDS * number, *_loop(beats), *_plain(after)]

    ops = whole_pass(0, slice(0, llrs), after=1)
    for number in range(1, iterations + 1):
        ops += whole_pass(number, checks, after=6 if number < iterations else 10)
    ops += whole_pass(iterations + 1, decisions, after=2)
    sections = np.array([0, llrs, llrs + edges, table.rows])
    programs = np.tile(_padded([ops]), (build.asips, 1))
    most_edges = 2 * build.max_window - 1
    return Workload(programs, packets, awaited, ends_check, sections, iterations, most_edges)


def turbo_workload(code: TurboCode, settings: TurboSettings, build: Build) -> Workload:
    """Follow rtl/programs/turbo.asm. Steps are numbered as the rows of a table would be."""
    shuffled, sub_block = settings.schedule is Schedule.SHUFFLED, settings.sub_block(code)
    group = build.asips // 2 if shuffled else build.asips
    packets = np.full((build.asips, settings.table_rows(code), 2), NONE)
    block, offset = np.divmod(np.arange(code.symbols), sub_block)
    for decoder, steps in enumerate((np.argsort(code.permutation), code.permutation)):
        receiver = 1 - decoder
        symbols, planes = (steps, steps ^ receiver) if code.double_binary else (steps // 2, steps)
        sent = np.full(2 * code.symbols, NONE)
        sent[: code.k : 1 + code.double_binary] = (
            planes % 2 * PLACES + symbols // sub_block + shuffled * receiver * group
        )
        place = (decoder * group, 0) if shuffled else (0, decoder * sub_block)
        packets[block + place[0], offset + place[1]] = sent.reshape(-1, 2)

    programs = []
    for node in range(build.asips):
        first = node % group * sub_block if node < group * (1 + shuffled) else code.symbols
        length = min(max(code.symbols - first, 0), sub_block)
        forward = [
            min(max(length - window * settings.window, 0), settings.window)
            for window in range(ceil(sub_block / settings.window))
        ]
        backward, waits = forward.copy(), [0] * len(forward)
        if length and not code.double_binary:
            last, tail = (length - 1) // settings.window, (code.tail_steps + 1 - code.k % 2) // 2
            if first + length == code.symbols:
                backward[last] += tail
            elif build.topology == "crossbar" and forward[last] == forward[0]:
                waits[last] = tail
        windows = list(map(_Window, backward, forward, waits))
        program = _shuffled if shuffled else _serial
        programs.append(list(program(windows, settings, sub_block, _Pace.of(code, build))))
    unused = np.zeros(packets.shape[:2], np.int64)
    return Workload(_padded(programs), packets, unused, unused, np.zeros(4, np.int64), 0, 0)


class _Window(NamedTuple):
    """Its steps, and the cycles for which its `turn` waits to keep in step with the last ASIP."""

    backward: int
    forward: int
    wait: int


class _Pace(NamedTuple):
    """Why a step may be held: for its first slot, its lower eight states, and mode 2."""

    fetches: bool
    leads: bool
    rests: bool

    @classmethod
    def of(cls, code: TurboCode, build: Build) -> "_Pace":
        many_parities = not code.double_binary and code.trellis.parity_bits > 1
        return cls(many_parities, code.trellis.states > 8, build.kernel_mode == 2)

    def steps(self, forward: Sequence[int], backward: int, alone: Op = Op.BACKWARD) -> list[int]:
        """Take the forward steps, with the backward ones beside them and then `alone`."""
        ops: list[int] = []
        for step in range(max(len(forward), backward)):
            rests = self.rests and step < len(forward)
            held = (self.fetches and step < backward) or (rests and step > 0)
            ops += _plain(held + self.leads * (1 + rests))
            ops.append(forward[step] if step < len(forward) else alone)
        return ops

    def walk(self, forward: Sequence[int], backward: int) -> list[int]:
        """A `walk` issues once even if there is no step."""
        return self.steps(forward, backward, Op.BOTH) or [Op.BOTH]


def _serial(
    windows: list[_Window], settings: TurboSettings, sub_block: int, pace: _Pace
) -> Iterator[int]:
    halves = []
    for decoder in range(2):
        ops = [*_plain(1), *pace.walk([], windows[0].backward), *_plain(2 + windows[0].wait)]
        for number, (window, after) in enumerate(pairwise([*windows, _Window(0, 0, 0)])):
            first = decoder * sub_block + number * settings.window
            steps = _numbered(Op.FORWARD, first, window.forward)
            ops += [*_plain(1), *pace.walk(steps, after.backward), *_plain(1 + after.wait)]
        halves.append([*ops, *_plain(1)])
    yield from _plain(3)
    for left in reversed(range(settings.iterations)):
        yield from (*halves[0], Op.BARRIER, *_plain(3), *halves[1])
        yield from (Op.BARRIER, *_plain(6)) if left else _plain(5)


def _shuffled(
    windows: list[_Window], settings: TurboSettings, _: int, pace: _Pace
) -> Iterator[int]:
    ops = _plain(2)
    for window, (backward, forward, _) in enumerate(windows):
        steps = _numbered(Op.FORWARD, window * settings.window, forward)
        ops += [*_plain(1), Op.BARRIER] if window else []
        ops += [*_loop(pace.steps([], backward)), *_plain(1), Op.BARRIER]
        ops += [*_loop(pace.steps(steps, 0)), *_plain(1)]
    yield from _plain(3)
    for left in reversed(range(settings.iterations)):
        yield from ops
        yield from (*_plain(1), Op.BARRIER, Op.BARRIER, *_plain(5)) if left else _plain(5)


def _plain(count: int) -> list[int]:
    return [Op.PLAIN] * count


def _numbered(kind: Op, first: int, count: int) -> list[int]:
    return list(range(kind + KINDS * first, KINDS * (first + count), KINDS))


def _loop(body: Sequence[int]) -> list[int]:
    """A loop of one instruction costs its `loop`, and if it is skipped a bubble too."""
    return [Op.PLAIN, *(body or [Op.PLAIN])]


def _padded(programs: Sequence[Sequence[int]]) -> Integers:
    ops = np.full((len(programs), max(map(len, programs)) + 1), Op.HALTED.value)
    for padded, program in zip(ops, programs, strict=True):
        padded[: len(program)] = program
    return ops
