"""The order of the packets on the control stream, and how their words lie in its beats."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.host import formats
from udec.host.control import compile_table, control_words
from udec.host.table import Table
from udec.options import Options

Packet = Sequence[int]


class Packets(NamedTuple):
    """What the control stream carries for one frame: pieces of tables, around its own packet."""

    before: tuple[Packet, ...]
    frame: Packet
    after: tuple[Packet, ...]

    def in_order(self) -> list[Packet]:
        """Return the packets as they are to be sent."""
        return [*self.before, self.frame, *self.after]


class ControlStream:
    """Makes a sequence of frames' packets, and loads each table only when the code changes.

    It follows what the core holds, so make a new one after a reset, or after a frame has been
    refused with `Error.TABLE`.
    """

    def __init__(self, build: Build) -> None:
        self._build = build
        self._current: Table | None = None
        self._future: Table | None = None
        self._future_rows = 0

    def frame(self, code: Code, options: Options, frame_id: int = 0) -> Packets:
        """Return the packets of the next frame.

        A matrix's rows go after the frame's packet, so that its LLRs load meanwhile, and its first
        iteration need not wait for the last of them. An interleaver is needed to load the LLRs.
        """
        words = control_words(code, options, self._build, frame_id)
        table = compile_table(code, options, self._build)
        if table is None or _same(table, self._current):
            return Packets((), words, ())
        before = self._pieces(table, table.rows if table.loads_llrs else 0)
        after = self._pieces(table, table.rows)
        self._current, self._future = table, None
        return Packets(before, words, after)

    def ahead(self, code: Code, options: Options, rows: int | None = None) -> tuple[Packet, ...]:
        """Return packets that load part of a later frame's table, beside the present one.

        They bring up to `rows` more rows, and never more than there is room for.
        """
        table = compile_table(code, options, self._build)
        if table is None or _same(table, self._current):
            return ()
        room = self._build.table_rows - (self._current.rows if self._current else 0)
        loaded = self._future_rows if _same(table, self._future) else 0
        return self._pieces(table, min(table.rows, room, room if rows is None else loaded + rows))

    def _pieces(self, table: Table, stop: int) -> tuple[Packet, ...]:
        if not _same(table, self._future):
            self._future, self._future_rows = table, stop
            return (table.opening(stop),)
        start, self._future_rows = self._future_rows, max(stop, self._future_rows)
        return (table.more(start, stop),) if stop > start else ()


def _same(table: Table, other: Table | None) -> bool:
    return other is not None and (table.id, table.shares) == (other.id, other.shares)


def piece_of(packet: Packet) -> formats.Piece | None:
    """Tell which piece of a table a packet is. To the core, any other packet is a frame's."""
    fields = formats.PIECE.unpack(packet[0])
    known = fields["version"] == formats.CONTROL_VERSION and fields["piece"] in tuple(formats.Piece)
    return formats.Piece(fields["piece"]) if known else None


def control_beats(packet: Packet, build: Build) -> bytes:
    """Lay a packet out as the control port takes it, low byte first.

    A beat has a word for each table bus. A table's entries fill them all. Any other word has a beat
    of its own, in which it is the lowest.
    """
    alone = {formats.Piece.OPENING: len(formats.TABLE_OPENING), formats.Piece.MORE: 1, None: None}
    head = np.array(packet[: alone[piece_of(packet)]], "<u4")
    entries = np.array(packet[len(head) :], "<u4")
    buses = build.table_buses
    beats = (
        np.pad(head[:, None], ((0, 0), (0, buses - 1))),
        np.pad(entries, (0, -len(entries) % buses)),
    )
    return b"".join(part.tobytes() for part in beats)
