"""A scenario that walks the register map."""

from itertools import product

import cocotb
import numpy as np
from pyuvm import uvm_reg_field, uvm_status_e

from udec.host.isa import INSTRUCTION, ISA_VERSION, PROGRAM_WORDS
from udec.host.registers import (
    ADDRESS_BITS,
    COMMAND,
    CONTROL,
    DEFAULT_CYCLE_LIMIT,
    INTERRUPT_ENABLE,
    INTERRUPT_STATUS,
    PROGRAM_COMMIT,
    VITERBI_ENTRY,
    Register,
)
from udec_tb.agents.registers import ALL_STROBES, WORD_BYTES, Access
from udec_tb.agents.reset import Reset
from udec_tb.agents.stream import Stalls
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.randomness import between
from udec_tb.base.uvm import send
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame

_LAST_INSTRUCTION = Register.PROGRAM + WORD_BYTES * (PROGRAM_WORDS - 1)
_RANDOM_ADDRESSES = 8
_OVERLAPS = 8
_REFUSED_BIT = 1 << 31  # wherever a write could start a reset or change the program
_ACCESS_CYCLES = 5


class RegisterWalk(Scenario):
    """Good and bad accesses, and then frames, which the refused writes must not have upset.

    Then the register model writes fields, and looks for every reset value after a reset.
    Last, a reset comes in each cycle of an access.
    """

    def __init__(self, rng: np.random.Generator, *frames: Frame) -> None:
        super().__init__(*frames)
        self._rng = rng
        self.register_stalls = Stalls(0.4, seed=int(rng.integers(1 << 32)))

    async def body(self) -> None:
        await self.begin_alone()
        await self.read_every_register()
        await self._write_each_register()
        await self._access_unmapped_addresses()
        await self._access_as_a_wide_bus()
        await self._read_while_writing()
        await self.read_every_register()
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)

        for frame in self.frames:
            await self.submit(frame)
        await self.read_every_register()
        await self.drain()
        await self.read_every_register()

        await self._write_fields()
        await self._reset_during(Access(Register.MAGIC, None, Stalls()), _ACCESS_CYCLES)
        await self._check_reset_values()
        for delay in range(_ACCESS_CYCLES):
            await self._reset_during(Access(Register.MAGIC, None, Stalls()), delay)
            for address in (Register.CYCLE_LIMIT, Register.PROGRAM_COMMIT):
                value = PROGRAM_COMMIT.pack(length=1, version=ISA_VERSION)
                await self._reset_during(Access(address, value, Stalls()), delay)
                await self.access(address)

    async def _reset_during(self, access: Access, delay: int) -> None:
        making = cocotb.start_soon(send(self.sequencer.registers, access))
        await context().clock.wait(delay)
        await send(self.sequencer.reset, Reset(cycles=1))
        await making
        await self.pause(_ACCESS_CYCLES)

    def _word(self) -> int:
        return int(self._rng.integers(1 << 32))

    async def _write_each_register(self) -> None:
        for register in Register:
            await self.access(register, self._word() | _REFUSED_BIT)
        await self.access(Register.COMMAND, 0)
        await self.access(Register.INTERRUPT_STATUS, 0)
        await self.access(Register.COMMAND, COMMAND.pack(soft_reset=1), strobes=1)
        for lane in range(WORD_BYTES):
            await self.access(Register.CYCLE_LIMIT, self._word(), ALL_STROBES ^ 1 << lane)
        for bit in range(INSTRUCTION.width, 8 * WORD_BYTES):
            await self.access(Register.PROGRAM, 1 << bit)
        for layout in (COMMAND, VITERBI_ENTRY, CONTROL, INTERRUPT_ENABLE, INTERRUPT_STATUS):
            for bit in layout.reserved_bits:
                await self.access(Register[layout.name.upper()], 1 << bit)
        for bit in range(VITERBI_ENTRY["address"].width):
            await self.write(Register.VITERBI_ENTRY, 1 << bit)
            await self.access(Register.VITERBI_ENTRY)
        good_commit = PROGRAM_COMMIT.pack(version=ISA_VERSION)
        for bit in range(PROGRAM_COMMIT["version"].lsb, 8 * WORD_BYTES):
            await self.access(Register.PROGRAM_COMMIT, good_commit ^ 1 << bit)
        await self.access(_LAST_INSTRUCTION, 0xFFFF)
        await self.access(Register.PROGRAM_COMMIT, good_commit | PROGRAM_WORDS + 1)

    async def _access_unmapped_addresses(self) -> None:
        words = np.setdiff1d(np.arange(0, 1 << ADDRESS_BITS, WORD_BYTES), list(Register))
        edges = [Register.PROGRAM - WORD_BYTES, _LAST_INSTRUCTION + WORD_BYTES]
        unaligned = [Register.PROGRAM + 1, Register.PROGRAM + 2, Register.CYCLE_LIMIT + 3]
        for address in [*edges, *unaligned, *self._rng.choice(words, _RANDOM_ADDRESSES).tolist()]:
            await self.access(address)
            await self.access(address, 1)
        # A decoder that overlooked a bit would take these for their neighbours.
        for register, bit in product(Register, range(ADDRESS_BITS)):
            await self.access(register ^ 1 << bit)
        for bit in range(ADDRESS_BITS):
            await self.access(Register.CYCLE_LIMIT ^ 1 << bit, _REFUSED_BIT)

    async def _access_as_a_wide_bus(self) -> None:
        """It reads both words of a pair, and writes the one that is not meant with no strobe."""
        for address in sorted({register ^ half for register in Register for half in (0, 4)}):
            await self.access(address, 1, strobes=0)
            await self.access(address)

    async def _read_while_writing(self) -> None:
        """All share one path into the block. The first pair arrives in the same cycle."""
        for chance in (0.0, *[self.register_stalls.chance] * _OVERLAPS):
            stalls = Stalls(chance, seed=self._word())
            write = Access(Register.CYCLE_LIMIT, self._word(), stalls)
            write.alongside = [
                Access(Register.MAGIC, None, stalls),
                Access(Register.MAGIC, self._word(), stalls),
                Access(Register.VERSIONS, None, stalls),
            ]
            await send(self.sequencer.registers, write)
            await self.access(Register.CYCLE_LIMIT)

    async def _write_fields(self) -> None:
        model = self.sequencer.register_model
        commit = model.PROGRAM_COMMIT
        model.reset()
        # The version comes first, since a field's write carries the rest of its register.
        values = {
            commit.version: ISA_VERSION,
            commit.length: between(self._rng, 1, PROGRAM_WORDS),
            commit.ldpc_entry: int(self._rng.integers(1, PROGRAM_WORDS)),
            commit.any_matrix_entry: int(self._rng.integers(1, PROGRAM_WORDS)),
            model.VITERBI_ENTRY.address: int(self._rng.integers(1, PROGRAM_WORDS)),
            model.CONTROL.padded_llrs: 1,
            **dict.fromkeys(model.INTERRUPT_ENABLE.get_fields(), 1),
            model.CYCLE_LIMIT.cycles: self._word(),
        }
        for field, value in values.items():
            if await field.write(value) != uvm_status_e.UVM_IS_OK:
                fail("a register write was refused", field=field.get_full_name())
        for field, value in values.items():
            await _expect(field, value, "a field lost what was written")

    async def _check_reset_values(self) -> None:
        for register in self.sequencer.register_model.get_registers():
            for field in register.get_fields():
                if field.has_reset() and field.get_access() != "WO":
                    await _expect(field, field.get_reset(), "wrong reset value")


async def _expect(field: uvm_reg_field, expected: int, summary: str) -> None:
    """The model's own `mirror` passes over volatile fields, and only logs a mismatch."""
    status, seen = await field.read()
    if status != uvm_status_e.UVM_IS_OK:
        fail("a register read was refused", field=field.get_full_name())
    if seen != expected:
        fail(summary, field=field.get_full_name(), expected=f"{expected:#x}", seen=f"{seen:#x}")
