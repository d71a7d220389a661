"""LDPC frames whose matrix comes from a table."""

from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build
from udec.builds.partition import HOME_GROUP, fitted_partition, home_rows
from udec.codes import SparseCode
from udec.errors import UdecError
from udec.host import formats, stages
from udec.host.formats import CONTENTS, SHARES, STOP
from udec.host.table import Table
from udec.host.workload import NONE, matrix_workload
from udec.options import LdpcSettings
from udec.support.arrays import Integers


def words(code: SparseCode, settings: LdpcSettings, build: Build) -> Iterator[int]:
    """Yield what names the table, and the codeword's length."""
    loaded = _matrix(code, build)
    yield from (loaded.shares, formats.exchange_word(settings), loaded.id)
    yield formats.CODEWORD.pack(llrs=code.mother_n)


def packet_length(_: Sequence[int]) -> int:
    """Every packet has the same length."""
    return len(formats.ANY_MATRIX_PACKET)


def table(code: SparseCode, _: LdpcSettings, build: Build) -> Table:
    """Return the matrix."""
    return _matrix(code, build)


@lru_cache(maxsize=64)
def _matrix(code: SparseCode, build: Build) -> Table:
    """There is an entry for each LLR, then for each edge, and then for each decision."""
    parts, homes = fitted_partition(code, build), home_rows(code, build.asips)
    span, edges, reported = HOME_GROUP * homes, parts.edge_rows, parts.reports >= 0
    if edges > build.max_edges or span + edges + parts.report_rows > build.table_rows:
        raise UdecError(f"build {build.name} cannot decode {code.name}: its table is just too long")

    slot = parts.slot
    arrival = _entries(used=True, node=parts.node, slot=slot)

    entries = np.zeros((span + edges + parts.report_rows, build.asips), np.int64)
    home, place = np.divmod(parts.bit[parts.first], span)
    entries[place, home] = arrival[parts.first]
    entries[span + parts.step, parts.node] = arrival[parts.following] | _entries(
        checked=np.arange(len(slot)) < code.edge_count,
        ends_check=parts.ends_check,
        first=parts.first,
        last=parts.last,
        reported=reported,
    )
    home, place = np.divmod(parts.reports[reported], span)
    rows = span + 2 * edges - 1 - slot[reported]
    entries[rows, parts.node[reported]] = _entries(used=True, node=home, slot=place)

    contents = CONTENTS.pack(length=code.k, mode=formats.Mode.named(code.mode))
    return Table(contents, SHARES.pack(sub_block=homes, edges=edges), entries, build.table_buses)


def _entries(**fields: ArrayLike) -> Integers:
    return np.asarray(
        sum(np.asarray(value, np.int64) << STOP[name].lsb for name, value in fields.items())
    )


def timing(code: SparseCode, settings: LdpcSettings, build: Build) -> stages.FrameTiming:
    """Run the cycle model. The rows of the decisions are kept until an ASIP halts."""
    work = matrix_workload(loaded := _matrix(code, build), settings.iterations, build)
    trace = stages.simulate(work, build)
    trace.last_use[:, work.sections[2] :] = NONE
    return stages.FrameTiming(
        load=stages.load_cycles(stages.runs(code.mother_n, HOME_GROUP), build),
        decode=trace.cycles,
        unload=stages.unload_cycles(code.k, HOME_GROUP * home_rows(code, build.asips), build),
        table=loaded,
        needed=trace.first_use,
        freed=stages.freed(trace),
    )
