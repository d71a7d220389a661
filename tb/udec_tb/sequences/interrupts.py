"""A scenario that raises, masks and clears each cause of the interrupt."""

from udec.host.registers import INTERRUPT_STATUS, Register
from udec_tb.base.randomness import pick
from udec_tb.sequences.scenario import Scenario
from udec_tb.stimulus.faults import input_faults
from udec_tb.stimulus.frame import Frame
from udec_tb.stimulus.maker import FrameMaker

CAUSES = [cause.mask for cause in INTERRUPT_STATUS.fields]
ALL_CAUSES = sum(CAUSES)


class Interrupts(Scenario):
    """The causes come masked, and are enabled and cleared singly. Then they come enabled."""

    def __init__(self, frames: FrameMaker, good: Frame) -> None:
        rand = frames.next()
        fault = pick(rand.rng, pick(rand.rng, list(input_faults(frames))))
        super().__init__(good, fault.frame(rand))

    async def body(self) -> None:
        await self.begin_alone()
        for order in (CAUSES, CAUSES[::-1]):
            await self._set_each_cause()
            await self._write(Register.INTERRUPT_STATUS, 0)
            for cause in order:
                await self._write(Register.INTERRUPT_ENABLE, cause)
                await self._write(Register.INTERRUPT_STATUS, cause)
            await self._write(Register.INTERRUPT_ENABLE, ALL_CAUSES)
        await self._set_each_cause()
        await self.soft_reset()
        await self._read_both()
        await self._write(Register.INTERRUPT_ENABLE, 0)

    async def _set_each_cause(self) -> None:
        for frame in self.frames:
            await self.submit(frame)
            await self.drain()
            await self._read_both()
        await self.load(None)
        await self._read_both()

    async def _write(self, register: Register, value: int) -> None:
        await self.write(register, value)
        await self._read_both()

    async def _read_both(self) -> None:
        await self.access(Register.INTERRUPT_ENABLE)
        await self.access(Register.INTERRUPT_STATUS)
