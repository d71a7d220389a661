"""Plans a change of code, and predicts what it costs. docs/host.md has the terms."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.errors import checked_integer
from udec.host import formats
from udec.host.frame_timing import frame_timing
from udec.host.stages import FrameTiming, simulate
from udec.host.stream import ControlStream, Packets
from udec.host.workload import matrix_workload
from udec.options import RANGES, Options, resolve
from udec.support.arrays import Integers

EARLIER_FRAMES, MAY_DROP = 2, 3
"""The host's freedom by default, which is Condo et al.'s choice."""

SETTLING_FRAMES = 3
"""Frames of one code, after which they follow each other at its steady pace."""

_MOST_EARLIER_FRAMES = 64
_VERDICT_LATENCY = 2  # no row follows a frame's packet until that has been judged
_CLOSING_LATENCY = 2  # until a frame names the new table, no old row is freed before one is wanted
_ROW_LATENCY = 1  # from the cycle after a row's last beat until an ASIP can read it


class Frames(NamedTuple):
    """The frames on one side of a change."""

    code: Code
    options: Options


class Rows(NamedTuple):
    """Rows of the new table, by when they load. The first five are Condo et al.'s Φ1 to Φ5."""

    free_space: int = 0
    overwriting: int = 0
    first_pass: int = 0
    dropped_iterations: int = 0
    earlier_frames: int = 0
    idle: int = 0


@dataclass(frozen=True)
class Change:
    """A plan, and its predicted cost.

    ahead: the rows to send after each of the last old frames' packets.
    dropped: the iterations that the last old frame gives up.
    lost_to_table: how much later the first new frame's status comes than with no table to load and
        no iteration dropped. It is negative if dropping gives back more than was needed.
    lost_anyway: how much later even that is than if each frame took its code's steady pace.
    """

    old: Frames
    new: Frames
    build: Build
    ahead: tuple[int, ...]
    dropped: int
    rows: Rows
    lost_to_table: int
    lost_anyway: int

    @property
    def words(self) -> int:
        """The entries to load: one for each ASIP in each row."""
        return sum(self.rows) * self.build.asips

    @property
    def cycles_lost(self) -> int:
        """Both losses together."""
        return self.lost_to_table + self.lost_anyway

    @property
    def phases(self) -> list[int]:
        """The numbers of the phases used. Φ4 counts even if it only brings Φ2 forward."""
        used = self.rows._replace(dropped_iterations=self.dropped)[:-1]
        return [number for number, count in enumerate(used, 1) if count]

    @property
    def pauses(self) -> bool:
        """Whether the table makes the first new frame late, and later than the steady pace."""
        return min(self.lost_to_table, self.cycles_lost) > 0

    def packets(self, stream: ControlStream, frame_id: int = 0) -> list[Packets]:
        """Return the packets of the last `len(ahead)` old frames, and then of the first new one.

        The frames' ids count up from `frame_id`.
        """
        last = _shortened(self.old, self.dropped, self.build)
        frames = [*[self.old] * (len(self.ahead) - 1), last, self.new]
        run = []
        for number, (frame, rows) in enumerate(zip(frames, (*self.ahead, 0), strict=True)):
            packets = stream.frame(*frame, frame_id + number)
            more = stream.ahead(*self.new, rows) if rows else ()
            run.append(packets._replace(after=packets.after + more))
        return run


def plan_change(
    old: Frames,
    new: Frames,
    build: Build,
    earlier_frames: int = EARLIER_FRAMES,
    may_drop: int = MAY_DROP,
) -> Change:
    """Avoid a pause, or else shorten it, with the fewest iterations dropped and then frames used.

    It takes every frame to run to its iteration limit with no stop rule, and no stream to stall.
    An interleaver always has one earlier frame, since it follows the last old frame's packet.
    Raises `UdecError` if `build` cannot hold either code.
    """
    earlier_frames = checked_integer("earlier_frames", earlier_frames, 0, _MOST_EARLIER_FRAMES)
    may_drop = checked_integer("may_drop", may_drop, 0, RANGES["iterations"][1] - 1)
    before, after = frame_timing(*old, build), frame_timing(*new, build)
    core = _Core.steady(before)
    core.run(before)
    due, on_time = core.status + _Core.steady(after).pace, core.run(after)
    lost_anyway = core.status - due
    if after.table is None or (before.table and before.table.id == after.table.id):
        return Change(old, new, build, (0,), 0, Rows(), 0, lost_anyway)

    fewest = int(after.table.loads_llrs)
    trials = []
    for dropped in range(min(may_drop + 1, resolve(old.code, old.options, build).iterations)):
        for earlier in range(fewest, max(fewest, earlier_frames) + 1):
            trials.append(_Trial(old, new, build, earlier, dropped))
            if trials[-1].start_in_effect <= on_time:
                break
        best = min(trials, key=lambda trial: trial.start_in_effect)
        # A frame that is still ahead of its steady pace is worth no iteration.
        if best.start_in_effect <= on_time + max(-lost_anyway, 0):
            break
    lost = best.status() - core.status
    return Change(old, new, build, best.ahead, best.dropped, best.rows(), lost, lost_anyway)


def cycles_per_frame(frames: Frames, build: Build) -> int:
    """Predict the pace of a core that has settled on one code."""
    return _Core.steady(frame_timing(*frames, build)).pace


@lru_cache(maxsize=2048)
def _shortened(frames: Frames, dropped: int, build: Build) -> Frames:
    iterations = resolve(frames.code, frames.options, build).iterations - dropped
    return (
        Frames(frames.code, replace(frames.options, iterations=iterations)) if dropped else frames
    )


