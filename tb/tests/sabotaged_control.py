"""Tests for `make sim` in which a monitor of the control plane misreports frame 1."""
# ruff: noqa: RUF012

import re

import pyuvm
from cocotbext.axi import AxiResp
from sabotaged import DecodeAndReadRegisters, Sabotage, TwoFrames
from watched import Untraced

from udec.host import assemble
from udec.host.registers import COMMAND, Register
from udec_tb.agents.probe import Control, ControlMonitor, IssueMonitor, TurnMonitor
from udec_tb.agents.registers import RegisterMonitor
from udec_tb.agents.scripted import ScriptedMonitor
from udec_tb.core.env import CoreEnv
from udec_tb.sequences.interrupts import Interrupts
from udec_tb.sequences.stress import SlowAsips
from udec_tb.stimulus.programs import SOURCES


class Flip(Sabotage, TwoFrames):
    """Inverts the `flipped` flags in each record that has the flag `where`."""

    monitor = ControlMonitor

    def corrupt(self, records):
        records["flags"][records["flags"] & self.where.value != 0] ^= self.flipped.value
        return [records]


@pyuvm.test()
class PendingFromNowhere(Flip):
    where, flipped = Control.LOADED, Control.PENDING


@pyuvm.test()
class NeverLoaded(Flip):
    where = flipped = Control.LOADED


@pyuvm.test()
class NeverTaken(Flip):
    where = flipped = Control.TAKEN


@pyuvm.test()
class OtherBank(Flip):
    where, flipped = Control.TAKEN, Control.BANK


@pyuvm.test()
class CountedAsFailed(Flip):
    where, flipped = Control.DECODED, Control.FAILED


@pyuvm.test()
class LoadedThrice(Flip):
    def corrupt(self, records):
        records["flags"][records["flags"] & Control.TAKEN.value != 0] |= Control.LOADED.value
        starts = records["flags"] | Control.BANK.value == (Control.DECODING | Control.BANK).value
        records["flags"][starts] |= Control.LOADED.value
        return [records]


@pyuvm.test()
class NeverBusy(Flip):
    where = flipped = Control.DECODING


@pyuvm.test()
class OtherTable(Flip):
    def corrupt(self, records):
        records["table"] ^= 1
        return [records]


@pyuvm.test()
class OtherInstruction(Sabotage, TwoFrames):
    monitor = IssueMonitor

    def corrupt(self, issues):
        issues["opcode"][issues["pc"] == 3] <<= 1
        return [issues]


@pyuvm.test()
class OtherEntry(OtherInstruction):
    def corrupt(self, issues):
        return [issues[issues["pc"] != 0]]


@pyuvm.test()
class NoStart(Sabotage, TwoFrames):
    monitor = TurnMonitor

    def corrupt(self, turn):
        return [turn._replace(starts=False)]


@pyuvm.test()
class SecondStart(NoStart):
    def corrupt(self, turn):
        return [turn, turn._replace(is_new=False)]


@pyuvm.test()
class SecondTurn(NoStart):
    def corrupt(self, turn):
        return [turn, turn]


@pyuvm.test()
class LateLlrs(Sabotage, TwoFrames):
    monitor, port = ScriptedMonitor, "s_axis_llr"

    def corrupt(self, packet):
        return [packet._replace(cycle=packet.cycle + 100)]


class WritesFirst(DecodeAndReadRegisters):
    async def body(self):
        await self.begin_alone()
        await self.write(*self.first_write)
        await self.pause(2)
        await super().body()


class Writes(Sabotage, TwoFrames):
    """The factory gives it a scenario that begins with a write."""

    monitor, write = RegisterMonitor, (Register.CYCLE_LIMIT, 1 << 20)

    def build_phase(self):
        WritesFirst.first_write = self.write
        pyuvm.uvm_factory().set_type_override_by_type(DecodeAndReadRegisters, WritesFirst)
        super().build_phase()

    def corrupt(self, transfer):
        return [transfer._replace(**self.changes) if transfer.strobes else transfer]


@pyuvm.test()
class RefusedWrite(Writes):
    changes = {"response": AxiResp.SLVERR}


@pyuvm.test()
class LowLimit(Writes):
    changes = {"value": 5}


@pyuvm.test()
class IgnoredReset(Writes):
    changes = {"address": Register.COMMAND, "value": COMMAND.pack(soft_reset=1)}


@pyuvm.test()
class UnaskedReset(Writes):
    write, changes = (Register.COMMAND, COMMAND.pack(soft_reset=1)), {"value": 0}


@pyuvm.test()
class UnaskedIrq(Writes):
    write, changes = (Register.INTERRUPT_ENABLE, 1), {"value": 0}


@pyuvm.test()
class IrqWithoutCause(Sabotage, TwoFrames):
    """The environment has only the ports."""

    monitor = RegisterMonitor

    @staticmethod
    def stimulus(frames):
        yield Interrupts(frames, frames.next().frame())

    def build_phase(self):
        pyuvm.uvm_factory().set_type_override_by_type(CoreEnv, Untraced)
        super().build_phase()

    def corrupt(self, transfer):
        is_status = transfer.address == Register.INTERRUPT_STATUS
        return [transfer._replace(value=0) if is_status else transfer]


@pyuvm.test()
class ComponentLogsAnError(Sabotage, TwoFrames):
    monitor = TurnMonitor

    def corrupt(self, _):
        self.env.coverage.logger.error("said by a component")


@pyuvm.test()
class SequenceLogsAnError(ComponentLogsAnError):
    def corrupt(self, _):
        WritesFirst().logger.error("said by a sequence")


class UnderAnotherProgram(SlowAsips):
    async def body(self):
        source = (SOURCES / "turbo.asm").read_text()
        await self.load(assemble(re.sub(r"wait +; every ASIP has read", "nop ;", source)))
        await super().body()


@pyuvm.test()
class NoFirstBarrier(TwoFrames):
    """No monitor lies: the program leaves out the barrier between reading and sending."""

    @staticmethod
    def stimulus(frames):
        yield UnderAnotherProgram(frames)
