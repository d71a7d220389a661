"""Decodes frames on the RTL, and measures the cycles that they and a change of code take."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from udec.builds import Build
from udec.codes import Code, Kind
from udec.decoders import Decoded
from udec.errors import UdecError
from udec.host import (
    Change,
    ControlStream,
    Error,
    Frames,
    Packets,
    Program,
    control_beats,
    program_writes,
    unpack_decisions,
    unpack_soft,
)
from udec.host.reconfiguration import SETTLING_FRAMES
from udec.options import RANGES, Options
from udec_sim.backend.harness import Reply, Request, run_frames
from udec_sim.rtl.files import RTL_FOLDER

# The core holds four frames, so by then the slowest stage sets the pace. Two rounds are measured,
# one in each buffer.
_WARM_UP_FRAMES = 4
_MEASURED_ROUNDS = 2
_LOAD_LATENCY = 50


class Core(NamedTuple):
    """A build of some RTL, with a program in place of the resident one."""

    build: Build
    rtl: Path = RTL_FOLDER
    program: Program | None = None

    def run(self, requests: Sequence[Request], *, trace: bool = False) -> list[Reply]:
        """Reset it, and send frames of which none may fail."""
        writes = program_writes(self.program) if self.program else []
        replies = run_frames(requests, self.build, rtl=self.rtl, writes=writes, trace=trace)
        for number, reply in enumerate(replies, start=1):
            if reply.status.error is not Error.NONE:
                raise UdecError(f"the RTL gave error {reply.status.error.name} for frame {number}")
        return replies

    def requests(self, frames: Iterable[tuple[Code, Options]]) -> list[Request]:
        """Make frames of random bytes, which no check will pass."""
        stream = ControlStream(self.build)
        return [
            Request(stream.frame(code, options), np.random.default_rng(0).bytes(code.mother_n))
            for code, options in frames
        ]


def decode(code: Code, port_llrs: NDArray[np.int8], options: Options, build: Build) -> Decoded:
    """Decode port bytes of shape (frames, mother_n), in which positive means 0."""
    stream = ControlStream(build)
    requests = [Request(stream.frame(code, options), frame.tobytes()) for frame in port_llrs]
    replies = Core(build).run(requests)
    k, statuses = code.k, [reply.status for reply in replies]
    if options.soft:
        soft = np.array([unpack_soft(reply.decisions, k) for reply in replies], np.int8)
        bits = soft < 0
    else:
        soft = np.zeros((len(replies), 0), np.int8)
        bits = np.array([unpack_decisions(reply.decisions, k) for reply in replies])
    return Decoded(
        bits=bits.astype(np.uint8).reshape(-1, k),
        iterations=np.array([status.iterations for status in statuses], dtype=np.int64),
        clipped=np.array([status.clipped for status in statuses], dtype=np.int64),
        checked=np.array([status.checked for status in statuses], dtype=np.bool_),
        passed=np.array([status.passed for status in statuses], dtype=np.bool_),
        soft=soft.reshape(len(replies), k * options.soft),
    )


class Timing(NamedTuple):
    """What a frame of one code costs, after the code before it in the rotation.

    `latency` runs from the first word into an empty core until this frame has quite left.
    """

    cycles_per_frame: float
    switch_cycles: int
    config_bits: int
    latency: int


def back_to_back(
    codes: Sequence[Code], options: Options, core: Core, *, trace: bool = False
) -> list[Reply]:
    """Send the codes in rotation, until the last two rounds have the pace that lasts."""

    def run(rounds: int) -> list[Reply]:
        return core.run(core.requests([(code, options) for code in codes] * rounds), trace=trace)

    # If equal frames leave as fast as the ASIPs decode them, no other stage will ever hold them up.
    if len(codes) == 1:
        replies = run(1 + _MEASURED_ROUNDS)
        gaps = {later.cycle - earlier.cycle for earlier, later in pairwise(replies)}
        if gaps == {replies[-1].status.cycles + 1}:
            return replies
    return run(-(-_WARM_UP_FRAMES // len(codes)) + _MEASURED_ROUNDS)


def measure_cycles(
    codes: Sequence[Code],
    options: Options,
    build: Build,
    rtl: Path = RTL_FOLDER,
    program: Program | None = None,
) -> list[Timing]:
    """Send the codes in rotation. A frame's cycles run from the status before to its own."""
    core = Core(build, rtl, program)
    replies = back_to_back(codes, options, core)
    gaps = [later.cycle - earlier.cycle for earlier, later in pairwise(replies)]
    measured = np.reshape(gaps[-_MEASURED_ROUNDS * len(codes) :], (_MEASURED_ROUNDS, len(codes)))

    def switch(i: int) -> int:
        last = replies[i - len(codes)]
        if last.waited_cycles or options.force_table or any(code.table for code in codes):
            return switch_cycles(codes[i - 1], codes[i], options, core)
        return last.switch_cycles  # It had loaded in time, so the rotation has measured this too.

    return [
        Timing(
            cycles_per_frame=float(cycles),
            switch_cycles=switch(i),
            config_bits=reply.config_bits,
            latency=reply.end_cycle,
        )
        for i, (cycles, reply) in enumerate(zip(measured.mean(axis=0), replies, strict=False))
    ]


