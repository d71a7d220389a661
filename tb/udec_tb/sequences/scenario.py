"""The base of the virtual sequences, and the plainest one."""

from itertools import groupby
from typing import Self, cast

import cocotb
from cocotb.triggers import Event
from pyuvm import uvm_factory, uvm_reg_block, uvm_sequence, uvm_sequencer

from udec.host import Error, Program, control_beats, program_writes
from udec.host.registers import COMMAND, CONTROL, STATE, Register
from udec_tb.agents.registers import ALL_STROBES, Access
from udec_tb.agents.stream import Accept, Send, Stalls
from udec_tb.base.config import UdecConfig
from udec_tb.base.uvm import Configured, send
from udec_tb.checking.observation import Tracked
from udec_tb.checking.tracker import FrameTracker
from udec_tb.stimulus.frame import Frame, HostSettings


class CoreSequencer(Configured, uvm_sequencer):
    """The virtual sequencer, through which a scenario reaches every port."""

    streams: dict[str, uvm_sequencer]
    registers: uvm_sequencer
    register_model: uvm_reg_block
    reset: uvm_sequencer
    tracker: FrameTracker


class Scenario(uvm_sequence):
    """Some frames, and what happens around them.

    A scenario leaves the registers and the program as it found them, so a replay can start at any.
    Calling a class goes through the factory, so a test can override any scenario by its type.
    """

    sequencer: CoreSequencer
    most_in_flight = 5  # more than the core decodes or loads, so its inputs have a frame waiting

    def __new__(cls, *_: object, **__: object) -> Self:
        return cast(Self, super().__new__(uvm_factory().find_override_by_type(cls, "")))

    @classmethod
    def create(cls, name: str) -> Self:
        """Make one with no frames yet, as the factory would."""
        scenario = cls()
        scenario.set_name(name)
        return scenario

    def __init__(self, *frames: Frame) -> None:
        super().__init__(type(self).__name__)
        self.frames = frames
        self.register_stalls = Stalls()
        self.host_settings = HostSettings()

    @property
    def config(self) -> UdecConfig:
        """That of the core which it runs on."""
        return self.sequencer.config

    async def pre_body(self) -> None:
        tracker = self.sequencer.tracker
        await tracker.until(lambda: tracker.has_been_reset)

    async def submit(self, frame: Frame, **turns: Event) -> Tracked:
        """Queue a frame's packets on each of the four streams, which then go at their own pace.

        An output that is named in `turns` waits for its event.
        """
        tracker = self.sequencer.tracker
        await tracker.until(lambda: len(tracker.in_flight) < self.most_in_flight)
        for packet in frame.packets.in_order():
            beats = Send(control_beats(packet, self.config.build), frame.stalls.control)
            cocotb.start_soon(send(self.sequencer.streams["control"], beats))
        items = {
            "llrs": Send(frame.llrs.tobytes(), frame.stalls.llrs, frame.keep),
            "bits": Accept(frame.stalls.bits, turns.get("bits")),
            "status": Accept(frame.stalls.status, turns.get("status")),
        }
        for stream, item in items.items():
            cocotb.start_soon(send(self.sequencer.streams[stream], item))
        return tracker.expect(frame)

    async def drain(self) -> None:
        """Wait until every frame has left the core and been judged."""
        tracker = self.sequencer.tracker
        await tracker.until(lambda: not tracker.in_flight)

    async def begin_alone(self) -> None:
        """Wait for earlier scenarios' frames, and take the blame for what goes wrong after them."""
        await self.drain()
        self.config.begin_frame(self.frames[0].number)

    async def pause(self, cycles: int) -> None:
        """Do nothing for a while."""
        await self.config.aclk.rising_edge
        await self.config.clock.wait(cycles)

    async def access(
        self, address: int, value: int | None = None, strobes: int = ALL_STROBES
    ) -> Access:
        """Read, or write `value`. The register scoreboard judges the response."""
        stalls = self.register_stalls
        self.register_stalls = Stalls(stalls.chance, seed=stalls.seed + 8)
        item = Access(address, value, stalls, strobes)
        tracker = self.sequencer.tracker
        if not tracker.in_flight:
            watchdog = tracker.watchdog
            watchdog.expect(f"the register access at {address:#05x}", watchdog.idle_cycles)
        await send(self.sequencer.registers, item)
        return item

    async def write(self, address: int, value: int) -> None:
        """Make a write that the core must accept."""
        if not (await self.access(address, value)).accepted:
            self.config.fail("a register write was refused", access=f"{value:#x} at {address:#05x}")

    async def state(self) -> dict[str, int]:
        """Read the fields of the state register."""
        return STATE.unpack((await self.access(Register.STATE)).value or 0)

    async def read_every_register(self) -> None:
        """Put each register before the scoreboard."""
        for register in Register:
            await self.access(register)

    async def soft_reset(self) -> None:
        """Make one, and wait until it is over."""
        await self.write(Register.COMMAND, COMMAND.pack(soft_reset=1))
        await self.pause(2)

    async def load(self, program: Program | None) -> None:
        """Load a program, or with None go back to the resident one."""
        for address, value in program_writes(program):
            await self.write(address, value)

    async def configure(self, wanted: HostSettings) -> None:
        """Change the registers and the program, where they differ, once the core is empty."""
        held, self.host_settings = self.host_settings, wanted
        if wanted != held:
            await self.drain()
        if wanted.program != held.program:
            await self.load(wanted.program)
        if wanted.cycle_limit != held.cycle_limit:
            await self.write(Register.CYCLE_LIMIT, wanted.cycle_limit)
        if wanted.padded_llrs != held.padded_llrs:
            await self.write(Register.CONTROL, CONTROL.pack(padded_llrs=wanted.padded_llrs))


class Decode(Scenario):
    """Send each frame right behind the one before, unless it needs other `HostSettings`."""

    async def body(self) -> None:
        for settings, frames in groupby(self.frames, key=lambda frame: frame.host_settings):
            await self.configure(settings)
            for frame in frames:
                await self.submit(frame)
                if frame.error in (Error.PROGRAM, Error.TIMEOUT):
                    await self.drain()
                    await self.read_every_register()
        await self.configure(HostSettings())


class DecodeAlone(Scenario):
    """Send a frame into an empty core."""

    async def body(self) -> None:
        await self.begin_alone()
        await self.submit(*self.frames)
        await self.drain()
