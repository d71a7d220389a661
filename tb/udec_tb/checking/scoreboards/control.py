"""Follows the control plane cycle by cycle, from the register port and the trace port's events.

The trace says only when a frame was loaded, taken, decoded and left. All that follows from that is
predicted: each response and value, `irq`, when a program takes over, and what each frame must use.
"""

from collections import deque
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple, NoReturn

from cocotb.triggers import Event
from cocotbext.axi import AxiResp
from pyuvm import uvm_analysis_port

from udec.host import Error, Program, formats
from udec.host.registers import INTERRUPT_STATUS, STATE, Register
from udec_tb.agents.buffers import Records
from udec_tb.agents.interrupt import Level
from udec_tb.agents.probe import Control, ControlMonitor
from udec_tb.agents.registers import Transfer
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Inbox
from udec_tb.checking.observation import Observation, Tracked
from udec_tb.checking.scoreboards.outputs import read_status
from udec_tb.checking.scoreboards.registers import RegisterScoreboard
from udec_tb.stimulus.faults.injectors import addresses

START_CYCLES = 2
"""A loaded frame waits no longer than this, once the ASIPs and a decision buffer are free."""

_BUFFERS = 2
_LATENCY = 2  # cycles, after which both ports have told all
_AFTERMATH = START_CYCLES + 3  # cycles after an event, in which more may follow from it
_STATES = Control.DECODING | Control.MID_FRAME | Control.PENDING


class Moment(NamedTuple):
    """A record of the trace."""

    cycle: int
    flags: Control
    table: int = 0


class Causes(NamedTuple):
    """The interrupt's causes in one cycle, as masks. `cleared` is None unless a write clears."""

    raised: int = 0
    enabled: int = 0
    cleared: int | None = None
    soft_reset: bool = False


@dataclass
class _Turn:
    """What a frame had to use, and what the trace showed of its decoding."""

    program: Program | None
    tables: set[int] = field(default_factory=set)
    cycles: int = 0
    parts: int = 0
    failed: bool = False


@dataclass
class _Flow:
    """All that a soft reset clears. A part of a frame counts as a frame, but for the counters."""

    loaded: int = 0
    taken: int = 0
    decoded: int = 0
    left: int = 0
    delayed: int = 0  # the cycles for which the next frame could have been taken
    ending: _Turn | None = None  # the counters follow a cycle later
    frames: int = 0
    failures: int = 0
    busy_cycles: int = 0
    causes: int = 0  # of the interrupt


