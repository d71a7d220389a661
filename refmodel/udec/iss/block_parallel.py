"""Quasi-cyclic LDPC on the block-parallel engine, which takes any-matrix mode's instructions."""

from collections.abc import Hashable

import numpy as np

from udec.decoders.layered import Iteration
from udec.host.assembler import Mode
from udec.host.isa import CheckNode, Count, Opcode
from udec.iss.faults import require
from udec.iss.ldpc import LdpcUnit
from udec.iss.unit import Frame, Written


class EngineUnit(LdpcUnit):
    """Each instruction is a whole job, with no beats, and the stop rule is judged unasked."""

    mode = Mode.ANY_MATRIX
    in_step = True

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        self._iterate = Iteration(frame.code, frame.settings, frame.build)
        self._swept = self._gathered = self._decided = False
        self.actions = {
            Opcode.SWEEP: self._sweep,
            Opcode.GATHER: self._gather,
            Opcode.DECIDE: self._decide,
        }

    def count(self, name: Count) -> int:
        has_rule = self._has_parity or self.frame.checker.watched
        is_due = name is Count.SLOTS or (
            name is Count.EARLY and has_rule and self.frame.settings.soft
        )
        return int(is_due and not self._decided)

    def tally(self) -> None:
        require(self._swept, "`tally` before a `sweep`")
        self._swept = self._gathered = self._decided = False
        super().tally()
        if self.frame.checker.watched:
            self.frame.checker.check(self._word[self._code.information_positions].view(np.uint8))

    def halt(self) -> None:
        require(self._decided, "`halt` with no `decide` since the last `tally`")

    def position(self) -> Hashable:
        return self._is_first_iteration, self._swept, self._gathered, self._decided

    def _is_gathered(self) -> bool:
        return self._gathered or self._is_first_iteration

    def _gather(self) -> None:
        self._gathered = True

    def _sweep(self) -> None:
        node, build = CheckNode(self.operand), self.frame.build
        built = map(CheckNode.named, build.check_nodes)
        require(node in built, f"build {build.name} has no check node {node.name.lower()}")
        require(not self._swept, "a second `sweep` with no `tally` between")
        self._swept = self._gathered = True
        self._iterate(self._posteriors, self._messages)
        if self.frame.written is not None:
            edges = np.arange(len(self._messages))
            self.frame.written += [
                Written("messages", 0, edges, self._messages.copy()),
                Written("posteriors", 0, edges, self._iterate.written.copy()),
            ]

    def _decide(self) -> None:
        require(not self._is_first_iteration, "`decide` before the first `tally`")
        require(not self._decided, "a second `decide` with no `tally` between")
        self._decided = True
        self._copy_decisions(np.ones_like(self._word))
