"""Follows each frame through the core, and has it judged when it ends."""

from collections import deque
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from cocotb.triggers import Event
from pyuvm import uvm_analysis_port, uvm_component

from udec.host import Error
from udec.host.stream import piece_of
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import ProbeMonitor
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream_monitor import Packet
from udec_tb.base.clock import cycle_now
from udec_tb.base.context import context
from udec_tb.base.finding import CheckError, Mismatch, fail
from udec_tb.base.uvm import Inbox
from udec_tb.base.watchdog import Watchdog
from udec_tb.checking.observation import PROBES, STREAMS, Ending, Observation
from udec_tb.checking.scoreboards.frame import FrameScoreboard
from udec_tb.stimulus.frame import Frame


class FrameTracker(uvm_component):
    """Gives every packet and record to the frame that it belongs to.

    Frames keep their order on every stream and on the ASIPs, so each belongs to the oldest frame
    that still lacks it. Whatever belongs to no frame is surplus.

    Attributes:
        in_flight: The frames announced and not yet judged, oldest first.
        passed: Publishes the `Observation` of each frame that ended as it should.
    """

    probes: Sequence[ProbeMonitor]
    scoreboard: FrameScoreboard
    watchdog: Watchdog

    def build_phase(self) -> None:
        self.streams = {name: Inbox(name, self, partial(self._packet, name)) for name in STREAMS}
        self.records = {name: Inbox(name, self, partial(self._records, name)) for name in PROBES}
        self.records["configs"] = Inbox("configs", self, self._configs)
        self.activity = Inbox("activity", self, self._running)
        self.starts = Inbox("starts", self, self._start)
        self.resets = Inbox("resets", self, self._reset)
        self.passed = uvm_analysis_port("passed", self)
        self.in_flight: deque[Observation] = deque()
        self._on_asips: Observation | None = None
        self._configuring: Observation | None = None
        self._awaited_reset: ResetKind | None = ResetKind.HARD
        self._last_busy_cycle = 0
        self._changed = Event()

    def expect(self, frame: Frame) -> Observation:
        """Announce a frame that is about to be sent."""
        self.in_flight.append(Observation(frame, context().settings.build))
        if len(self.in_flight) == 1:
            self._watch_oldest()
        return self.in_flight[-1]

    def expect_reset(self, kind: ResetKind) -> None:
        """Announce a reset. One that nobody announced must not excuse the frames it drops."""
        self._awaited_reset = kind

    def idle_since(self, cycle: int) -> bool:
        """Tell whether the core has held no frame from that cycle on."""
        return not self.in_flight and self._last_busy_cycle <= cycle

    async def until(self, condition: Callable[[], object]) -> None:
        """Wait for a condition on the frames in flight."""
        while not condition():
            self._changed.clear()
            await self._changed.wait()

    def causes_of_hang(self) -> list[Mismatch]:
        """Return what is already wrong with the frames in flight."""
        self._flush_probes()
        mismatches = (self.scoreboard.judge(seen, Ending.HUNG) for seen in self.in_flight)
        return [mismatch for mismatch in mismatches if mismatch]

    def check_phase(self) -> None:
        if self.in_flight:
            fail("a frame never came out", frame=self.in_flight[0].frame)

    def _packet(self, stream: str, packet: Packet) -> None:
        if stream == "control" and piece_of([int.from_bytes(packet.data[:4], "little")]):
            return  # a table shows in the frames that use it
        owner = next((seen for seen in self.in_flight if stream in seen.awaited), None)
        if owner is None:
            fail(f"surplus packet on the {stream} stream", seen=packet.data[:16].hex(" "))
        setattr(owner, stream, packet)
        while self.in_flight and not self.in_flight[0].awaited:
            self._finish_oldest()
        self._changed.set()

    def _start(self, cycle: int) -> None:
        self._flush_probes()
        due = next((seen for seen in self.in_flight if len(seen.starts) < seen.starts_due), None)
        # A frame's last part waits for the end of its LLRs, and so does a frame in one part.
        is_last = due and due.frame.reaches_asips and len(due.starts) + 1 == due.starts_due
        if due is None or (is_last and due.llrs is None):
            frames = (seen.frame for seen in reversed(self.in_flight) if seen.llrs)
            fail("the ASIPs started, but no good frame was waiting", frame=next(frames, "none"))
        self._on_asips = due
        due.starts.append(cycle)
        self._changed.set()

    def _records(self, probe: str, records: Records) -> None:
        if self._on_asips is None:
            details = {
                "probe": probe,
                "seen": dict(zip(records.dtype.names or (), records[0].tolist(), strict=True)),
            }
            raise CheckError(
                Mismatch("surplus activity outside a frame", records["cycle"][0], details)
            )
        setattr(self._on_asips, probe, np.concatenate([getattr(self._on_asips, probe), records]))

    def _configs(self, records: Records) -> None:
        """Every control packet, good or bad, begins with a header that ASIP 0 is first to show."""
        (headers,) = np.nonzero((records["address"] == 0) & (records["slot"] == 0))
        for number, part in enumerate(np.split(records, headers)):
            if number:
                waiting = (seen for seen in self.in_flight if not len(seen.configs))
                self._configuring = next(waiting, None)
            if self._configuring is not None:
                self._configuring.configs = np.concatenate([self._configuring.configs, part])
            elif len(part):
                raise CheckError(
                    Mismatch("surplus configuration outside a frame", part["cycle"][0])
                )

    def _running(self, asips: int) -> None:
        if asips and self._on_asips is None:
            fail("an ASIP ran outside a frame", seen=f"{asips:#b}")
        if self._on_asips is not None:
            self._on_asips.ran |= asips

    def _reset(self, kind: ResetKind) -> None:
        if kind is not self._awaited_reset:
            fail(f"a {kind} reset that nobody asked for")
        self._awaited_reset = None
        while self.in_flight:
            self._judge_oldest(Ending.CUT_SHORT)
        self._changed.set()

    def _finish_oldest(self) -> None:
        seen = self.in_flight[0]
        self._judge_oldest(Ending.COMPLETE if seen.frame.error is Error.NONE else Ending.CUT_SHORT)
        context().outcome.frames += 1
        self.passed.write(seen)

    def _judge_oldest(self, ending: Ending) -> None:
        self._flush_probes()
        seen = self.in_flight[0]
        if mismatch := self.scoreboard.judge(seen, ending):
            raise CheckError(mismatch)
        if self._on_asips is seen:
            self._on_asips = None
        if self._configuring is seen:
            self._configuring = None
        self.in_flight.popleft()
        self._last_busy_cycle = cycle_now()
        self._watch_oldest()

    def _flush_probes(self) -> None:
        for probe in self.probes:
            probe.flush()

    def _watch_oldest(self) -> None:
        if not self.in_flight:
            self.watchdog.expect("the test to go on", 0)
            return
        frame = self.in_flight[0].frame
        context().outcome.begin_frame(frame.number)
        self.watchdog.expect(f"frame {frame}", frame.most_cycles(context().settings.build))
