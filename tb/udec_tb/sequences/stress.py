"""Mixed traffic, beside a host that works the registers at any cycle."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import cocotb

from udec.host import ControlStream, Error, program_writes
from udec.host.isa import ISA_VERSION, PROGRAM_WORDS
from udec.host.registers import DEFAULT_CYCLE_LIMIT, PROGRAM_COMMIT, Register
from udec.options import Schedule
from udec_tb.agents.registers import WORD_BYTES
from udec_tb.agents.stream import Stalls
from udec_tb.base.randomness import between, pick
from udec_tb.checking.predictions import predictor
from udec_tb.sequences.interrupts import ALL_CAUSES
from udec_tb.sequences.scenario import Decode, Scenario
from udec_tb.sequences.streaming import streaming_frame
from udec_tb.sequences.tables import sent_by
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.frame import Frame, StreamStalls
from udec_tb.stimulus.maker import FrameMaker, Randomiser
from udec_tb.stimulus.modes import VITERBI
from udec_tb.stimulus.modes.turbo import most_asips
from udec_tb.stimulus.programs import program_modes, relocated

_VOLATILE = (
    *(Register.STATE, Register.STATE, Register.PROGRAM_COMMIT, Register.INTERRUPT_STATUS),
    *(Register.FRAMES, Register.FAILED_FRAMES, Register.BUSY_CYCLES),
)
_TO_THE_RESIDENT = PROGRAM_COMMIT.pack(version=ISA_VERSION)
_OUTPUT_STALLS = (0, 0, 0, 0, 3, 40, 300)


def _any_frame(frames: FrameMaker, earlier: Sequence[Frame]) -> Frame:
    rand = frames.next()
    draw = rand.rng.random()
    if draw < 0.12:
        bad = pick(rand.rng, pick(rand.rng, list(input_faults(frames)))).frame(rand)
        # What one that starts would report depends on the program and the limit too.
        if not predictor(bad).starts(bad, rand.build):
            return bad
    if draw < 0.25 and VITERBI.is_in(rand.build):
        frame = streaming_frame(rand, between(rand.rng, 2, 4))
    elif draw < 0.5 and (tabled := [it for it in earlier if it.code.table and not it.error]):
        frame = rand.frame(tabled[-1].code, tabled[-1].options)
    else:
        code = rand.code()
        frame = rand.frame(code, rand.random_options(code))
    held = (rand.stalls(first=pick(rand.rng, _OUTPUT_STALLS)) for _ in range(2))
    return replace(frame, stalls=StreamStalls(rand.stalls(), rand.stalls(), *held))


def mixed_traffic(frames: FrameMaker, count: int) -> list[Frame]:
    """Make frames of every kind, a few of them bad, that share tables and load them ahead."""
    drawn: list[Frame] = []
    for _ in range(count):
        drawn.append(_any_frame(frames, drawn))
    run, stream, rng = [], ControlStream(frames.build), frames.next().rng
    for number, frame in enumerate(drawn):
        if frame.error:  # Its own table may have displaced any other.
            run.append(frame)
            stream = ControlStream(frames.build)
            continue
        sent = sent_by(stream, frame)
        for later in [it for it in drawn[number + 1 :] if it.code.table and not it.error][:1]:
            pieces = stream.ahead(later.code, later.options, int(rng.integers(40)))
            sent = replace(sent, after=(*sent.after, *pieces))
        run.append(sent)
    return run


class SlowAsips(Scenario):
    """A shuffled frame for each ASIP, which alone is slow. The rest wait for it at each barrier."""

    def __init__(self, frames: FrameMaker) -> None:
        longest = sorted(frames.turbo_codes, key=lambda code: code.k)[-8:]
        chosen = {"asips": most_asips(frames.build, Schedule.SHUFFLED), "window": 16}
        each = range(frames.build.asips)
        super().__init__(
            *(frames.frame_of(longest, **chosen, schedule=Schedule.SHUFFLED) for _ in each)
        )

    async def body(self) -> None:
        await self.begin_alone()
        for asip, frame in enumerate(self.frames):
            self.config.ports.slowed.value = 1 << asip
            await self.submit(frame)
            await self.drain()
        self.config.ports.slowed.value = 0


class BackedUp(Decode):
    """One output stalls while the shortest frames come, until every queue behind it is full."""

    most_in_flight = 20

    def __init__(self, frames: FrameMaker, stream: str, *, refused: bool) -> None:
        shortest, made = min(frames.codes, key=lambda code: code.n), []
        for number, rand in enumerate(frames.take(self.most_in_flight)):
            held = StreamStalls(**{stream: Stalls(first=1500 * (number == 0))})
            frame = rand.frame(shortest, stalls=held)
            made.append(
                replace(frame, llrs=frame.llrs[:1], error=Error.LLR_SHORT) if refused else frame
            )
        super().__init__(*made)


class BusyHost(Scenario):
    """Mixed traffic, in runs that each may end in a soft reset, with a host thread beside it.

    The control scoreboard works out which program each frame gets, and whether it is then late.
    """

    def __init__(self, rand: Randomiser, frames: FrameMaker) -> None:
        self._rand, self._rng = rand, rand.rng
        self._modes = program_modes(frames.codes, rand.build)
        self._runs = [mixed_traffic(frames, between(rand.rng, 2, 7)) for _ in range(3)]
        self._writes = self._programs()
        self._next_write: tuple[int, int] | None = None
        super().__init__(*(frame for run in self._runs for frame in run))

    async def body(self) -> None:
        rng, build = self._rng, self.config.build
        await self.begin_alone()
        self.register_stalls = self._rand.stalls(first=0)
        for run in self._runs:
            self.config.ports.slowed.value = pick(rng, (0, 1 << int(rng.integers(build.asips))))
            traffic = cocotb.start_soon(self._submit_all(run))
            ends_at = self.config.clock.now + int(rng.integers(400 * len(run)))
            resets = rng.random() < 0.6
            while not traffic.done() and not (resets and self.config.clock.now >= ends_at):
                await self.pause(pick(rng, (0, 1, 2, 3, 10, 40)))
                await self._act()
            if resets:
                traffic.cancel()
                await self.soft_reset()
        self.config.ports.slowed.value = 0
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)
        await self.write(Register.INTERRUPT_ENABLE, 0)
        await self.load(None)

    async def _submit_all(self, run: Sequence[Frame]) -> None:
        for frame in run:
            await self.submit(frame)
        await self.drain()

    def _programs(self) -> Iterator[tuple[int, int]]:
        """Yield the writes of one program after another. Each has code for only some modes."""
        while True:
            modes = [mode for mode in self._modes if self._rng.random() < 0.7]
            yield from program_writes(relocated(self._rng, modes) if modes else None)

    async def _act(self) -> None:
        rng, draw = self._rng, self._rng.random()
        if draw < 0.4:
            await self.access(pick(rng, _VOLATILE))
        elif draw < 0.5:
            register = pick(rng, (Register.INTERRUPT_ENABLE, Register.INTERRUPT_STATUS))
            await self.write(register, between(rng, 0, ALL_CAUSES))
        elif draw < 0.56:
            limit = pick(rng, (int(rng.integers(400)), *[int(rng.integers(1 << 20, 1 << 32))] * 3))
            await self.write(Register.CYCLE_LIMIT, limit)
        else:
            await self._go_on_loading(pick(rng, (1, 4, 40)))

    async def _go_on_loading(self, writes: int) -> None:
        """A write that is refused is made again later. After a commit come two that must be."""
        for _ in range(writes):
            self._next_write = address, value = self._next_write or next(self._writes)
            if not (await self.access(address, value)).accepted:
                return
            self._next_write = None
            if address == Register.PROGRAM_COMMIT:
                word = Register.PROGRAM + WORD_BYTES * int(self._rng.integers(PROGRAM_WORDS))
                await self.access(word, 0)
                await self.access(Register.VITERBI_ENTRY, int(self._rng.integers(PROGRAM_WORDS)))
                if (await self.state())["program_pending"]:
                    await self.access(Register.PROGRAM_COMMIT, _TO_THE_RESIDENT)
                return
