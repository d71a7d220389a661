"""The table compiler: an interleaver or a matrix becomes the entries of the location memories."""

import zlib
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import ArrayLike

from udec.builds import Build
from udec.builds.partition import HOME_GROUP, fitted_partition, home_rows
from udec.codes import Code, SparseCode, TurboCode
from udec.errors import UdecError
from udec.host import formats
from udec.host.formats import CONTENTS, LANES, PIECE, SHARES, STOP, Piece
from udec.options import Options, Schedule, as_configured, resolve
from udec.support.arrays import Integers


@dataclass(frozen=True, eq=False)
class Table:
    """A code's table, for one build and one way of sharing out its frames.

    contents, shares: those words of its opening packet.
    entries: [row, ASIP].
    """

    contents: int
    shares: int
    entries: Integers
    buses: int

    @property
    def rows(self) -> int:
        """Entries on each ASIP."""
        return len(self.entries)

    @cached_property
    def id(self) -> int:
        """The name by which a frame asks for it: a CRC-32 of all that it holds."""
        words = np.concatenate([[self.contents, self.shares], self.entries.ravel()])
        return zlib.crc32(words.astype("<u4").tobytes())

    def opening(self, stop: int | None = None) -> list[int]:
        """Return the control packet that opens the table, with all rows or those before `stop`."""
        piece = PIECE.pack(rows=self.rows, piece=Piece.OPENING, version=formats.CONTROL_VERSION)
        return [piece, self.contents, self.shares, self.id, *self._words(0, stop)]

    def more(self, start: int, stop: int | None = None) -> list[int]:
        """Return a control packet that goes on with the table, from row `start`."""
        piece = PIECE.pack(piece=Piece.MORE, version=formats.CONTROL_VERSION)
        return [piece, *self._words(start, stop)]

    def _words(self, start: int, stop: int | None) -> list[int]:
        """A row takes whole beats, so buses with no ASIP left get zeros."""
        spare = -self.entries.shape[1] % self.buses
        return list(np.pad(self.entries[start:stop], ((0, 0), (0, spare))).ravel().tolist())


def compile_table(code: Code, options: Options, build: Build) -> Table | None:
    """Return the table that must be loaded for such a frame, or None if it needs none.

    Raises `UdecError` if `build` cannot hold the frame.
    """
    code = as_configured(code, options, build)
    if isinstance(code, TurboCode):
        settings = resolve(code, options, build)
        shuffled = settings.schedule is Schedule.SHUFFLED
        return _interleaver(code, settings.sub_block(code), shuffled, build) if code.table else None
    resolve(code, options, build)
    return _matrix(code, build) if isinstance(code, SparseCode) else None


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
    return Table(contents, SHARES.pack(sub_block=sub_block), entries, build.table_buses)


@lru_cache(maxsize=64)
def _matrix(code: SparseCode, build: Build) -> Table:
    """There is an entry for each LLR, then for each stop, and then for each decision."""
    dealt, homes = fitted_partition(code, build), home_rows(code, build.asips)
    span, edges, reported = HOME_GROUP * homes, dealt.edge_rows, dealt.reports >= 0
    if edges > build.max_edges or span + edges + dealt.report_rows > build.table_rows:
        raise UdecError(f"build {build.name} cannot decode {code.name}: its table is just too long")

    slot = dealt.slot
    arrival = _stop_words(used=True, node=dealt.node, slot=slot)

    entries = np.zeros((span + edges + dealt.report_rows, build.asips), np.int64)
    home, place = np.divmod(dealt.bit[dealt.first], span)
    entries[place, home] = arrival[dealt.first]
    entries[span + dealt.step, dealt.node] = arrival[dealt.following] | _stop_words(
        checked=np.arange(len(slot)) < code.edge_count,
        ends_check=dealt.ends_check,
        first=dealt.first,
        last=dealt.last,
        reported=reported,
    )
    home, place = np.divmod(dealt.reports[reported], span)
    rows = span + 2 * edges - 1 - slot[reported]
    entries[rows, dealt.node[reported]] = _stop_words(used=True, node=home, slot=place)

    contents = CONTENTS.pack(length=code.k, mode=formats.Mode.named(code.mode))
    return Table(contents, SHARES.pack(sub_block=homes, edges=edges), entries, build.table_buses)


def _stop_words(**fields: ArrayLike) -> Integers:
    return np.asarray(
        sum(np.asarray(value, np.int64) << STOP[name].lsb for name, value in fields.items())
    )
