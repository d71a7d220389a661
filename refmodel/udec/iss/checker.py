"""The checker of the CRC and unchanged rules, and the races that a program can have with it."""

from typing import NamedTuple

import numpy as np

from udec.codes import crc
from udec.iss.faults import Fault, RuleError
from udec.options import StopRule
from udec.support.arrays import Bits

# A `judge` sees its own ASIP's replacement of a decision from this many instructions later.
_NOTICE = 3


class Moment(NamedTuple):
    """An instruction as one ASIP runs it. `clock` counts that ASIP's instructions."""

    asip: int
    clock: int
    address: int


class Checker:
    """Holds a verdict from a `check` until a decision is replaced.

    A verdict of None cannot be known. That is no fault until a program uses it.
    """

    def __init__(self, rule: StopRule, *, blank: bool) -> None:
        self.watched = rule.is_crc or rule is StopRule.UNCHANGED
        self.running = False
        self._rule, self._blank = rule, blank
        self._holds: bool | None = False
        self._is_first = True
        self._earlier: Bits | None = None
        # Since the last barrier or `check`:
        self._replacements: dict[int, Moment] = {}
        self._passes: list[Moment] = []
        self._judges: set[int] = set()

    def check(self, bits: Bits | None) -> None:
        """Start on the decisions, which are None if some have not been made in this frame."""
        self.settle(in_step=True)
        if self._blank or (self._is_first and not self._rule.is_crc):
            self._holds = False
        elif bits is None:
            self._holds = None
        elif self._rule.is_crc:
            self._holds = bool(crc.passes(bits, self._rule))
        else:
            self._holds = None if self._earlier is None else np.array_equal(bits, self._earlier)
        self._earlier, self._is_first, self.running = bits, False, True

    def replace(self, moment: Moment) -> None:
        """Note that an ASIP sets out to replace a decision."""
        if moment.asip not in self._replacements:
            self._replacements[moment.asip] = moment
            if self.running and moment.asip not in self._judges:
                self._earlier = None  # the checker may keep the old decision, or the new

    def verdict(self, moment: Moment) -> bool:
        """Wait for the checker, and return what a `judge` finds."""
        self._judges.add(moment.asip)
        own = self._replacements.get(moment.asip)
        if self._holds is False or (own and moment.clock - own.clock >= _NOTICE):
            return False
        if own:
            cause = f"this `judge` may or may not notice a decision replaced {_NOTICE - 1} or "
            raise RuleError(cause + "fewer instructions earlier", Fault.TIMING)
        self._passes.append(moment)
        return self.holds()

    def holds(self) -> bool:
        """Return the verdict as it stood at the last barrier or `check`."""
        if self._holds is None:
            raise RuleError(
                "the verdict is on decisions that had not been made, or that were replaced while "
                "the checker read them",
                Fault.TIMING,
            )
        return self._holds

    def settle(self, *, in_step: bool) -> None:
        """Come to a barrier. Unless the ASIPs kept in step, one may have overtaken another."""
        if self._replacements and self._passes and not in_step:
            raise RuleError(
                "another ASIP may replace a decision before this `judge`; put a barrier after it",
                Fault.TIMING,
                self._passes[0].address,
            )
        if self._replacements:
            self._holds = False
        self.running &= not self._judges
        self._replacements, self._passes, self._judges = {}, [], set()
