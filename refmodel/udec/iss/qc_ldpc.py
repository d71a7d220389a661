"""Quasi-cyclic LDPC mode: layers, their rounds, and the beats of each pass."""

from collections.abc import Hashable
from math import ceil

import numpy as np

from udec.builds.bank_assignment import assign_banks
from udec.host.assembler import Mode
from udec.host.isa import Count, Opcode
from udec.iss.faults import require
from udec.iss.ldpc import LdpcUnit
from udec.iss.unit import Frame

_HUB_BEATS = 3  # that a running vector spends between two rounds, beyond one for each ASIP


class RingUnit(LdpcUnit):
    """A pass takes effect as it begins, since nothing may use its values until it has ended."""

    mode = Mode.LDPC
    in_step = True

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame)
        code, build = frame.code, frame.build
        assignment = assign_banks(code, build)
        self._layers = [list(map(np.array, rounds)) for rounds in assignment.rounds]
        self._slots = np.repeat([place.slot for place in assignment.places], code.z)
        self._pass_beats = ceil(code.z / build.ldpc_lanes) + 1
        # Beats left: of all passes, of a scatter, and of a decide.
        self._beats = self._scattering = self._deciding = 0
        self._begin_iteration()
        self.actions = {
            Opcode.LAYER: self._layer,
            Opcode.GATHER: self._gather,
            Opcode.SCATTER: self._scatter,
            Opcode.DECIDE: self._decide,
            Opcode.BEAT: self._beat,
            Opcode.CHECK: lambda: self._start_checker(steady=not self._deciding),
        }

    def count(self, name: Count) -> int:
        slots = self.frame.build.column_slots - self._decided
        return {
            Count.LAYERS: len(self._layers),
            Count.ROUNDS: self._rounds,
            Count.BEATS: self._beats,
            Count.SLOTS: slots,
            Count.PASSES: max(2 * self._rounds - 1, 0),
            Count.EARLY: slots * self._decides_early,
        }[name]

    def tally(self) -> None:
        scattered = self._scattered == self._rounds and not self._has_skipped
        require(self._is_gathered() and scattered, "`tally` before every layer has been scattered")
        super().tally()
        self._begin_iteration()

    def halt(self) -> None:
        require(not self._beats, "`halt` while a pass is under way")
        require(not self.count(Count.SLOTS), "`halt` before this iteration's every slot is decided")

    def position(self) -> Hashable:
        beats = (self._beats, self._scattering, self._deciding)
        passes = (self._gathered, self._scattered, self._decided, self._has_skipped)
        return self._opened, beats, passes

    def _begin_iteration(self) -> None:
        self._opened = self._rounds = self._gathered = self._scattered = self._decided = 0
        self._has_skipped = False

    def _is_gathered(self) -> bool:
        all_begun = self._opened == len(self._layers) and self._gathered == self._rounds
        return all_begun and not self._beats

    def _layer(self) -> None:
        require(not self._beats, "`layer` while a pass is under way")
        require(self._gathered == self._rounds, "`layer` before the open one has been gathered")
        require(self._opened < len(self._layers), "`layer` after the last of the iteration")
        self._has_skipped |= self._scattered < self._rounds
        self._rounds, self._gathered, self._scattered = len(self._layers[self._opened]), 0, 0
        self._opened += 1

    def _gather(self) -> None:
        if self._gathered == self._rounds:
            return
        require(not self._beats, "`gather` while a pass is under way")
        self._gathered += 1
        self._beats = self._pass_beats
        if self._gathered < self._rounds:
            self._beats = max(self._beats, self.frame.build.asips + _HUB_BEATS)
        else:
            self._work_out(slice(self._opened - 1, self._opened))

    def _scatter(self) -> None:
        if self._gathered < self._rounds or self._scattered == self._rounds:
            return
        require(not self._scattering, "`scatter` while another is under way")
        require(not self._deciding, "`scatter` while a `decide` is under way")
        require(not self._has_skipped, "`scatter` after a layer that was left unscattered")
        self._keep(self._layers[self._opened - 1][self._scattered])
        self._scattered += 1
        self._beats = self._scattering = self._pass_beats

    def _decide(self) -> None:
        require(not self._beats, "`decide` while a pass is under way")
        require(self.count(Count.SLOTS), "`decide` after the last slot of the iteration")
        self._copy_decisions(self._slots == self._decided)
        self._decided += 1
        self._beats = self._deciding = self._pass_beats

    def _beat(self) -> None:
        if not self._beats:
            return
        self._beats -= 1
        if self._deciding:
            self._deciding -= 1
            self.frame.checker.replace(self.now)
        if self._scattering:
            self._scattering -= 1
