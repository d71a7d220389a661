"""Runs a frame's ASIPs from barrier to barrier."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager

from udec.host.isa import Opcode
from udec.iss.faults import Fault, ProgramError, RuleError
from udec.iss.sequencer import Sequencer
from udec.iss.unit import Frame, Unit
from udec.support.arrays import Integers, Reals


class Machine(ABC):
    """The ASIPs that have a share of one frame. Where all run alike, one unit stands for them.

    in_step: no ASIP can overtake another.
    """

    frame: Frame
    units: Sequence[Unit]
    in_step: bool

    def run(self) -> None:
        """Run each ASIP in turn to its next barrier, release them, and so on until all halt."""
        running = {unit: Sequencer(unit).run() for unit in self.units}
        while running:
            waiting = self._advance(running)
            running = {unit: running[unit] for unit in waiting}
            with self.blaming(next(iter(waiting), self.units[0])):
                self._refuse_a_split_release(waiting)
                self.frame.checker.settle(in_step=self.in_step)
                self.release(waiting)

    def release(self, waiting: Mapping[Unit, int]) -> None:  # noqa: B027
        """Let every packet land. `waiting` has the opcode of each ASIP that has not halted."""

    @abstractmethod
    def decisions(self) -> Integers | Reals:
        """Return the information bits' soft values, shape (k,), negative exactly for a 1."""

    @property
    def speaker(self) -> Unit:
        """The ASIP whose iterations and verdict go into the status."""
        return self.units[0]

    @contextmanager
    def blaming(self, unit: Unit) -> Iterator[None]:
        """Give a broken rule its place in the program."""
        try:
            yield
        except RuleError as error:
            address = unit.address if error.address is None else error.address
            message = f"{self.frame.program.source(address)}: {error.fault}: {error}"
            raise ProgramError(message, error.fault, address) from None

    def _advance(self, running: Mapping[Unit, Iterator[int]]) -> dict[Unit, int]:
        waiting, others = {}, []
        for unit, steps in running.items():
            try:
                with self.blaming(unit):
                    if (opcode := next(steps, None)) is not None:
                        waiting[unit] = opcode
            except ProgramError as error:
                if error.fault is Fault.PROGRAM:  # the core reports this before any other
                    raise
                others.append(error)
        if others:
            raise others[0]
        return waiting

    def _refuse_a_split_release(self, waiting: Mapping[Unit, int]) -> None:
        """A busy checker holds up the ASIPs at a `check`, but not those at another barrier."""
        opcodes = set(waiting.values())
        if self.frame.checker.running and Opcode.CHECK in opcodes and len(opcodes) > 1:
            raise RuleError("only some of the ASIPs wait for the checker here", Fault.TIMING)
