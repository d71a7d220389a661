"""Predicts each frame's fate from what goes in at the ports, and from nothing else."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from udec.builds import Build
from udec.host import Error
from udec.host.formats import HEADER, PIECE, TABLE_OPENING, Piece
from udec.host.stream import piece_of
from udec.support.arrays import Integers
from udec_tb.vip.modes import read_request
from udec_tb.vip.modes.request import RefusalError, Request, require

_OPENING_WORDS = len(TABLE_OPENING)


@dataclass
class _Table:
    """One in the location memory, as far as it has come. No more is taken of one that is cut."""

    opening: list[int]
    is_cut: bool = False
    is_claimed: bool = False
    words: list[int] = field(default_factory=list)

    @property
    def rows(self) -> int:
        return PIECE.unpack(self.opening[0])["rows"]


@dataclass
class Reading:
    """What the core makes of one frame.

    Attributes:
        request: Its control packet, unless that is refused.
        started: Its error shows only after the ASIPs have started.
        loaded: The words of its table's entries that came before the packet.
        entries: Its table's, [row, ASIP], once that is known to be whole and good.
    """

    frame_id: int
    request: Request | None = None
    error: Error = Error.NONE
    started: bool = False
    table: _Table | None = None
    loaded: int = 0
    entries: Integers | None = None

    @property
    def late_words(self) -> list[int]:
        """The words of its table's entries that followed the packet."""
        return self.table.words[self.loaded :] if self.table else []


class PortReader:
    """Takes the packets of the control stream since a reset, in order."""

    def __init__(self, build: Build) -> None:
        self._build = build
        self._width = build.asips + -build.asips % build.table_buses
        self._newest = _Table([0] * _OPENING_WORDS, is_cut=True)
        self._older: _Table | None = None

    def take(self, words: Sequence[int]) -> Reading | None:
        """Read a packet, given as `udec.host` makes it. A piece of a table is no frame."""
        piece, newest = piece_of(words), self._newest
        if piece is Piece.MORE:
            self._load(words[1:])
            return None
        # The rows of a table that a frame is waiting for can come behind nothing else.
        if newest.is_claimed and len(newest.words) < newest.rows * self._width:
            newest.is_cut = True
        if piece is Piece.OPENING:
            self._older = newest if newest.is_claimed else self._older
            opening = [*words[:_OPENING_WORDS], *newest.opening[len(words) :]]
            self._newest = _Table(opening, is_cut=len(words) < _OPENING_WORDS)
            self._load(words[_OPENING_WORDS:])
            return None

        reading = Reading(HEADER.unpack(words[0])["frame_id"])
        try:
            request = read_request(words, self._build)
            if request.table:
                reading.table = self._claim(request)
                reading.loaded = len(reading.table.words)
            reading.request = request
        except RefusalError as refusal:
            reading.error = refusal.error
        return reading

    def finish(self, reading: Reading, llrs: int, keep: Sequence[bool], *, padded: bool) -> None:
        """Judge the rest of a frame that has left, given its LLRs' count and any gaps in TKEEP."""
        if (request := reading.request) is None:
            return
        beat = self._build.beat_bytes
        try:
            try:
                reading.entries = self._entries(request, reading.table)
            finally:  # The ASIPs wait for the LLRs, so a fault of theirs comes first.
                rises = np.flatnonzero(np.diff(np.array(keep, int)) > 0) + 1
                require(not (rises % beat).any(), Error.LLR_KEEP)
                require(llrs >= request.llrs, Error.LLR_SHORT)
                require(llrs < request.llrs + (beat if padded else 1), Error.LLR_LONG)
            request.check_addresses(reading.entries)
        except RefusalError as refusal:
            reading.error, reading.started = refusal.error, refusal.started

    def _load(self, words: Sequence[int]) -> None:
        newest, older = self._newest, self._older
        if not newest.is_cut:
            newest.words += words
        needed = min(len(newest.words), newest.rows * self._width)
        if older and needed > (self._build.table_rows - older.rows) * self._width:
            self._older = None

    def _claim(self, request: Request) -> _Table:
        named = (it for it in (self._newest, self._older) if it and it.opening[1:] == request.table)
        if (table := next(named, None)) is None:
            raise RefusalError(Error.TABLE)
        require(
            table.rows <= self._build.table_rows and table.rows in request.table_rows(), Error.TABLE
        )
        self._check_entries(request, table)
        missing = table.rows * self._width - len(table.words)
        require(
            missing == 0 or (missing > 0 and request.streams_rows and not table.is_cut), Error.TABLE
        )
        if table is self._newest:
            table.is_claimed, self._older = True, None
        return table

    def _check_entries(self, request: Request, table: _Table) -> None:
        words = np.array(table.words[: table.rows * self._width], np.int64)
        row, asip = np.divmod(np.arange(len(words)), self._width)
        own = asip < self._build.asips
        request.check_entries(row[own], words[own], whole=len(words) == table.rows * self._width)

    def _entries(self, request: Request, table: _Table | None) -> Integers:
        if table is None:
            return np.zeros((0, self._build.asips), np.int64)
        try:
            self._check_entries(request, table)
        except RefusalError as refusal:
            raise RefusalError(refusal.error, started=True) from None
        size = table.rows * self._width
        require(len(table.words) >= size, Error.TABLE, started=True)
        return np.reshape(table.words[:size], (table.rows, -1))[:, : self._build.asips]
