"""A model of the register block, by the rules of docs/registers.md."""

from udec.builds import Build
from udec.host import Program, formats, registers
from udec.host.isa import INSTRUCTION, ISA_VERSION, PROGRAM_WORDS, CheckNode
from udec.host.layout import Layout
from udec.host.registers import PROGRAM_COMMIT, Register
from udec_tb.agents.registers import ALL_STROBES, WORD_BYTES
from udec_tb.stimulus.frame import HostSettings

_PROGRAM_WINDOW = range(Register.PROGRAM, Register.PROGRAM + WORD_BYTES * PROGRAM_WORDS, WORD_BYTES)
_WITH_RESERVED_BITS = (
    *(Register.COMMAND, Register.VITERBI_ENTRY, Register.CONTROL),
    *(Register.INTERRUPT_ENABLE, Register.INTERRUPT_STATUS),
)


def _constants(build: Build) -> dict[int, int]:
    modes = sum(1 << formats.Mode.named(mode) for mode in build.modes)

    ring, any_matrix = "qc-ldpc" in build.modes, "any-matrix-ldpc" in build.modes
    present = dict.fromkeys(("ldpc_lanes", "max_lifting", "max_rounds", "column_slots"), ring)
    present |= dict.fromkeys(("posterior_bits", "message_bits"), ring or any_matrix)
    present["max_edges"] = any_matrix
    viterbi = (field.name for field in registers.VITERBI_CAPACITY.fields)
    present |= dict.fromkeys(viterbi, "convolutional" in build.modes)
    present |= dict.fromkeys(("max_circulants", "max_degree"), build.has_engine)

    def of_build(layout: Layout) -> int:
        names = (field.name for field in layout.fields if present.get(field.name, True))
        return layout.pack(**{name: getattr(build, name) for name in names})

    described = ("WIDTHS", "CAPACITY", "LDPC_WIDTHS", "LDPC_CAPACITY", "TABLE_CAPACITY")
    return {
        **{Register[name]: of_build(getattr(registers, name)) for name in described},
        Register.VITERBI_CAPACITY: of_build(registers.VITERBI_CAPACITY),
        Register.ENGINE_CAPACITY: of_build(registers.ENGINE_CAPACITY),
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


def loads_a_program(address: int) -> bool:
    """Tell whether a write is one that a pending program bars."""
    return address == Register.PROGRAM_COMMIT or address in _PROGRAM_WINDOW


def is_legal_write(address: int, value: int, strobes: int) -> bool:
    """Tell whether a write is accepted while no program is pending."""
    if strobes != ALL_STROBES:
        return False
    if address == Register.PROGRAM_COMMIT:
        commit = PROGRAM_COMMIT.unpack(value)
        return commit["version"] == ISA_VERSION and commit["length"] <= PROGRAM_WORDS
    if address in _WITH_RESERVED_BITS:
        return not _has_reserved_bits(getattr(registers, Register(address).name), value)
    if address in _PROGRAM_WINDOW:
        return not _has_reserved_bits(INSTRUCTION, value)
    return address == Register.CYCLE_LIMIT


class RegisterFile:
    """What the host has written, and the two banks of programs.

    Attributes:
        values: What a read gives, by address, where that does not depend on the frames.
        program: The one that is running, or None for the resident one.
    """

    def __init__(self, build: Build) -> None:
        self.values = _constants(build)
        self._banks = [[0] * PROGRAM_WORDS for _ in range(2)]
        self._history: list[tuple[int, HostSettings]] = []
        self.reset(0)

    def reset(self, cycle: int) -> None:
        """Make a hard reset, which leaves the banks' words alone."""
        self.values |= {
            Register.CYCLE_LIMIT: registers.DEFAULT_CYCLE_LIMIT,
            Register.VITERBI_ENTRY: 0,
            Register.CONTROL: 0,
            Register.INTERRUPT_ENABLE: 0,
            Register.PROGRAM_COMMIT: PROGRAM_COMMIT.pack(version=ISA_VERSION),
        }
        self.program: Program | None = None
        self._spare = 1
        self._note(cycle)

    def write(self, address: int, value: int, cycle: int) -> None:
        """Make a write that was accepted. A commit then waits for `take_over`."""
        if address in _PROGRAM_WINDOW:
            self._banks[self._spare][_PROGRAM_WINDOW.index(address)] = value
        elif address == Register.PROGRAM_COMMIT:
            self._committed = value, self.values[Register.VITERBI_ENTRY]
        elif address in self.values:
            self.values[address] = value
            self._note(cycle)

    def take_over(self, cycle: int) -> None:
        """Swap the banks."""
        self.values[Register.PROGRAM_COMMIT], viterbi_entry = self._committed
        fields = PROGRAM_COMMIT.unpack(self.values[Register.PROGRAM_COMMIT])
        words = tuple(self._banks[self._spare][: fields.pop("length")])
        self.program = (
            Program(words, **fields, sources=(), viterbi_entry=viterbi_entry) if words else None
        )
        self._spare ^= 1
        self._note(cycle)

    def settings_between(self, first: int, last: int) -> list[HostSettings]:
        """Return those that held in some cycle of this span, the latest first."""
        found = []
        for since, settings in reversed(self._history):
            if since <= last:
                found.append(settings)
            if since < first:
                break
        return found

    def _note(self, cycle: int) -> None:
        limit, padded = self.values[Register.CYCLE_LIMIT], bool(self.values[Register.CONTROL])
        self._history.append((cycle, HostSettings(self.program, limit, padded)))
