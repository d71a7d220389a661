"""Measures a planned change of code on the RTL."""

from collections.abc import Sequence
from functools import cache

from udec.builds import Build
from udec.host import Change, ControlStream, Frames, Packets
from udec.host.reconfiguration import SETTLING_FRAMES
from udec_sim.backend.frames import Core
from udec_sim.backend.harness import Request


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
