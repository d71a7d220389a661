"""Predicts the response to every register access, as far as the ports alone can tell."""

from collections import deque
from collections.abc import Mapping

from cocotbext.axi import AxiResp
from pyuvm import uvm_scoreboard

from udec.host import Program
from udec.host.registers import COMMAND, Register
from udec_tb.agents.interrupt import Level
from udec_tb.agents.registers import WORD_BYTES, Transfer
from udec_tb.agents.reset import ResetKind
from udec_tb.base.mismatch import Mismatch
from udec_tb.base.uvm import Configured, Inbox
from udec_tb.checking.observation import Observation, Tracked
from udec_tb.checking.register_file import RegisterFile, is_legal_write, loads_a_program

_SOFT_RESET = COMMAND.pack(soft_reset=1)
_OF_THE_FRAMES = (
    *(Register.STATE, Register.PROGRAM_COMMIT, Register.INTERRUPT_STATUS),
    *(Register.FRAMES, Register.FAILED_FRAMES, Register.BUSY_CYCLES),
)


class RegisterScoreboard(Configured, uvm_scoreboard):
    """For a core with no trace port, whose ports do not show when a frame starts or ends.

    So it takes the core's word for the state, the counters, the interrupt's status, and whether a
    program is pending. `ControlScoreboard` predicts those too.
    """

    def build_phase(self) -> None:
        self.transfers = Inbox("transfers", self, self._transfer)
        self.resets = Inbox("resets", self, self._reset)
        self.levels = Inbox("levels", self, self._level)
        self._levels = deque[Level]()  # those of `irq` that are not yet judged
        self._is_high: bool | None = None
        self.file = RegisterFile(self.config.build)
        self._soft_reset_due: int | None = None

    def catch_up(self) -> None:
        """Judge all that has happened so far."""
        if self._soft_reset_due is not None and self._soft_reset_due < self.config.clock.now:
            self.config.report(Mismatch("the soft reset did not happen", self._soft_reset_due))

    def programs(self, seen: Tracked) -> list[Program | None]:
        """Return the program that a frame must use; several, if one came while it was waiting."""
        first = seen.llrs.began if seen.llrs else self.config.clock.now
        last = seen.status.began if seen.status else self.config.clock.now
        return list(dict.fromkeys(each.program for each in self.file.settings_between(first, last)))

    def judge(self, _seen: Observation, /) -> Mismatch | None:
        """Return any difference between a frame and what the control plane did with it."""
        return None

    def check_phase(self) -> None:
        self.catch_up()

    def _transfer(self, transfer: Transfer) -> None:
        is_command = transfer.address == Register.COMMAND and transfer.strobes
        if is_command and transfer.value == _SOFT_RESET and transfer.response == AxiResp.OKAY:
            self._soft_reset_due = transfer.asked + 1
        self._take(transfer)

    def _take(self, transfer: Transfer) -> None:
        taken_on_trust: dict[int, int] = dict.fromkeys(_OF_THE_FRAMES, transfer.value)
        if self._check(transfer, taken_on_trust, pending=transfer.response != AxiResp.OKAY):
            self.file.take_over(transfer.asked)
        if transfer.address == Register.INTERRUPT_STATUS and transfer.strobes is None:
            enabled = self.file.values[Register.INTERRUPT_ENABLE]
            self._check_irq(transfer.asked + 1, expected=bool(transfer.value & enabled))

    def _level(self, level: Level) -> None:
        self._levels.append(level)
        if not self.file.values[Register.INTERRUPT_ENABLE]:
            self._check_irq(level.cycle, expected=False)

    def _check_irq(self, cycle: int, *, expected: bool) -> None:
        while self._levels and self._levels[0].cycle <= cycle:
            self._is_high = self._levels.popleft().is_high
        if self._is_high not in (None, expected):
            details = {"expected": int(expected), "seen": int(not expected)}
            self.config.report(Mismatch("wrong level of irq", cycle, details))

    def _reset(self, kind: ResetKind) -> None:
        now, due, self._soft_reset_due = self.config.clock.now, self._soft_reset_due, None
        if kind is ResetKind.HARD:
            self._hard_reset()
        elif now != due:
            self.config.fail("a soft reset that nobody asked for")

    def _hard_reset(self) -> None:
        self.file.reset(self.config.clock.now)

    def _check(self, transfer: Transfer, volatile: Mapping[int, int], *, pending: bool) -> bool:
        """Judge an access, and let it have its effect. Tell whether it committed a program."""
        address, value, strobes, _, cycle = transfer
        self.config.outcome.other += 1
        if strobes is None:
            self._check_response(transfer, allowed=address % WORD_BYTES == 0)
            if value != (expected := {**self.file.values, **volatile}.get(address, 0)):
                name = {each.value: each.name for each in Register}.get(address, "none")
                details = {"register": f"{name} at {address:#05x}"}
                details |= {"expected": f"{expected:#010x}", "seen": f"{value:#010x}"}
                self.config.report(Mismatch("wrong register value", cycle, details))
            return False
        barred = pending and loads_a_program(address)
        acts = is_legal_write(address, value, strobes) and not barred
        self._check_response(transfer, allowed=acts or not strobes, barred=barred)
        if acts:
            self.file.write(address, value, cycle)
        return acts and address == Register.PROGRAM_COMMIT

    def _check_response(self, transfer: Transfer, *, allowed: bool, barred: bool = False) -> None:
        expected = AxiResp.OKAY if allowed else AxiResp.SLVERR
        if transfer.response != expected:
            access = "read" if transfer.strobes is None else f"write of {transfer.value:#x}"
            details = {
                "access": f"{access} at {transfer.address:#05x}",
                "expected": expected.name + ", since a program is pending" * barred,
                "seen": transfer.response.name,
            }
            self.config.report(Mismatch("wrong register response", transfer.asked, details))
