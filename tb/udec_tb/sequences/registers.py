"""A scenario that walks the register map."""

import numpy as np

from udec.host.isa import ISA_VERSION, PROGRAM_WORDS
from udec.host.registers import ADDRESS_BITS, COMMAND, DEFAULT_CYCLE_LIMIT, PROGRAM_COMMIT, Register
from udec_tb.agents.registers import WORD_BYTES
from udec_tb.agents.stream import Stalls
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.frame import Frame

_LAST_INSTRUCTION = Register.PROGRAM + WORD_BYTES * (PROGRAM_WORDS - 1)
_RANDOM_ADDRESSES = 8


class RegisterWalk(Scenario):
    """Good and bad accesses, and then frames, which the refused writes must not have upset."""

    def __init__(self, rng: np.random.Generator, *frames: Frame) -> None:
        super().__init__(*frames)
        self._rng = rng
        self.register_stalls = Stalls(0.4, seed=int(rng.integers(1 << 32)))

    async def body(self) -> None:
        await self.begin_alone()
        await self.read_every_register()
        await self._write_each_register()
        await self._access_unmapped_addresses()
        await self.read_every_register()
        await self.write(Register.CYCLE_LIMIT, DEFAULT_CYCLE_LIMIT)

        for frame in self.frames:
            await self.submit(frame)
        await self.read_every_register()
        await self.drain()
        await self.read_every_register()

    def _word(self) -> int:
        return int(self._rng.integers(1 << 32))

    async def _write_each_register(self) -> None:
        for register in Register:
            # Bit 23 is reserved wherever a write could start a reset or change the program.
            await self.access(register, self._word() | 1 << 23)
        await self.access(Register.COMMAND, 0)
        await self.access(Register.COMMAND, COMMAND.pack(soft_reset=1), width=1)
        await self.access(Register.CYCLE_LIMIT, self._word(), width=3)
        await self.access(_LAST_INSTRUCTION, 0xFFFF)
        for length, version in ((PROGRAM_WORDS + 1, ISA_VERSION), (1, ISA_VERSION + 1)):
            commit = PROGRAM_COMMIT.pack(length=length, version=version)
            await self.access(Register.PROGRAM_COMMIT, commit)

    async def _access_unmapped_addresses(self) -> None:
        words = np.setdiff1d(np.arange(0, 1 << ADDRESS_BITS, WORD_BYTES), list(Register))
        edges = [Register.PROGRAM - WORD_BYTES, _LAST_INSTRUCTION + WORD_BYTES]
        for address in [*edges, *self._rng.choice(words, _RANDOM_ADDRESSES).tolist()]:
            await self.access(address)
            await self.access(address, 1)
