"""Aims one event of the control plane at another, to the cycle."""

from collections import defaultdict
from dataclasses import replace

import cocotb
from pyuvm import uvm_subscriber

from udec.codes import Code
from udec.host import program_writes
from udec.host.registers import Register
from udec.options import StopRule
from udec_tb.agents.probe import Control
from udec_tb.agents.stream import Stalls
from udec_tb.checking.observation import Tracked
from udec_tb.checking.scoreboards.control import Moment
from udec_tb.coverage.collisions import OF_TABLES, Collision
from udec_tb.sequences.interrupts import ALL_CAUSES
from udec_tb.sequences.scenario import Scenario
from udec_tb.sequences.stress import mixed_traffic
from udec_tb.stimulus.frame import StreamStalls
from udec_tb.stimulus.maker import FrameMaker, Randomiser
from udec_tb.stimulus.modes import ANY_MATRIX, TURBO, mode_of
from udec_tb.stimulus.programs import program_modes, relocated

_OF_THE_HOST = Control.COMMIT | Control.SOFT_RESET | Control.CLEAR
_OF_PROGRAMS = Control.COMMIT | Control.TAKEOVER
_SETTLING = 8  # cycles, for a frame to be quite gone and the scoreboard to have seen it


class EventTimes(uvm_subscriber):
    """Notes the cycles of the control plane's events."""

    def build_phase(self) -> None:
        self.cycles: dict[Control, list[int]] = defaultdict(list)

    def write(self, moment: Moment) -> None:
        for event in moment.flags:
            self.cycles[event].append(moment.cycle)


class AimedCollision(Scenario):
    """Moves one event across another, a cycle at a time.

    The fixed event is of a first frame. The one that moves is the host's, or a second frame's. A
    rehearsal has them far apart, and shows when each comes. Another frame follows each try.
    """

    def __init__(self, collision: Collision, frames: FrameMaker, times: EventTimes) -> None:
        self._moved, self._fixed = moved, fixed = collision.moved, collision.fixed
        self._maker, self._times, rand = frames, times, frames.next()
        # A frame meets its own last row if its LLRs wait, and its rows do not.
        self._of_one_frame = (moved, fixed) == (Control.TAKEN, Control.LAST_ROW)

        # A frame's end gives up its table, just as the next one claims it or another opens.
        meets_a_table = fixed is Control.DECODED and moved in OF_TABLES | Control.CONFIGURED
        first, second = codes = [
            self._code(rand, table=meets_a_table or event in OF_TABLES) for event in (fixed, moved)
        ]
        shares_it = meets_a_table and moved is Control.CONFIGURED
        second = first if shares_it else second
        options = rand.options(first, iterations=1, stop=StopRule.NONE)
        brief = options if shares_it else rand.options(second, iterations=1, stop=StopRule.NONE)
        following = frames.next().frame(second, brief, stalls=StreamStalls())
        following = replace(following, before=(), after=()) if shares_it else following
        # The first frame outlasts the loading of the second, and its status all of the second.
        loading = sum(map(len, following.packets.in_order())) + len(following.llrs) // 4 + 60
        if moved not in _OF_THE_HOST and fixed is Control.DECODED:
            options = mode_of(first).lasting(first, options, rand.build, loading) or options
        held = loading + 4 * following.least_cycles(rand.build) + 100
        stalls = StreamStalls(status=Stalls(first=held if fixed is Control.LEFT else 0))
        super().__init__(rand.frame(first, options, stalls=stalls), following)
        self._writes = program_writes(relocated(rand.rng, program_modes(codes, rand.build)))

    def _code(self, rand: Randomiser, *, table: bool) -> Code:
        """Prefer a short one. A matrix's rows would stand in the other frame's way."""
        if self._of_one_frame:
            return rand.code(ANY_MATRIX.has)
        usable = [code for code in self._maker.codes if mode_of(code).iterates]
        fitting = [code for code in usable if code.table == table] or usable
        wanted = set[Code](TURBO.among(fitting) if table else ()) or set(fitting)
        return min(
            (rand.code(wanted.__contains__) for _ in range(2)), key=lambda code: code.mother_n
        )

    async def body(self) -> None:
        await self.begin_alone()
        began, acted = await self._play(None)
        fixed = next(at for at in self._times.cycles[self._fixed] if at >= began) - began
        lag = next(at for at in self._times.cycles[self._moved] if at >= acted) - acted
        # A reset just before an event leaves none to be counted, but may well do harm.
        for offset in (-2, -1, 0, 1) if self._moved is Control.SOFT_RESET else (-1, 0, 1):
            await self._play(max(fixed + offset - lag, 0))
            await self.submit(*mixed_traffic(self._maker, 1))
            await self.drain()
        await self.load(None)

    async def _play(self, delay: int | None) -> tuple[int, int]:
        """Send the first frame, and act that much later, or once it has left. Return the cycles."""
        (first, second), clock = self.frames, self.config.clock
        *words, commit = self._writes
        if (self._moved | self._fixed) & _OF_PROGRAMS:
            await self.load(None)
            for word in words:
                await self.write(*word)
        await self.pause(_SETTLING)
        began = clock.now
        if self._of_one_frame:
            delay = sum(map(len, first.packets.in_order())) + 50 if delay is None else delay
            first = replace(first, stalls=StreamStalls(llrs=Stalls(first=delay)))
        seen = await self.submit(first)
        if self._moved in _OF_THE_HOST:
            await self.submit(second)
        if self._fixed is Control.TAKEOVER:
            cocotb.start_soon(self._commit_during(seen))

        if delay is None:
            await self.drain()
            await self.pause(_SETTLING)
        else:
            await clock.wait(delay)
        acted = clock.now
        if self._moved is Control.COMMIT:
            await self.write(*commit)
        elif self._moved is Control.SOFT_RESET:
            await self.soft_reset()
        elif self._moved is Control.CLEAR:
            await self.write(Register.INTERRUPT_STATUS, ALL_CAUSES)
        elif not self._of_one_frame:
            await self.submit(second)
        if self._moved in Control.SOFT_RESET | Control.CLEAR:
            await self.access(Register.INTERRUPT_STATUS)
        await self.drain()
        await self.pause(_SETTLING)
        self.sequencer.tracker.control.catch_up()
        return began, acted

    async def _commit_during(self, seen: Tracked) -> None:
        await self.sequencer.tracker.until(lambda: seen.starts)
        await self.write(*self._writes[-1])
