"""The entries of the location memories: an interleaver or a matrix."""

import zlib
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from udec.host import formats
from udec.host.formats import PIECE, Piece
from udec.support.arrays import Integers


@dataclass(frozen=True, eq=False)
class Table:
    """A code's table, for one build and one way of sharing out its frames.

    contents, shares: those words of its opening packet.
    entries: [row, ASIP].
    loads_llrs: its frame's LLRs need it, as they do an interleaver, so it must be whole by then.
    """

    contents: int
    shares: int
    entries: Integers
    buses: int
    loads_llrs: bool = False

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
