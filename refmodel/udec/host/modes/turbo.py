"""Turbo frames, binary and double-binary."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np

from udec.builds import Build
from udec.codes import TurboCode
from udec.codes.trellis import BUILT_IN_TRELLISES
from udec.host import formats, stages
from udec.host.formats import CONTENTS, LANES, SHARES
from udec.host.recurrence import Recurrence, fit_recurrence
from udec.host.table import Table
from udec.host.workload import turbo_workload
from udec.options import Schedule, TurboSettings

# From a forward step's issue to its row's read: this and `kernel_mode`, less the locator's stages.
_STEP_READS_AFTER = 8


def words(code: TurboCode, settings: TurboSettings, build: Build) -> Iterator[int]:
    """Yield the schedule, the exchange, any trellis, and the interleaver or its table's id."""
    own_trellis = code.trellis not in BUILT_IN_TRELLISES or code.joint_tail
    trellis = [trellis_word(code)] if own_trellis else []
    yield formats.SCHEDULE.pack(
        sub_block=settings.sub_block(code),
        window=settings.window,
        shuffled=settings.schedule is Schedule.SHUFFLED,
        from_table=code.table,
        one_parity=code.double_binary and code.trellis.parity_bits == 1,
        bit_level=settings.bit_level,
        own_trellis=own_trellis,
    )
    swap = int(code.swap[0]) | int(code.swap[1]) << 1
    exchange = formats.exchange_word(settings) | formats.EXCHANGE.pack(swap=swap)
    if loaded := table(code, settings, build):
        yield from (exchange, *trellis, loaded.id)
        return
    recurrences = [fit_recurrence(code, decoder) for decoder in (0, 1)]
    yield exchange | formats.EXCHANGE.pack(
        last_step_0=len(recurrences[0].steps) - 1, last_step_1=len(recurrences[1].steps) - 1
    )
    yield from trellis
    for recurrence in recurrences:
        yield from _recurrence_words(recurrence)


def trellis_word(code: TurboCode) -> int:
    """Pack a turbo code's polynomials, and how its codeword differs from the plainest layout."""
    trellis = code.trellis
    return formats.TRELLIS.pack(
        feedback=_packed(trellis.feedback),
        **{f"parity_{i}": _packed(parity) for i, parity in enumerate(trellis.parities)},
        b_taps=_packed(trellis.input_taps[1]) if code.double_binary else 0,
        unsent=sum(1 << i for i in range(trellis.parity_bits) if i not in code.second_parities),
        joint_tail=code.joint_tail,
    )


def _packed(coefficients: Sequence[int]) -> int:
    return int("".join(map(str, coefficients)), 2)


def _recurrence_words(recurrence: Recurrence) -> list[int]:
    values = (recurrence.address, recurrence.difference, *recurrence.steps)
    words = [formats.LANES.pack(lane_0=lane_0, lane_1=lane_1) for lane_0, lane_1 in values]
    return words + [0] * (formats.RECURRENCE_WORDS - len(words))


def packet_length(packet: Sequence[int]) -> int | None:
    """Read the length from the schedule."""
    if len(packet) <= (at := formats.TURBO_PACKET.index(formats.SCHEDULE)):
        return None
    schedule = formats.SCHEDULE.unpack(packet[at])
    plain = formats.TABLE_TURBO_PACKET if schedule["from_table"] else formats.TURBO_PACKET
    return len(plain) + schedule["own_trellis"]


def table(code: TurboCode, settings: TurboSettings, build: Build) -> Table | None:
    """Return the interleaver, unless the address generators make it."""
    shuffled = settings.schedule is Schedule.SHUFFLED
    return _interleaver(code, settings.sub_block(code), shuffled, build) if code.table else None


@lru_cache(maxsize=64)
def _interleaver(code: TurboCode, sub_block: int, shuffled: bool, build: Build) -> Table:
    """An entry tells a forward step where its two bits lie in the other decoder's order."""
    entries = np.zeros((sub_block * (1 if shuffled else 2), build.asips), np.int64)
    block, offset = np.divmod(np.arange(code.symbols), sub_block)
    for decoder, steps in enumerate((np.argsort(code.permutation), code.permutation)):
        bits = np.zeros(2 * code.symbols, np.int64)
        bits[: code.k] = (2 * steps[:, None] + [0, 1]).ravel() if code.double_binary else steps
        words = bits[0::2] << LANES["lane_0"].lsb | bits[1::2] << LANES["lane_1"].lsb
        if shuffled:
            entries[offset, block + decoder * (build.asips // 2)] = words
        else:
            entries[offset + decoder * sub_block, block] = words
    contents = CONTENTS.pack(length=code.k, mode=formats.Mode.named(code.mode), shuffled=shuffled)
    return Table(
        contents, SHARES.pack(sub_block=sub_block), entries, build.table_buses, loads_llrs=True
    )


def timing(code: TurboCode, settings: TurboSettings, build: Build) -> stages.FrameTiming:
    """Run the cycle model."""
    trace = stages.simulate(turbo_workload(code, settings, build), build)
    load = stages.load_cycles(_groups(code, build), build)
    unload = stages.unload_cycles(code.k, 2 * settings.sub_block(code), build)
    timed = stages.FrameTiming(load, trace.cycles, unload)
    if not (loaded := table(code, settings, build)):
        return timed
    freed = stages.freed(trace, _STEP_READS_AFTER + build.kernel_mode - stages.node_bits(build))
    return timed._replace(table=loaded, needed=trace.first_use, freed=freed)


def _groups(code: TurboCode, build: Build) -> list[int]:
    symbols = _symbols_a_group(code, build)
    if code.double_binary:
        return stages.runs(code.mother_n, code.mother_n // code.symbols * symbols)
    tail_step = 1 + code.trellis.parity_bits
    step = tail_step + len(code.second_parities)
    body = stages.runs(step * code.k, step if code.table else stages.SYMBOL_LLRS * symbols)
    return body + stages.runs(code.mother_n - step * code.k, step if code.joint_tail else tail_step)


def _symbols_a_group(code: TurboCode, build: Build) -> int:
    """Follow rtl/io/udec_symbol_dealer.sv."""
    if not build.loads_pairs or code.table or code.symbols % 2:
        return 1
    recurrence = fit_recurrence(code, decoder=0)
    alternates = all(np.mod(recurrence.difference, 2)) and not np.mod(recurrence.steps, 2).any()
    return 1 + (alternates and code.mother_n >= stages.SYMBOL_LLRS * code.symbols)
