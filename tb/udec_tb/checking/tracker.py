"""Follows each frame through the core, and has it judged when it ends."""

from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np
from cocotb.triggers import Event
from pyuvm import uvm_analysis_port, uvm_component

from udec.host import Error, Program
from udec.host.stream import piece_of
from udec_tb.agents.buffers import Records
from udec_tb.agents.probe import ProbeMonitor, Turn
from udec_tb.agents.reset import ResetKind
from udec_tb.agents.stream_monitor import Packet
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Configured, Inbox
from udec_tb.base.watchdog import Watchdog
from udec_tb.checking.log import TransactionLog
from udec_tb.checking.observation import PROBES, STREAMS, Ending, Observation, Tracked, words_of
from udec_tb.checking.predictions import predictor
from udec_tb.checking.scoreboards.frame import FrameScoreboard
from udec_tb.checking.scoreboards.registers import RegisterScoreboard
from udec_tb.stimulus.frame import Frame


class FrameTracker(Configured, uvm_component):
    """Gives every packet and record to the frame that it belongs to.

    Frames keep their order on every stream and on the ASIPs, so each belongs to the oldest frame
    that still lacks it. Whatever belongs to no frame is surplus.

    Attributes:
        in_flight: The frames announced and not yet judged, oldest first.
        passed: Publishes the `Observation` of each frame that ended as it should.
    """

    probes: Sequence[ProbeMonitor]
    scoreboard: FrameScoreboard
    control: RegisterScoreboard
    watchdog: Watchdog
    log: TransactionLog

    def build_phase(self) -> None:
        self.streams = {name: Inbox(name, self, partial(self._packet, name)) for name in STREAMS}
        self.records = {
            name: Inbox(name, self, partial(self._records, name)) for name in (*PROBES, "issues")
        }
        self.records["configs"] = Inbox("configs", self, self._configs)
        self.activity = Inbox("activity", self, self._running)
        self.turns = Inbox("turns", self, self._turn)
        self.resets = Inbox("resets", self, self._reset)
        self.passed = uvm_analysis_port("passed", self)
        self.in_flight: deque[Tracked] = deque()
        self.has_been_reset = False
        self._on_asips: Tracked | None = None
        self._configuring: Tracked | None = None
        self._changed = Event()

    def expect(self, frame: Frame) -> Tracked:
        """Announce a frame that is about to be sent."""
        self.in_flight.append(Tracked(self.config, frame.number, frame))
        self.log.note(self.config.clock.now, f"frame {frame.number}", f"queued as {frame}")
        if len(self.in_flight) == 1:
            self._watch_oldest()
        return self.in_flight[-1]

    async def until(self, condition: Callable[[], object]) -> None:
        """Wait for a condition on the frames in flight."""
        while not condition():
            self._changed.clear()
            await self._changed.wait()

    def causes_of_hang(self) -> list[Mismatch]:
        """Return what is already wrong with the frames in flight."""
        self._flush_probes()
        return list(filter(None, (self._judge(seen, Ending.HUNG)[1] for seen in self.in_flight)))

    def check_phase(self) -> None:
        if self.in_flight:
            seen = self.in_flight[0]
            lacks = ", ".join(seen.awaited)
            self.config.fail(
                "a frame never came out", frame=seen.announced or seen.number, lacks=lacks
            )

    def _owner(self, lacks: Callable[[Tracked], object], *, begins: bool = False) -> Tracked | None:  # noqa: ARG002
        """Return the oldest frame that lacks something, with which a frame perhaps `begins`."""
        return next(filter(lacks, self.in_flight), None)

    def _frame_under(self, seen: Tracked, program: Program | None) -> Frame | None:
        """Return what a frame is to be compared with, if it ran that program."""
        return seen.announced and seen.announced.under(program)

    def _packet(self, stream: str, packet: Packet) -> None:
        if stream == "control" and piece_of(words_of(packet)[:1]):
            self.log.packet("table", stream, packet)
            return  # A table shows in the frames that use it.
        owner = self._owner(lambda seen: stream in seen.awaited, begins=stream == "control")
        self.log.packet(f"frame {owner.number}" if owner else "no frame", stream, packet)
        if owner is None:
            self.config.fail(
                f"surplus packet on the {stream} stream", seen=packet.data[:16].hex(" ")
            )
        setattr(owner, stream, packet)
        while self.in_flight and not self.in_flight[0].awaited:
            self._end_oldest(Ending.COMPLETE)
        self._changed.set()

    def _turn(self, turn: Turn) -> None:
        self._flush_probes()
        if turn.is_new:
            self._on_asips = self._owner(lambda seen: seen.taken is None and seen.control)
        if (seen := self._on_asips) is None:
            self.config.fail("the scheduler took a frame, but none was waiting")
        if turn.is_new:
            seen.taken = turn.cycle - 1
        if turn.starts:
            seen.starts.append(turn.cycle)
            self.log.note(turn.cycle, f"frame {seen.number}", "the ASIPs start")
        self._changed.set()

    def _records(self, probe: str, records: Records) -> None:
        if self._on_asips is None:
            first = dict(zip(records.dtype.names or (), records[0].tolist(), strict=True))
            details = {"probe": probe, "seen": first}
            self.config.report(
                Mismatch("surplus activity outside a frame", first["cycle"], details)
            )
        setattr(self._on_asips, probe, np.concatenate([getattr(self._on_asips, probe), records]))

    def _configs(self, records: Records) -> None:
        """Every control packet, good or bad, begins with a header that ASIP 0 is first to show."""
        (headers,) = np.nonzero((records["address"] == 0) & (records["slot"] == 0))
        for number, part in enumerate(np.split(records, headers)):
            if number:
                self._configuring = self._owner(lambda seen: not len(seen.configs), begins=True)
            if self._configuring is not None:
                self._configuring.configs = np.concatenate([self._configuring.configs, part])
            elif len(part):
                self.config.report(
                    Mismatch("surplus configuration outside a frame", part["cycle"][0])
                )

    def _running(self, asips: int) -> None:
        if asips and self._on_asips is None:
            self.config.fail("an ASIP ran outside a frame", seen=f"{asips:#b}")
        if self._on_asips is not None:
            self._on_asips.ran |= asips

    def _reset(self, _: ResetKind) -> None:
        self.has_been_reset = True
        self._flush_probes()
        while self.in_flight:
            self._end_oldest(Ending.CUT_SHORT)
        self._changed.set()

    def _end_oldest(self, ending: Ending) -> None:
        self._flush_probes()
        seen = self.in_flight[0]
        judged, mismatch = self._judge(seen, ending)
        verdict = "passed" if ending is Ending.COMPLETE else "lost to the reset"
        self.log.note(
            self.config.clock.now, f"frame {seen.number}", mismatch.summary if mismatch else verdict
        )
        if mismatch:
            self.config.report(mismatch)
        if self._on_asips is seen:
            self._on_asips = None
        if self._configuring is seen:
            self._configuring = None
        self.in_flight.popleft()
        self._watch_oldest()
        if judged and ending is Ending.COMPLETE:
            self.config.outcome.frames += 1
            self.passed.write(judged)

    def _judge(self, seen: Tracked, ending: Ending) -> tuple[Observation | None, Mismatch | None]:
        """Compare a frame under the program that it had to use."""
        judged = mismatch = None
        for program in self.control.programs(seen):
            if (frame := self._frame_under(seen, program)) is None:
                break
            frame, late = self._timed(seen, frame)
            judged = Observation(**vars(seen), frame=frame)
            own = Ending.CUT_SHORT if frame.error and ending is Ending.COMPLETE else ending
            mismatch = self.scoreboard.judge(judged, own) or self.control.judge(judged) or late
            if not mismatch:
                break
        return judged, mismatch

    def _timed(self, seen: Tracked, frame: Frame) -> tuple[Frame, Mismatch | None]:
        """The model knows no cycles, so it is by a status's own count that a frame is late."""
        if frame.error:
            return frame, None
        limits, timed_out = self._limits(seen), replace(frame, error=Error.TIMEOUT)
        if not seen.status and seen.bits and seen.taken:
            # A reset took its status, so only its decision packet can show that it was stopped.
            stopped = seen.bits.data in predictor(frame).failure_packets(timed_out, seen.build)
            late = seen.bits.cycle - seen.taken > min(limits)
            return timed_out if stopped and late else frame, None
        if not (seen.status and (status := seen.readable_status)):
            return frame, None
        if status.error is Error.TIMEOUT and status.cycles > min(limits):
            return timed_out, None
        # The limit is for each part, and leaves out the wait for a table's rows.
        if (
            status.cycles > max(limits)
            and predictor(frame).starts(frame, seen.build) == 1
            and not frame.after
        ):
            details = {"frame": frame, "limit": max(limits), "cycles": status.cycles}
            return frame, Mismatch("a frame outran the cycle limit", seen.status.cycle, details)
        return frame, None

    def _limits(self, seen: Tracked) -> list[int]:
        """Return the cycle limits that held while a frame could be on the ASIPs."""
        first = seen.taken or (seen.control.cycle if seen.control else 0)
        last = seen.status.began if seen.status else self.config.clock.now
        return [each.cycle_limit for each in self.control.file.settings_between(first, last)]

    def _flush_probes(self) -> None:
        for probe in self.probes:
            probe.flush()
        self.control.catch_up()

    def _watch_oldest(self) -> None:
        if self.in_flight and (frame := self.in_flight[0].announced):
            self.config.begin_frame(frame.number)
            self.watchdog.expect(f"frame {frame}", frame.most_cycles(self.config.build))
        else:
            self.watchdog.rest()
