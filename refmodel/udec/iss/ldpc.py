"""What the two LDPC modes share: posteriors, messages, decisions and the parity stop."""

from abc import abstractmethod

import numpy as np

from udec.codes import ParityCheckCode
from udec.decoders.arithmetic import soft_values
from udec.decoders.layered import scaled_messages, sweep_checks
from udec.host.isa import Condition
from udec.iss.faults import require
from udec.iss.machine import Machine
from udec.iss.unit import Frame, Unit, Written
from udec.options import StopRule
from udec.support.arrays import Flags, Integers

_SIGN = 128  # the weight of a soft value's top bit


class LdpcUnit(Unit):
    """Every ASIP makes the same choices, so this one has the whole matrix."""

    in_step: bool

    def __init__(self, frame: Frame) -> None:
        super().__init__(frame, asip=0)
        code, settings, build, channel = frame.code, frame.settings, frame.build, frame.channel
        self._code: ParityCheckCode = code
        self._has_parity = settings.stop is StopRule.PARITY
        self._decides_early = frame.checker.watched or (self._has_parity and settings.soft)
        self._scaled = scaled_messages(settings, build)
        self._posteriors = channel.copy()
        self._messages, self._new_messages, self._new_posteriors = np.zeros(
            (3, *code.edge_bits.shape), np.int64
        )
        self._updated = channel.copy()  # the posteriors that go with the new messages
        self._word = channel < 0  # the decisions at the start of this iteration
        self._is_blank, self._is_first_iteration = not channel.any(), True
        self._decisions = np.zeros_like(channel)
        self._is_decided = np.zeros(len(channel), bool)

    def decisions(self) -> Integers:
        """Return the information bits' soft values."""
        return self._decisions[self._code.information_positions]

    def holds(self, condition: int) -> bool:
        return condition == Condition.LDPC or super().holds(condition)

    def judge(self) -> None:
        if not self._has_parity:
            super().judge()
            return
        require(self._is_gathered(), "`judge` of the parity before the iteration has been gathered")
        may_pass = not self._is_first_iteration and not self._is_blank
        self.passed = may_pass and not self._code.syndrome(self._word.view(np.uint8)).any()

    def tally(self) -> None:
        super().tally()
        self._word, self._is_first_iteration = self._posteriors < 0, False

    @abstractmethod
    def _is_gathered(self) -> bool:
        """Whether this iteration has been through every check."""

    def _work_out(self, layers: slice) -> None:
        """Find the new values of one layer, or of layers of one check, without yet keeping them."""
        starts = self._code.layer_starts[layers.start : layers.stop + 1]
        edges, z = slice(starts[0], starts[-1]), self._code.edge_bits.shape[1]
        # `sweep_checks` takes the edges check by check.
        bits, messages = (
            each[edges].T.reshape(-1, 1).copy() for each in (self._code.edge_bits, self._messages)
        )
        check_starts = np.append(0, np.cumsum(np.repeat(np.diff(starts), z)))
        self._updated, written = self._posteriors.copy(), np.zeros_like(messages)
        largest = self.frame.build.posterior_max
        sweep_checks(check_starts, bits, self._scaled, largest, self._updated, messages, written)
        self._new_messages[edges] = messages.reshape(z, -1).T
        self._new_posteriors[edges] = written.reshape(z, -1).T

    def _keep(self, edges: Integers) -> None:
        bits = self._code.edge_bits[edges]
        self._messages[edges] = self._new_messages[edges]
        self._posteriors[bits] = self._updated[bits]
        if self.frame.written is not None:
            self.frame.written += [
                Written("messages", 0, edges, self._new_messages[edges]),
                Written("posteriors", 0, edges, self._new_posteriors[edges]),
            ]

    def _copy_decisions(self, bits: Flags) -> None:
        """The sign is that at the iteration's start, and the rest is the present posterior's."""
        values = soft_values(self._posteriors[bits]) % _SIGN - _SIGN * self._word[bits]
        self._decisions[bits], self._is_decided[bits] = values, True

    def _start_checker(self, *, steady: bool = True) -> None:
        if self.frame.checker.watched:
            known = steady and self._is_decided[self._code.information_positions].all()
            self.frame.checker.check((self.decisions() < 0).view(np.uint8) if known else None)


class LdpcMachine(Machine):
    """The ASIPs of either LDPC mode."""

    def __init__(self, kind: type[LdpcUnit], frame: Frame) -> None:
        self._unit = kind(frame)
        self.frame, self.units, self.in_step = frame, [self._unit], kind.in_step

    def decisions(self) -> Integers:
        return self._unit.decisions()
