"""Any-matrix mode: passes through the sections of a table."""

from collections.abc import Hashable

import numpy as np

from udec.builds.partition import HOME_GROUP, fitted_partition, home_rows
from udec.host.assembler import Mode
from udec.host.isa import TREE_WAY_DEGREE, CheckNode, Count, Opcode
from udec.iss.faults import Fault, RuleError, require
from udec.iss.ldpc import LdpcUnit
from udec.iss.unit import Frame


class MatrixUnit(LdpcUnit):
    """Posterior messages keep the checks in order, so a pass takes effect whole, as it begins."""

    mode = Mode.ANY_MATRIX
    in_step = False

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        code, build = frame.code, frame.build
        parts = fitted_partition(code, build)
        self._inject_rows = HOME_GROUP * home_rows(code, build.asips)
        self._sweep_rows, self._decide_rows = parts.edge_rows, parts.report_rows
        self._beats = 0
        self._injected = self._swept = self._was_updated = self._decided = self._deciding = False
        self._at_limit = self._released = False
        self.actions = {
            Opcode.INJECT: self._inject,
            Opcode.SWEEP: self._sweep,
            Opcode.GATHER: lambda: self._go_through_checks("gather", last_use=self._at_limit),
            Opcode.DECIDE: self._decide,
            Opcode.BEAT: self._beat,
            Opcode.CHECK: self._start_checker,
        }

    def barriers(self) -> set[Opcode]:
        if self._has_parity:
            return {Opcode.JUDGE}
        return {Opcode.CHECK} if self.frame.checker.watched else set()

    def arrive(self) -> None:
        if self._beats and not self._has_parity:
            raise RuleError("a barrier within a pass may wait for ever for a message", Fault.TIMING)

    def count(self, name: Count) -> int:
        if name is Count.BEATS:
            return self._beats
        return int(not self._decided and (name is Count.SLOTS or self._decides_early))

    def tally(self) -> None:
        require(self._was_updated and not self._beats, "`tally` before a whole `sweep`")
        self._swept = self._was_updated = self._decided = False
        self._at_limit = self.in_last_iteration
        super().tally()

    def halt(self) -> None:
        require(not self._beats, "`halt` while a pass is under way")
        require(self._decided, "`halt` with no `decide` since the last `tally`")

    def position(self) -> Hashable:
        passes = (self._injected, self._swept, self._was_updated, self._decided)
        return self._beats, passes, self._at_limit, self._released

    def _is_gathered(self) -> bool:
        return self._swept and not self._beats

    def _begin(self, name: str, rows: int) -> None:
        require(not self._beats, f"`{name}` while a pass is under way")
        require(self._injected, f"`{name}` before `inject`")
        self._beats, self._deciding = rows, name == "decide"

    def _inject(self) -> None:
        require(not self._injected, "a second `inject`")
        self._injected = True
        self._begin("inject", self._inject_rows)

    def _go_through_checks(self, name: str, *, last_use: bool) -> None:
        self._begin(name, self._sweep_rows)
        require(not self._swept, f"`{name}` with no `tally` since the last pass through the checks")
        require(not self._released, "the last iteration has released these rows of the table")
        self._swept, self._released = True, last_use

    def _sweep(self) -> None:
        node, degrees = CheckNode(self.operand), self._code.row_degrees
        require(
            node in map(CheckNode.named, self.frame.build.check_nodes),
            f"build {self.frame.build.name} has no check node {node.name.lower()}",
        )
        require(
            node is not CheckNode.TREE_WAY or degrees.max() <= TREE_WAY_DEGREE,
            f"tree_way meets a check of over {TREE_WAY_DEGREE} edges",
        )
        self._go_through_checks("sweep", last_use=self.in_last_iteration and not self._has_parity)
        self._was_updated = True
        self._work_out(slice(0, len(degrees)))
        self._keep(np.arange(len(self._code.edge_bits)))

    def _decide(self) -> None:
        self._begin("decide", self._decide_rows)
        require(not self._decided, "a second `decide` with no `tally` between")
        self._decided = True
        self._copy_decisions(np.ones_like(self._word))

    def _beat(self) -> None:
        if self._beats:
            self._beats -= 1
            if self._deciding:
                self.frame.checker.replace(self.now)