class ControlScoreboard(RegisterScoreboard):
    """Works a few cycles behind the simulation.

    Once they are judged, `moments` publishes each `Moment`, and `causes` each change of `Causes`.
    """

    monitor: ControlMonitor

    def build_phase(self) -> None:
        super().build_phase()
        self.records = Inbox("records", self, self._records)
        self.moments = uvm_analysis_port("moments", self)
        self.causes = uvm_analysis_port("causes", self)
        self._causes = Causes()
        self._moments, self._transfers = deque[Moment](), deque[Transfer]()
        self._cycle = self._eventful = 0
        self._states, self._flow = Control(0), _Flow()
        self._pending = self._was_pending = False
        self._turn, self._turns = _Turn(None), dict[int | None, _Turn]()
        self._answered = Event()

    async def run_phase(self) -> None:
        while True:
            await self._answered.wait()
            self._answered.clear()
            await self.config.clock.wait(_LATENCY)
            self.catch_up()

    def catch_up(self) -> None:
        super().catch_up()
        self.monitor.flush()
        horizon = self.config.clock.now - _LATENCY
        while self._cycle <= horizon:
            moment = self._moments[0].cycle if self._moments else inf
            asked = self._transfers[0].asked if self._transfers else inf
            due = min(moment, asked, self._levels[0].cycle if self._levels else inf, horizon + 1)
            if due > self._cycle > self._eventful + _AFTERMATH:
                self._pass(int(due) - self._cycle)
            elif moment <= self._cycle:
                self._eventful = self._cycle
                self._step(self._moments.popleft())
            else:
                self._step(Moment(self._cycle, self._states))

    def programs(self, seen: Tracked) -> list[Program | None]:
        turn = self._turns.get(seen.taken)
        return [turn.program if turn else self.file.program]

    def judge(self, seen: Observation) -> Mismatch | None:
        turn = self._turns.get(seen.taken)
        if not (turn and seen.status):
            return None
        frame, status = seen.frame, read_status(seen.status.data)
        facts: dict[str, tuple[object, object]] = {
            "count of failures": (bool(status.error), turn.failed)
        }
        # A status is made in the last busy cycle of each part, and may leave that one out.
        if not status.cycles <= turn.cycles <= status.cycles + turn.parts:
            facts["count of busy cycles"] = status.cycles, turn.cycles
        if frame.error is Error.NONE:
            named = [frame.control[address] for address in addresses(frame, formats.TABLE)] or [0]
            facts["table"] = [*map(hex, named)], [*map(hex, turn.tables)]
        for name, (expected, got) in facts.items():
            if expected != got:
                details = {"frame": frame, "expected": expected, "seen": got}
                return Mismatch(f"wrong {name} for a frame", seen.status.cycle, details)
        return None

    def _records(self, records: Records) -> None:
        rows = records[["cycle", "flags", "table"]].tolist()
        self._moments.extend(Moment(cycle, Control(flags), table) for cycle, flags, table in rows)

    def _take(self, transfer: Transfer) -> None:
        self._transfers.append(transfer)
        self._answered.set()

    def _level(self, level: Level) -> None:
        self._levels.append(level)
        self._answered.set()

    def _hard_reset(self) -> None:
        """The trace will show it, in its cycle."""

    def _pass(self, cycles: int) -> None:
        self._cycle += cycles
        if Control.DECODING in self._states:
            self._flow.busy_cycles += cycles
            self._turn.cycles += cycles

    def _step(self, moment: Moment) -> None:
        flags, self._states = moment.flags, moment.flags & _STATES
        self._check_irq(self._cycle, expected=bool(self._causes.raised & self._causes.enabled))
        if Control.HARD_RESET in flags:
            self.file.reset(self._cycle)
            self._pending = self._was_pending = False
            self._causes = Causes()
        else:
            self._step_the_registers(flags)
        self._pass(1)
        if flags & (Control.HARD_RESET | Control.SOFT_RESET):
            self._flow = _Flow()
        else:
            self._step_the_frames(moment)
        if self._causes.cleared:
            flags |= Control.CLEAR
        if flags & ~_STATES:
            self.moments.write(moment._replace(flags=flags))

    def _step_the_registers(self, flags: Control) -> None:
        flow, pending, commits = self._flow, self._pending, False
        if (Control.PENDING in flags) != pending:
            what = "took over too early" if pending else "is pending, though none should be"
            self._fail(f"a program {what}", self._cycle)
        enabled, cleared = self.file.values[Register.INTERRUPT_ENABLE], None
        if self._transfers and self._transfers[0].asked <= self._cycle:
            self._eventful, transfer = self._cycle, self._transfers.popleft()
            state = STATE.pack(decoding=Control.DECODING in flags, program_pending=pending)
            volatile: dict[int, int] = {
                Register.STATE: state,
                Register.FRAMES: flow.frames,
                Register.FAILED_FRAMES: flow.failures,
                Register.BUSY_CYCLES: flow.busy_cycles,
                Register.INTERRUPT_STATUS: flow.causes,
            }
            # A write is judged as it is offered, which is a cycle before it is taken.
            commits = self._check(transfer, volatile, pending=self._was_pending)
            was_written = transfer.strobes and transfer.response == AxiResp.OKAY
            if was_written and transfer.address == Register.INTERRUPT_STATUS:
                cleared = transfer.value
        takes_over = pending and not flags & (Control.DECODING | Control.MID_FRAME)
        if takes_over:
            self.file.take_over(self._cycle)
        self._was_pending, self._pending = pending, commits or (pending and not takes_over)
        causes = Causes(flow.causes, enabled, cleared, Control.SOFT_RESET in flags)
        self._step_the_interrupt(causes, takes_over=takes_over)

    def _step_the_interrupt(self, causes: Causes, *, takes_over: bool) -> None:
        if causes != self._causes:
            self.causes.write(causes)
        self._causes, flow = causes, self._flow
        flow.causes &= ~(causes.cleared or 0)
        if flow.ending or takes_over:
            flow.causes |= INTERRUPT_STATUS.pack(
                frame_ended=bool(flow.ending),
                frame_failed=bool(flow.ending and flow.ending.failed),
                program_started=takes_over,
            )

    def _step_the_frames(self, moment: Moment) -> None:
        flow, (cycle, flags, table) = self._flow, moment
        if flow.ending:
            flow.frames, flow.failures = flow.frames + 1, flow.failures + flow.ending.failed
        flow.ending = None
        if Control.DECODED in flags:
            self._turn.failed = Control.FAILED in flags
            self._turn.tables.add(table)
            flow.ending = None if Control.MID_FRAME in flags else self._turn
            flow.decoded += 1

        obstacles = {
            "none was loaded": flow.taken == flow.loaded,
            "the one before had not ended": flow.taken > flow.decoded,
            "no decision buffer was free": flow.taken - flow.left == _BUFFERS,
            "a program was pending": Control.PENDING in flags and Control.MID_FRAME not in flags,
        }
        obstacle = next((name for name, stands in obstacles.items() if stands), None)
        if Control.TAKEN in flags:
            if obstacle:
                self._fail(f"a frame was started, though {obstacle}", cycle)
            self._start(moment)
        flow.delayed = 0 if obstacle or Control.TAKEN in flags else flow.delayed + 1
        if flow.delayed > START_CYCLES:
            self._fail("a loaded frame did not start, though a decision buffer was free", cycle)

        flow.loaded += Control.LOADED in flags
        flow.left += Control.LEFT in flags
        if flow.loaded - flow.decoded > _BUFFERS:
            self._fail("a frame was loaded, though no channel buffer was free", cycle)

    def _start(self, moment: Moment) -> None:
        if (Control.BANK in moment.flags) != self._flow.taken % 2:
            self._fail("a frame was started with the other configuration bank", moment.cycle)
        self._flow.taken += 1
        if Control.MID_FRAME not in moment.flags:
            self._turn = self._turns[moment.cycle] = _Turn(self.file.program)
        self._turn.parts += 1

    def _fail(self, summary: str, cycle: int) -> NoReturn:
        flow = self._flow
        counts = (
            f"{flow.loaded} loaded, {flow.taken} taken, {flow.decoded} decoded, {flow.left} left"
        )
        self.config.report(Mismatch(summary, cycle, {"frames": f"{counts}, since the last reset"}))
