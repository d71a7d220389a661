"""How long a frame takes in each stage of the core, if it runs to its limit with no stop rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from math import ceil

import numpy as np

from udec.builds import Build
from udec.builds.bank_assignment import Place, deal, head_start
from udec.builds.partition import HOME_GROUP
from udec.codes import Code, ConvolutionalCode, LdpcCode, TurboCode
from udec.errors import UdecError
from udec.host.control import control_words
from udec.host.recurrence import fit_recurrence
from udec.host.table import Table, compile_table
from udec.host.workload import NONE, Trace, Workload, matrix_workload, turbo_workload
from udec.options import Options, as_configured, resolve
from udec.support.arrays import Integers

_SYMBOL_LLRS, _ROW_LLRS = 6, 8
_LOAD_LATENCY, _UNLOAD_LATENCY = 6, 8
_WRITE_LATENCY = 9  # from a scatter's last beat to a read, beyond a cycle for each ASIP
_ROW_LATENCY = 2  # from a row's last read until it may be overwritten
_STEP_READS_AFTER = 10  # from a forward step's issue to its row's read, less the locator's stages


@dataclass(frozen=True, eq=False)
class FrameTiming:
    """All in cycles.

    configure, load, decode, unload: its control packet, LLRs, iterations and decisions.
    needed: for each row of a matrix's table, when the frame first reads it, from its start.
    freed: for each row of a table, when the next table may have its place, from the frame's start.
    """

    configure: int
    load: int
    decode: int
    unload: int
    table: Table | None
    needed: Integers
    freed: Integers


@lru_cache(maxsize=2048)
def frame_timing(code: Code, options: Options, build: Build) -> FrameTiming:
    """Time a frame whose table, if it has one, is there. Raises `UdecError` if it does not fit."""
    table, configure = _table(code, options, build), len(control_words(code, options, build))
    code = as_configured(code, options, build)
    if isinstance(code, ConvolutionalCode):
        raise UdecError(
            f"a change to or from {code.name} is not predicted: a convolutional frame has no "
            "table, and may come in several parts; `udec cycles` measures it"
        )
    needed = freed = np.zeros(0, np.int64)
    if isinstance(code, LdpcCode):
        configure += deal(code, build).total_rounds - 1
        decode = _ring_cycles(code, resolve(code, options, build).iterations, build)
    else:
        work = _workload(code, options, build)
        trace = _simulate(work, build)
        decode = trace.cycles
        if table:
            needed, freed = trace.first_use, _freed(work, trace, build)
    load, unload = _load_cycles(code, build), _unload_cycles(code, options, build)
    return FrameTiming(configure, load, decode, unload, table, needed, freed)


def decode_cycles(code: Code, options: Options, build: Build, arrivals: Integers) -> int:
    """Time an any-matrix frame whose rows come so many cycles after its start."""
    return _simulate(_workload(code, options, build), build, arrivals).cycles


# A study of many codes would otherwise outrun the compiler's own cache, and deal each matrix anew.
_table = lru_cache(maxsize=2048)(compile_table)


def _simulate(work: Workload, build: Build, arrivals: Integers | None = None) -> Trace:
    from udec.host.cycle_model import simulate  # noqa: PLC0415 (numba is slow to load)

    return simulate(work, build, arrivals)


def _workload(code: Code, options: Options, build: Build) -> Workload:
    if isinstance(code, TurboCode):
        return turbo_workload(code, resolve(code, options, build), build)
    table = _table(code, options, build)
    assert table is not None
    return matrix_workload(table, resolve(code, options, build).iterations, build)


def _freed(work: Workload, trace: Trace, build: Build) -> Integers:
    """An ASIP gives up a row when it last reads that one or a later one, or else when it halts."""
    delay = _ROW_LATENCY + (0 if work.sweeps else _STEP_READS_AFTER - _node_bits(build))
    halted = trace.halts[:, None] + 1
    given_up = np.where(trace.last_use == NONE, halted, trace.last_use + delay)
    if work.sweeps:
        given_up[:, work.sections[2] :] = halted
    by_all = np.minimum.accumulate(given_up[:, ::-1], axis=1).max(axis=0)[::-1]
    rows = np.arange(len(by_all))
    one_a_cycle: Integers = np.maximum.accumulate(by_all - rows) + rows
    return np.minimum(one_a_cycle, trace.cycles + _ROW_LATENCY)


def _ring_cycles(code: LdpcCode, iterations: int, build: Build) -> int:
    """Follow rtl/programs/ldpc.asm. The ring has no contention, so a closed form will do."""
    beats, asips = ceil(code.z / build.ldpc_lanes) + 1, build.asips
    dealing, circulants, writes = deal(code, build), code.edges.tolist(), asips + _WRITE_LATENCY

    def shifts(edges: Sequence[int]) -> dict[Place, int]:
        return {dealing.places[circulants[edge][1]]: circulants[edge][2] for edge in edges}

    # The numbers are the instructions and bubbles around each loop of beats.
    further_round = max(beats, asips + 3) + beats + 8
    sweep = sum(beats + (len(rounds) - 1) * further_round for rounds in dealing.rounds)
    for before, after in pairwise(dealing.rounds):
        ahead = head_start(shifts(before[-1]), shifts(after[0]), code.z, build.ldpc_lanes)
        sweep += max(8, writes - ahead)
    between_sweeps, deciding = max(15, writes), max(14, writes) + build.column_slots * (beats + 4)
    return iterations * sweep + (iterations - 1) * between_sweeps + deciding + asips + 7


def _load_cycles(code: Code, build: Build) -> int:
    """The input stage takes a beat and gives out a group each cycle, as its buffer allows."""
    if isinstance(code, LdpcCode):
        groups = _runs(code.z, build.ldpc_lanes) * code.columns
    elif not isinstance(code, TurboCode):
        groups = _runs(code.mother_n, HOME_GROUP)
    elif code.double_binary:
        groups = _runs(code.mother_n, code.mother_n // code.symbols * _symbols_a_group(code, build))
    else:
        tail_step = 1 + code.trellis.parity_bits
        step = tail_step + len(code.second_parities)
        size = step if code.table else _SYMBOL_LLRS * _symbols_a_group(code, build)
        groups = _runs(step * code.k, size)
        groups += _runs(code.mother_n - step * code.k, step if code.joint_tail else tail_step)
    capacity = 1 << (_largest_group(build) + build.beat_bytes - 2).bit_length()
    cycles, held, unsent = 0, 0, code.mother_n
    groups.reverse()
    while groups:
        beat = min(unsent, build.beat_bytes) if held <= capacity - build.beat_bytes else 0
        held += beat - (groups.pop() if held >= groups[-1] else 0)
        cycles, unsent = cycles + 1, unsent - beat
    return cycles + _node_bits(build) + _LOAD_LATENCY


def _symbols_a_group(code: TurboCode, build: Build) -> int:
    """Follow rtl/io/udec_symbol_dealer.sv."""
    if not build.loads_pairs or code.table or code.symbols % 2:
        return 1
    recurrence = fit_recurrence(code, decoder=0)
    alternates = all(np.mod(recurrence.difference, 2)) and not np.mod(recurrence.steps, 2).any()
    return 1 + (alternates and code.mother_n >= _SYMBOL_LLRS * code.symbols)


def _largest_group(build: Build) -> int:
    row = _ROW_LLRS if "convolutional" in build.modes else 0
    return max(_SYMBOL_LLRS << build.loads_pairs, 1 + 2 * build.max_parities, build.ldpc_lanes, row)


def _unload_cycles(code: Code, options: Options, build: Build) -> int:
    """Decisions leave a run of lanes at a time, and a run ends with its column or its ASIP."""
    if isinstance(code, LdpcCode):
        piece = code.z
    elif isinstance(code, TurboCode):
        piece = 2 * resolve(code, options, build).sub_block(code)
    else:
        piece = HOME_GROUP * ceil(code.mother_n / (HOME_GROUP * build.asips))
    return sum(ceil(size / build.ldpc_lanes) for size in _runs(code.k, piece)) + _UNLOAD_LATENCY


def _runs(total: int, size: int) -> list[int]:
    return [min(size, total - start) for start in range(0, total, size)]


def _node_bits(build: Build) -> int:
    return (build.asips - 1).bit_length()