class _Core:
    """When the last frames went through each stage. It has two buffers on either side."""

    def __init__(self) -> None:
        self.control = self.loaded = self.status = self.pace = 0
        self.decoded, self.left = [0, 0], [0, 0]

    @classmethod
    def steady(cls, frame: FrameTiming) -> "_Core":
        """Return a core that has settled on one code."""
        core = cls()
        for _ in range(SETTLING_FRAMES + 1):
            core.run(frame)
        return core

    def rewind(self, cycles: int) -> None:
        """Move the past back, which in a steady state makes room for more frames."""
        self.control, self.loaded = self.control - cycles, self.loaded - cycles
        self.status -= cycles
        self.decoded = [cycle - cycles for cycle in self.decoded]
        self.left = [cycle - cycles for cycle in self.left]

    @property
    def next_packet(self) -> int:
        """When it can take another frame's packet."""
        return max(self.control, self.loaded + 1, self.decoded[-2] + 1)

    def start(self, frame: FrameTiming) -> int:
        """Take a frame's packet and its LLRs, and return when it starts."""
        configured = self.next_packet + frame.configure
        self.control, self.loaded = configured + _VERDICT_LATENCY, configured + frame.load
        return max(self.loaded + 1, self.decoded[-1], self.left[-2] + 1)

    def finish(self, frame: FrameTiming, decoded: int) -> None:
        """Pass on a frame that is decoded in that cycle."""
        status = max(decoded, self.left[-1]) + 1
        self.status, self.pace = status, status - self.status
        self.decoded.append(decoded)
        self.left.append(status + frame.unload)

    def run(self, frame: FrameTiming) -> int:
        """Take a frame that has its table through all stages, and return when it starts."""
        start = self.start(frame)
        self.finish(frame, start + frame.decode)
        return start


class _Trial:
    """One way to make a change, in the order of `Change.packets`."""

    def __init__(self, old: Frames, new: Frames, build: Build, earlier: int, dropped: int) -> None:
        self.dropped, self._new, self._build = dropped, new, build
        before, after = frame_timing(*old, build), frame_timing(*new, build)
        last = frame_timing(*_shortened(old, dropped, build), build)
        assert after.table
        rows, self._table = len(after.freed), after.table
        self._after, self._room = after, min(rows, build.table_rows - len(before.freed))
        self._loaded_at, self._sent = np.zeros(rows, np.int64), 0
        core = self._core = _Core.steady(before)
        core.rewind(max(earlier - 1, 0) * core.pace)

        self.ahead: tuple[int, ...] = ()
        for frame in [*[before] * (earlier - 1), last]:
            old_start = core.run(frame)
            # Rows fill the time until the next frame's packet, and must not hold that up.
            time = core.next_packet - core.control - self._header(opens=not self._sent)
            count = min(max(time, 0) // build.beats_per_row, self._room - self._sent)
            if not earlier or (self._table.loads_llrs and len(self.ahead) == earlier - 1):
                count = 0
            if count:
                self._send(count, opens=not self._sent)
            self.ahead += (count,)

        self._old = (old_start, old_start + last.decode, old_start + before.decode)
        freed, opens = old_start + last.freed, not self._sent
        if self._table.loads_llrs:
            self._send(rows - self._sent, opens=opens, freed=freed)
        elif opens:
            core.control += self._header(opens=True)
        self._start = core.start(after)
        self._send(rows - self._sent, opens=False, freed=freed)
        self._arrivals = self._loaded_at + _ROW_LATENCY - self._start
        self._overdue = (
            0 if self._table.loads_llrs else max(int((self._arrivals - after.needed).max()), 0)
        )
        # The other ASIPs may have work to do meanwhile, so this is a bound.
        self.start_in_effect = self._start + self._overdue

    def status(self) -> int:
        """Finish the new frame, and return when its status comes."""
        cycles = self._after.decode
        if self._overdue:
            iterations = resolve(self._new.code, self._new.options, self._build).iterations
            work = matrix_workload(self._table, iterations, self._build)
            cycles = simulate(work, self._build, self._arrivals).cycles
        self._core.finish(self._after, self._start + cycles)
        return self._core.status

    def rows(self) -> Rows:
        """Count each row by the cycle of its last beat."""
        start, end, full_end = self._old
        edges = [start, end, full_end, max(full_end, self._start)]
        earlier, old, dropped, idle = np.searchsorted(self._loaded_at, edges, "right").tolist()
        free = max(min(old, self._room), earlier)
        first_pass = len(self._loaded_at) - idle
        return Rows(free - earlier, old - free, first_pass, dropped - old, earlier, idle - dropped)

    @staticmethod
    def _header(*, opens: bool) -> int:
        return len(formats.TABLE_OPENING) if opens else 1

    def _send(self, count: int, *, opens: bool, freed: Integers | None = None) -> None:
        """Load the next rows, each when the bus and its place are free."""
        if not count:
            return
        beats, first = self._build.beats_per_row, self._sent
        ready = np.full(count, self._core.control + self._header(opens=opens))
        if freed is not None and (over := first + count - self._room):
            if self._table.loads_llrs:
                ready[-over] += beats * (count - over) + _CLOSING_LATENCY
            ready[-over:] = np.maximum(ready[-over:], freed[:over])
        turns = beats * np.arange(count)
        ends = np.maximum.accumulate(ready - turns) + turns + beats
        self._loaded_at[first : first + count] = ends
        self._core.control, self._sent = int(ends[-1]), first + count
