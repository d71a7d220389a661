"""Viterbi mode: the program runs once for each block."""

from collections.abc import Hashable
from math import ceil

import numpy as np

from udec.decoders.viterbi import Block, blocks, decode_block
from udec.host.assembler import Mode
from udec.host.isa import Count, Opcode
from udec.iss.faults import require
from udec.iss.machine import Machine
from udec.iss.unit import Frame, Unit, Written
from udec.support.arrays import Integers


class ViterbiMachine(Machine):
    """Blocks share nothing, so each gets a unit of its own, whichever part it is in."""

    in_step = False

    def __init__(self, frame: Frame) -> None:
        self.frame, code = frame, frame.code
        self.channel = frame.channel.reshape(code.steps, code.outputs)
        self.bits = np.zeros(code.k, np.int64)
        self.units = [
            _BlockUnit(self, number, block, number % frame.build.asips)
            for number, block in enumerate(blocks(code, frame.settings))
        ]

    @property
    def speaker(self) -> Unit:
        """The status is that of the last part."""
        return next(unit for unit in reversed(self.units) if unit.asip == 0)

    def decisions(self) -> Integers:
        return -self.bits


class _BlockUnit(Unit):
    mode = Mode.VITERBI

    def __init__(self, machine: ViterbiMachine, number: int, block: Block, asip: int) -> None:
        super().__init__(machine.frame, asip)
        self._machine, self._number, self._block = machine, number, block
        erasures = ceil((self.frame.code.constraint_length - 1) / 2)
        self._symbols = ceil((block.end - block.first) / 2) + erasures
        self._forward_left = self._backward_left = 0
        self._opened = self._turned = False
        self.actions = {
            Opcode.OPEN: self._open,
            Opcode.FORWARD: self._forward,
            Opcode.TURN: self._turn,
            Opcode.BACKWARD: self._backward,
        }

    def count(self, name: Count) -> int:
        return self._forward_left if name is Count.FORWARD else self._backward_left

    def halt(self) -> None:
        require(self._turned and not self._backward_left, "`halt` before the traceback has ended")

    def position(self) -> Hashable:
        return self._opened, self._turned, self._forward_left, self._backward_left

    def _open(self) -> None:
        require(not self._opened, "a second `open`")
        self._opened, self._forward_left = True, self._symbols

    def _forward(self) -> None:
        self._forward_left = max(self._forward_left - 1, 0)

    def _backward(self) -> None:
        self._backward_left = max(self._backward_left - 1, 0)

    def _turn(self) -> None:
        require(not self._turned, "a second `turn`")
        require(self._opened, "`turn` before `open`")
        require(not self._forward_left, "`turn` while the forward pass has steps left")
        self._turned = True
        self._backward_left = self._symbols - (self._block.start - self._block.first) // 2
        self._decode()

    def _decode(self) -> None:
        """The rules leave the steps only one order, so all of them can be taken here."""
        block = self._block
        own, survivors = decode_block(self.frame.code, self._machine.channel, block)
        self._machine.bits[block.start : block.stop] = own
        if self.frame.written is not None:
            steps, values = np.arange(block.first, block.end), survivors.astype(np.int64)
            self.frame.written.append(Written("survivors", self._number, steps, values))
