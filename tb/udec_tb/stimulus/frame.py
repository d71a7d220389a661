"""One frame: what goes in at the ports, and what it is meant to be."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from udec.builds import Build
from udec.builds.bank_assignment import deal
from udec.codes import Code, ConvolutionalCode, LdpcCode, SparseCode
from udec.host import Error, Packets, Program, disassemble, resident_program
from udec.options import (
    OPTIONS,
    LdpcSettings,
    Options,
    StopRule,
    TurboSettings,
    resolve,
)
from udec.support.arrays import Bits, PortBytes
from udec_tb.agents.stream import Stalls
from udec_tb.stimulus.convolutions import Blocking


class StreamStalls(NamedTuple):
    """How a frame's packet on each stream is held up."""

    control: Stalls = Stalls()
    llrs: Stalls = Stalls()
    bits: Stalls = Stalls()
    status: Stalls = Stalls()


@dataclass(frozen=True, eq=False)
class Frame:
    """A frame and its expected fate.

    Attributes:
        number: Its place in its test, which `FRAME=` refers to.
        frame_id: The id in its control packet.
        before, after: Pieces of tables that go around its control packet.
        llrs: The bytes of its LLR packet.
        keep: TKEEP for each of those bytes, or empty if all are kept.
        error: The error that its status must report.
        program: The loaded program that will decode it, or None for the resident one.
        exchange: Whether that program passes state metrics round the ring.
        information: If given, the decisions must equal these bits as well as the model's.
        passes: If given, the status must say so, whatever the model says.
        verdict_lapses: Its program replaces the decisions after their check, which then fails.
        garbled: The ASIPs start on it, but its table is bad, so nothing predicts what they compute.
    """

    number: int
    frame_id: int
    code: Code
    options: Options
    control: tuple[int, ...]
    llrs: PortBytes
    stalls: StreamStalls
    before: tuple[Sequence[int], ...] = ()
    after: tuple[Sequence[int], ...] = ()
    keep: tuple[bool, ...] = ()
    error: Error = Error.NONE
    program: Program | None = None
    exchange: bool = True
    information: Bits | None = None
    passes: bool | None = None
    verdict_lapses: bool = False
    garbled: bool = False

    @property
    def packets(self) -> Packets:
        """All that it puts on the control stream."""
        return Packets(self.before, self.control, self.after)

    @property
    def reaches_asips(self) -> bool:
        """Whether the ASIPs start on it, which they do not for a frame refused at the input."""
        return self.garbled or self.error in (Error.NONE, Error.PROGRAM, Error.TIMEOUT)

    @property
    def running_program(self) -> Program:
        """The program that the ASIPs run on it."""
        return self.program or resident_program()

    def instruction_at(self, address: int) -> str:
        """Show an instruction of that program."""
        words = self.running_program.words
        text = disassemble(words[address]) if address < len(words) else "(none)"
        return f"`{text}` at address {address}"

    def least_cycles(self, build: Build) -> int:
        """Bound its decoding from below: two cycles an iteration for a symbol, or one for a run.

        Of a frame that streams, this is the first part's.
        """
        code = self.code
        if isinstance(code, ConvolutionalCode):
            return Blocking.of(code, self.options, build).part_cycles()[0]
        settings: TurboSettings | LdpcSettings
        if isinstance(code, LdpcCode):
            settings = resolve(code, self.options, build)
            each = code.layers * (build.asips + -(-code.z // build.ldpc_lanes))
        elif isinstance(code, SparseCode):
            settings = resolve(code, self.options, build)
            each = code.edge_count // build.asips + 10
        else:
            settings = resolve(code, self.options, build)
            each = 2 * -(-code.symbols // settings.asips)
        return each * (settings.iterations if settings.stop is StopRule.NONE else 1)

    def most_cycles(self, build: Build) -> int:
        """Bound its time in the core, generously: this is to catch hangs, not slowness."""
        control = (self.stalls.control.cycles_for(len(each)) for each in self.packets.in_order())
        lengths = (len(self.llrs) // 2, self.code.k, 4)
        streams = sum(control) + sum(map(Stalls.cycles_for, self.stalls[1:], lengths))
        return self._most_decoding(build) + streams

    def _most_decoding(self, build: Build) -> int:
        code = self.code
        if isinstance(code, ConvolutionalCode):
            parts = Blocking.of(code, self.options, build).part_cycles()
            return sum(4 * cycles + 500 for cycles in parts)
        settings: TurboSettings | LdpcSettings
        if isinstance(code, LdpcCode):
            settings = resolve(code, self.options, build)
            beats = code.z // build.ldpc_lanes + build.asips + 10
            each = 4 * (deal(code, build).total_rounds + build.column_slots) * beats
        elif isinstance(code, SparseCode):
            settings = resolve(code, self.options, build)
            each = 2 * code.edge_count + 40 * min(len(code.row_degrees), 100) + code.mother_n
        else:
            settings = resolve(code, self.options, build)
            each = 2 * -(-code.symbols // settings.asips) * (8 + 60 // settings.window)
        return (settings.iterations + 2) * (each + code.k)

    def __str__(self) -> str:
        given = {key: value for key, value in vars(self.options).items() if value is not None}
        shown = {name for name, option in OPTIONS.items() if self.code.kind in option.kinds}
        shown -= {"force_table"}
        chosen = (f"{key}={value}" for key, value in given.items() if key in shown)
        rate = f" at rate {self.code.rate}" if self.code.rate else ""
        rate += " from a table" * self.code.table
        return (
            f"{self.number} (id {self.frame_id:#06x}): {self.code.name}{rate}, {' '.join(chosen)}"
        )