def switch_cycles(before: Code, after: Code, options: Options, core: Core) -> int:
    """Measure the change from one code to another, when the second has had time to load."""
    return _SWITCHES[before.kind](before, after, options, core)


def _after_iterations(before: Code, after: Code, options: Options, core: Core) -> int:
    """The first frame gets more iterations if it needs them to last that long."""

    def pair(iterations: int) -> list[Request]:
        # The second frame's packet could not pass a table that the first was still waiting for.
        counts = (1, iterations) if before.table or options.force_table else (iterations,)
        first = [(before, replace(options, iterations=each)) for each in counts]
        return core.requests([*first, (after, options)])

    beats = sum(len(control_beats(each, core.build)) for each in pair(1)[-1].control.in_order())
    loading = beats // (2 * core.build.table_buses) + after.mother_n // 2 + _LOAD_LATENCY
    brief = before, replace(options, iterations=1)
    once = core.run(core.requests([brief] * 2))[1].status.cycles  # the first may wait for its table
    iterations = min(2 * -(-loading // once), RANGES["iterations"][1])
    return core.run(pair(iterations))[-1].switch_cycles


def _after_one_pass(before: Code, after: Code, options: Options, core: Core) -> int:
    """Such a frame has no iterations, so the cycles spent waiting for the second are left out."""
    # The second frame goes once ahead as well, to leave its table in place.
    reply = core.run(core.requests((code, options) for code in (after, before, after)))[-1]
    return reply.switch_cycles - reply.waited_cycles


_SWITCHES = {
    Kind.TURBO: _after_iterations,
    Kind.LDPC: _after_iterations,
    Kind.CONVOLUTIONAL: _after_one_pass,
}


def measure_change(change: Change) -> int:
    """Return what `change.cycles_lost` predicts. The frames must have no stop rule."""
    old, new, build = change.old, change.new, change.build
    stream = ControlStream(build)
    run = [stream.frame(*old) for _ in range(SETTLING_FRAMES)] + change.packets(stream)
    cycles = _status_cycles(run, [*[old] * (len(run) - 1), new], build)
    steady = len(change.ahead) * _pace(old, build) + _pace(new, build)
    return cycles[-1] - cycles[SETTLING_FRAMES - 1] - steady


@cache
def _pace(frames: Frames, build: Build) -> int:
    stream = ControlStream(build)
    run = [stream.frame(*frames) for _ in range(SETTLING_FRAMES + 1)]
    *_, before, last = _status_cycles(run, [frames] * len(run), build)
    return last - before


def _status_cycles(run: Sequence[Packets], frames: Sequence[Frames], build: Build) -> list[int]:
    """With no stop rule the LLRs change no cycle, so they are all erasures."""
    requests = [
        Request(packets, bytes(frame.code.mother_n))
        for packets, frame in zip(run, frames, strict=True)
    ]
    return [reply.cycle for reply in Core(build).run(requests)]
