"""All that the monitors saw of one frame."""

from contextlib import suppress
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from typing import Any

import numpy as np

from udec.builds import Build
from udec.errors import UdecError
from udec.host import Status, unpack_status
from udec.support.arrays import Integers
from udec_tb.agents.buffers import Records, no_records
from udec_tb.agents.probe import (
    CONFIG_LAYOUT,
    EDGE_LAYOUT,
    ISSUE_LAYOUT,
    PACKET_LAYOUT,
    SURVIVOR_LAYOUT,
    TRACE_LAYOUT,
    UPDATE_LAYOUT,
)
from udec_tb.agents.stream_monitor import Packet
from udec_tb.base.config import UdecConfig
from udec_tb.checking.matching import NEVER, Items, Matching
from udec_tb.checking.predictions import predictor
from udec_tb.checking.predictions.turbo import Place
from udec_tb.stimulus.frame import Frame

STREAMS = ("control", "llrs", "bits", "status")
PROBES = ("traces", "sent", "delivered", "updates", "edges", "survivors")


class Ending(Enum):
    """How a frame ended, which decides what may be missing from it."""

    COMPLETE = auto()
    """Nothing may be missing."""
    HUNG = auto()
    """The ASIPs may not have got far, but what they sent must have arrived."""
    CUT_SHORT = auto()
    """By a reset or a program's fault. Anything may be missing; what was seen must be right."""


@dataclass(eq=False)
class Tracked:
    """A frame's packet on each stream, its turn on the ASIPs, and the probes' records."""

    config: UdecConfig
    number: int
    announced: Frame | None  # by the sequence that sends it
    control: Packet | None = None
    llrs: Packet | None = None
    bits: Packet | None = None
    status: Packet | None = None
    taken: int | None = None  # the cycle in which the scheduler did
    starts: list[int] = field(default_factory=list)  # a cycle for each part
    ran: int = 0  # a bit for each ASIP that has run
    configs: Records = field(default_factory=lambda: no_records(CONFIG_LAYOUT))
    issues: Records = field(default_factory=lambda: no_records(ISSUE_LAYOUT))
    traces: Records = field(default_factory=lambda: no_records(TRACE_LAYOUT))
    sent: Records = field(default_factory=lambda: no_records(PACKET_LAYOUT))
    delivered: Records = field(default_factory=lambda: no_records(PACKET_LAYOUT))
    updates: Records = field(default_factory=lambda: no_records(UPDATE_LAYOUT))
    edges: Records = field(default_factory=lambda: no_records(EDGE_LAYOUT))
    survivors: Records = field(default_factory=lambda: no_records(SURVIVOR_LAYOUT))

    @property
    def build(self) -> Build:
        """The core's parameters."""
        return self.config.build

    @property
    def started(self) -> int | None:
        """The cycle in which the ASIPs first started on it."""
        return self.starts[0] if self.starts else None

    def part_of(self, cycles: Integers) -> Integers:
        """Return the part that the ASIPs were working on in each cycle."""
        return np.searchsorted(self.starts, cycles, side="right") - 1

    @property
    def control_words(self) -> list[int]:
        """The words of the frame's control packet, as they crossed the port."""
        return words_of(self.control)[:: self.build.table_buses]

    @property
    def awaited(self) -> list[str]:
        """The streams on which the frame's packet has yet to pass."""
        return [name for name in STREAMS if not getattr(self, name)]

    @property
    def readable_status(self) -> Status | None:
        """Its status, unless that is missing or malformed, which a scoreboard will say."""
        with suppress(UdecError):
            return unpack_status(words_of(self.status))
        return None

    @property
    def cycles(self) -> int:
        """The cycles spent decoding, as its status gives them."""
        return status.cycles if (status := self.readable_status) else 0


@dataclass(eq=False, kw_only=True)
class Observation(Tracked):
    """The same, with the frame that it is to be compared with."""

    frame: Frame

    @cached_property
    def starts_due(self) -> int:
        """How often the ASIPs must start on it."""
        return predictor(self.frame).starts(self.frame, self.build)

    @cached_property
    def prediction(self) -> Any:
        """The `Prediction` of the frame's mode, for the LLRs that really crossed the port."""
        # The monitor publishes only a whole packet, and leaves out its gaps.
        llrs = self.frame.llrs_taken(self.build)
        if self.llrs and not self.frame.keep:
            llrs = np.frombuffer(self.llrs.data, np.int8)
        return predictor(self.frame)(self.frame, llrs, self.build)

    @cached_property
    def steps(self) -> Matching:
        """The traces, paired with the predicted forward steps. Ask only once the frame is over."""
        predicted, traces = self.prediction.steps, self.traces
        place = Place(traces["slot"], traces["decoder"], traces["offset"])
        values = columns(traces["extrinsics"], traces["decisions"])
        # An odd frame's last symbol ends with a tail bit, whose extrinsic and decision go nowhere.
        straddles = np.isin(address(place), address(predicted.place)[predicted.straddles])
        values[np.ix_(straddles, [1, -1])] = 0
        return Matching(
            Items(address(predicted.place), columns(predicted.extrinsics, predicted.decisions)),
            Items(address(place), values),
            traces["cycle"],
        )

    def due(self, matching: Matching, ending: Ending, cycle: int) -> Integers:
        """Say from when each item is owed. Work beyond the frame's last iteration is discarded."""
        due = np.full(matching.records.shape, NEVER)
        if ending is Ending.COMPLETE:
            due[: self.prediction.trace.iterations] = cycle
        return due


def words_of(packet: Packet | None) -> list[int]:
    """Return a packet's 32-bit words."""
    return list(np.frombuffer(packet.data if packet else b"", "<u4").tolist())


def address(place: Place, plane: Integers | int = 0) -> Integers:
    """Give each place, on each plane, a number of its own."""
    asip, decoder, offset = (part.astype(np.int64) for part in place)
    return offset << 16 | asip << 8 | decoder << 1 | plane


def columns(extrinsics: Integers, decisions: Integers, *others: Integers) -> Integers:
    """Put the extrinsics' lanes, the decisions and more side by side, to compare all together."""
    beside = [np.broadcast_to(other, extrinsics.shape[:-1])[..., None] for other in others]
    return np.concatenate([extrinsics, decisions, *beside], axis=-1, dtype=np.int64)
