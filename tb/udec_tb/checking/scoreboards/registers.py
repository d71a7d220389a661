"""Predicts the response to every register access."""

from cocotbext.axi import AxiResp
from pyuvm import uvm_scoreboard

from udec.builds import Build
from udec.host import Error, Status, formats, registers
from udec.host.isa import INSTRUCTION, ISA_VERSION, PROGRAM_WORDS, CheckNode
from udec.host.layout import Layout
from udec.host.registers import Register
from udec_tb.agents.registers import ALL_STROBES, WORD_BYTES, Transfer
from udec_tb.agents.reset import ResetKind
from udec_tb.base.context import context
from udec_tb.base.finding import fail
from udec_tb.base.uvm import Inbox
from udec_tb.checking.observation import Observation
from udec_tb.checking.scoreboards.outputs import read_status
from udec_tb.checking.tracker import FrameTracker

_PROGRAM_WINDOW = range(Register.PROGRAM, Register.PROGRAM + WORD_BYTES * PROGRAM_WORDS, WORD_BYTES)


def _constants(build: Build) -> dict[int, int]:
    modes = sum(1 << formats.Mode.named(mode) for mode in build.modes)

    ring, any_matrix = "qc-ldpc" in build.modes, "any-matrix-ldpc" in build.modes
    present = dict.fromkeys(("ldpc_lanes", "max_lifting", "max_rounds", "column_slots"), ring)
    present |= dict.fromkeys(("posterior_bits", "message_bits"), ring or any_matrix)
    present["max_edges"] = any_matrix
    viterbi = (field.name for field in registers.VITERBI_CAPACITY.fields)
    present |= dict.fromkeys(viterbi, "convolutional" in build.modes)

    def of_build(layout: Layout) -> int:
        names = (field.name for field in layout.fields if present.get(field.name, True))
        return layout.pack(**{name: getattr(build, name) for name in names})

    described = ("WIDTHS", "CAPACITY", "LDPC_WIDTHS", "LDPC_CAPACITY", "TABLE_CAPACITY")
    return {
        **{Register[name]: of_build(getattr(registers, name)) for name in described},
        Register.VITERBI_CAPACITY: of_build(registers.VITERBI_CAPACITY),
        Register.KERNEL: registers.KERNEL.pack(
            max_states=build.max_states,
            max_parities=build.max_parities,
            kernel_mode=build.kernel_mode,
            check_nodes=sum(any_matrix << CheckNode.named(name) for name in build.check_nodes),
            full_network=build.acs_network == "full",
        ),
        Register.MAGIC: registers.MAGIC,
        Register.VERSIONS: registers.VERSIONS.pack(
            control=formats.CONTROL_VERSION, status=formats.STATUS_VERSION, isa=ISA_VERSION
        ),
        Register.FEATURES: registers.FEATURES.pack(
            modes=modes, asips=build.asips, beat_bytes=build.beat_bytes
        ),
    }


def _has_reserved_bits(layout: Layout, word: int) -> bool:
    return layout.pack(**layout.unpack(word)) != word


class RegisterScoreboard(uvm_scoreboard):
    """A model of the register block, fed by the monitors.

    While frames are in the core, the state, the counters and whether a program is still pending
    depend on timing. They are predicted only for an idle core; sequences check the rest.
    """

    tracker: FrameTracker

    def build_phase(self) -> None:
        self.transfers = Inbox("transfers", self, self._check)
        self.resets = Inbox("resets", self, self._reset)
        self.frames = Inbox("frames", self, self._count)
        self._constants = _constants(context().settings.build)
        self._reset(ResetKind.HARD)

    def _reset(self, kind: ResetKind) -> None:
        self._statuses: list[Status] = []
        self._parts = 0
        if kind is ResetKind.HARD:
            self._viterbi_entry = self._control = 0
            self._cycle_limit = registers.DEFAULT_CYCLE_LIMIT
            self._commit = registers.PROGRAM_COMMIT.pack(version=ISA_VERSION)

    def _count(self, seen: Observation) -> None:
        if seen.status:
            self._statuses.append(read_status(seen.status.data))
            self._parts += max(len(seen.starts), 1)

    def _check(self, transfer: Transfer) -> None:
        context().outcome.other += 1
        idle = self.tracker.idle_since(transfer.asked)
        if transfer.strobes is None:
            self._check_read(transfer, idle=idle)
        else:
            self._check_write(transfer, idle=idle)

    def _check_read(self, transfer: Transfer, *, idle: bool) -> None:
        statuses = self._statuses
        busy = sum(status.cycles for status in statuses)
        steady = self._constants | {
            Register.CYCLE_LIMIT: self._cycle_limit,
            Register.VITERBI_ENTRY: self._viterbi_entry,
            Register.CONTROL: self._control,
        }
        when_idle: dict[int, int] = {
            Register.STATE: 0,
            Register.PROGRAM_COMMIT: self._commit,
            Register.FRAMES: len(statuses),
            Register.FAILED_FRAMES: sum(status.error is not Error.NONE for status in statuses),
            Register.BUSY_CYCLES: busy,
        }
        self._check_response(transfer, allowed=transfer.address % WORD_BYTES == 0)
        if transfer.address in when_idle and not idle:
            return
        expected = (steady | when_idle).get(transfer.address, 0)
        # A status is made in the last busy cycle of each part, and may leave that one out.
        slack = self._parts if transfer.address == Register.BUSY_CYCLES else 0
        if not expected <= transfer.value <= expected + slack:
            name = {each.value: each.name for each in Register}.get(transfer.address, "none")
            where = f"{name} at {transfer.address:#05x}"
            values = {"expected": f"{expected:#010x}", "seen": f"{transfer.value:#010x}"}
            fail("wrong register value", register=where, **values)

    def _check_write(self, transfer: Transfer, *, idle: bool) -> None:
        address, value = transfer.address, transfer.value
        if not transfer.strobes:
            self._check_response(transfer, allowed=True)
            return
        commit = registers.PROGRAM_COMMIT.unpack(value)
        loads_program = address == Register.PROGRAM_COMMIT or address in _PROGRAM_WINDOW
        if address == Register.PROGRAM_COMMIT:
            allowed = commit["version"] == ISA_VERSION and commit["length"] <= PROGRAM_WORDS
        elif address in (Register.COMMAND, Register.VITERBI_ENTRY, Register.CONTROL):
            allowed = not _has_reserved_bits(getattr(registers, Register(address).name), value)
        elif address in _PROGRAM_WINDOW:
            allowed = not _has_reserved_bits(INSTRUCTION, value)
        else:
            allowed = address == Register.CYCLE_LIMIT
        if loads_program and not idle and transfer.response == AxiResp.SLVERR:
            return

        allowed = allowed and transfer.strobes == ALL_STROBES
        self._check_response(transfer, allowed=allowed)
        if allowed and address == Register.CYCLE_LIMIT:
            self._cycle_limit = value
        if allowed and address == Register.VITERBI_ENTRY:
            self._viterbi_entry = value
        if allowed and address == Register.CONTROL:
            self._control = value
        if allowed and address == Register.PROGRAM_COMMIT:
            self._commit = value

    def _check_response(self, transfer: Transfer, *, allowed: bool) -> None:
        expected = AxiResp.OKAY if allowed else AxiResp.SLVERR
        if transfer.response != expected:
            access = "read" if transfer.strobes is None else f"write of {transfer.value:#x}"
            fail(
                "wrong register response",
                access=f"{access} at {transfer.address:#05x}",
                expected=expected.name,
                seen=transfer.response.name,
            )
