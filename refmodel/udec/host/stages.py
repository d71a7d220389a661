"""How long a frame takes in each stage of the core, if it runs to its limit with no stop rule."""

from math import ceil
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.host.table import Table
from udec.host.workload import NONE, Trace, Workload
from udec.support.arrays import Integers

SYMBOL_LLRS, _ROW_LLRS = 6, 8
_LOAD_LATENCY, _UNLOAD_LATENCY = 6, 8
_ROW_LATENCY = 2  # from a row's last read until it may be overwritten


class FrameTiming(NamedTuple):
    """All in cycles.

    load, decode, unload, configure: its LLRs, iterations, decisions and control packet.
    needed: for each row of a matrix's table, when the frame first reads it, from its start.
    freed: for each row of a table, when the next table may have its place, from the frame's start.
    """

    load: int
    decode: int
    unload: int
    configure: int = 0
    table: Table | None = None
    needed: Integers = np.zeros(0, np.int64)
    freed: Integers = np.zeros(0, np.int64)


def simulate(work: Workload, build: Build, arrivals: Integers | None = None) -> Trace:
    """Run the cycle model."""
    from udec.host import cycle_model  # noqa: PLC0415 (numba is slow to load)

    return cycle_model.simulate(work, build, arrivals)


def freed(trace: Trace, delay: int = 0) -> Integers:
    """An ASIP gives up a row when it last reads that one or a later one, or else when it halts."""
    halted = trace.halts[:, None] + 1
    given_up = np.where(trace.last_use == NONE, halted, trace.last_use + _ROW_LATENCY + delay)
    by_all = np.minimum.accumulate(given_up[:, ::-1], axis=1).max(axis=0)[::-1]
    rows = np.arange(len(by_all))
    one_a_cycle: Integers = np.maximum.accumulate(by_all - rows) + rows
    return np.minimum(one_a_cycle, trace.cycles + _ROW_LATENCY)


def load_cycles(groups: list[int], build: Build) -> int:
    """The input stage takes a beat and gives out a group each cycle, as its buffer allows."""
    row = _ROW_LLRS if "convolutional" in build.modes else 0
    largest = max(
        SYMBOL_LLRS << build.loads_pairs, 1 + 2 * build.max_parities, build.ldpc_lanes, row
    )
    capacity = 1 << (largest + build.beat_bytes - 2).bit_length()
    cycles, held, unsent, groups = 0, 0, sum(groups), groups[::-1]
    while groups:
        beat = min(unsent, build.beat_bytes) if held <= capacity - build.beat_bytes else 0
        held += beat - (groups.pop() if held >= groups[-1] else 0)
        cycles, unsent = cycles + 1, unsent - beat
    return cycles + node_bits(build) + _LOAD_LATENCY


def unload_cycles(k: int, piece: int, build: Build) -> int:
    """Decisions leave a run of lanes at a time, and a run ends with its column or its ASIP."""
    return sum(ceil(size / build.ldpc_lanes) for size in runs(k, piece)) + _UNLOAD_LATENCY


def runs(total: int, size: int) -> list[int]:
    """Cut a number into parts of one size, and a rest."""
    return [min(size, total - start) for start in range(0, total, size)]


def node_bits(build: Build) -> int:
    """Return the bits of an ASIP's number, each of which is a stage of the locator."""
    return (build.asips - 1).bit_length()
