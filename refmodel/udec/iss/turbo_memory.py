"""A component decoder's values in turbo mode, and the packets on their way to the other."""

from typing import NamedTuple

import numpy as np

from udec.decoders.arithmetic import soft_values
from udec.decoders.component import ComponentDecoder, couple_llrs
from udec.decoders.windowed import to_send
from udec.iss.faults import Fault, RuleError
from udec.iss.unit import Frame, Unit, Written
from udec.support.arrays import Integers, Reals

# Who touched a step since the last barrier is one number: its clock, its address and its ASIP.
_ADDRESS_SHIFT, _CLOCK_SHIFT, _BYTE = 8, 16, 0xFF


class Turned(NamedTuple):
    """A window from trellis step `start`, and all that its forward pass will send."""

    start: int
    first_alpha: Reals
    last_alpha: Reals
    first_beta: Reals
    extrinsics: Reals
    aposteriori: Reals


class Component(ComponentDecoder):
    """`apriori` is the window buffers: the values of `landed`, as they were when last read."""

    def __init__(self, frame: Frame, index: int) -> None:
        super().__init__(frame.code, index, frame.channel[None].astype(np.float64))
        self._index, self._frame = index, frame
        self.landed, self._sent, self._decided = np.zeros((3, *self.apriori.shape))
        self._read_by, self._sent_by = np.zeros((2, self.code.steps), np.int64)
        self._ever_sent = np.zeros(self.code.steps, bool)
        self._sent_twice_at: int | None = None

    def read(self, steps: slice, unit: Unit) -> None:
        """Take a symbol's a-priori values."""
        self.apriori[steps] = self.landed[steps]
        self._read_by[steps] = _stamp(unit)

    def turn(self, steps: slice, alpha: Reals, beta: Reals) -> Turned:
        """Decode a window that has been read. Nothing can change its values after this."""
        sweep = self.sweep(steps, alpha, beta)
        sent = to_send(self, steps, sweep, self._frame.settings, self._frame.build)
        aposteriori = self._aposteriori[steps].copy()
        return Turned(steps.start, alpha, sweep.last_alpha, sweep.first_beta, sent, aposteriori)

    def post(self, steps: slice, window: Turned, unit: Unit) -> None:
        """Send a symbol's extrinsics and decisions."""
        if self._sent_by[steps.start]:
            self._sent_twice_at = unit.address
        within = slice(steps.start - window.start, steps.stop - window.start)
        self._sent[steps] = window.extrinsics[within]
        self._decided[steps] = window.aposteriori[within]
        self._sent_by[steps] = _stamp(unit)

    def land(self, other: "Component") -> None:
        """Deliver what was sent since the last barrier, unless it raced with a read."""
        steps = np.flatnonzero(self._sent_by)
        if not steps.size:
            return
        other.refuse_a_race(self._other_step[steps], self._sent_by[steps])
        if self._sent_twice_at is not None:
            cause = "this sends a value again, with no barrier since the first time"
            raise RuleError(cause, Fault.TIMING, self._sent_twice_at)
        other.landed[self._other_step[steps, None], self._other_input[steps]] = self._sent[steps]
        self._ever_sent[steps] = True
        if self._frame.written is not None:
            self._frame.written += self._as_written(steps)

    def refuse_a_race(self, steps: Integers, sent_by: Integers) -> None:
        """Only an ASIP's own earlier read is sure to come before a packet lands."""
        read_by = self._read_by[steps]
        in_order = (read_by & _BYTE == sent_by & _BYTE) & (read_by < sent_by)
        for race in np.flatnonzero((read_by != 0) & ~in_order)[:1]:
            read, sent = int(read_by[race]), int(sent_by[race])
            sender = self._frame.program.source(sent >> _ADDRESS_SHIFT & _BYTE)
            raise RuleError(
                f"ASIP {read & _BYTE} reads a value here that ASIP {sent & _BYTE} sends at "
                f"{sender}, with no barrier between",
                Fault.TIMING,
                read >> _ADDRESS_SHIFT & _BYTE,
            )

    def pass_barrier(self) -> None:
        """Forget who read and who sent."""
        self._read_by[:] = self._sent_by[:] = 0

    @property
    def is_decided(self) -> bool:
        """Whether a decision has landed for every step."""
        return bool(self._ever_sent.all())

    def decisions(self) -> Reals:
        """Return the latest decisions as LLRs in natural order, shape (k,)."""
        self._aposteriori[:] = self._decided
        return np.asarray(self.information_llrs()[0])

    def _as_written(self, steps: Integers) -> list[Written]:
        metrics = self._sent[steps]
        if self._frame.settings.bit_level:
            lanes = couple_llrs(metrics)
        else:
            lanes = metrics[:, 1:] if self.code.double_binary else -metrics[:, 1:]
        written = [Written("extrinsics", self._index, steps, lanes[..., 0].astype(np.int64))]
        if self._index:
            self._aposteriori[:] = self._decided
            written.append(
                Written("decisions", 1, steps, soft_values(self.bit_llrs()[steps, :, 0]))
            )
        return written


def _stamp(unit: Unit) -> int:
    return unit.clock << _CLOCK_SHIFT | unit.address << _ADDRESS_SHIFT | unit.asip
