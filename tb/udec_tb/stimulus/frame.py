"""One frame: what goes in at the ports, and what it is meant to be."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from udec.builds import Build
from udec.codes import Code
from udec.decoders.iteration import FrameResult
from udec.host import Error, Packets, Program, disassemble, resident_program
from udec.host.assembler import Mode as EntryPoint
from udec.host.registers import DEFAULT_CYCLE_LIMIT
from udec.options import OPTIONS, Options
from udec.support.arrays import Bits, Quantised
from udec_tb.agents.stream import Stalls
from udec_tb.stimulus.modes import ANY_MATRIX, MODES, mode_of
from udec_tb.stimulus.modes.mode import Mode


class StreamStalls(NamedTuple):
    """How a frame's packet on each stream is held up."""

    control: Stalls = Stalls()
    llrs: Stalls = Stalls()
    bits: Stalls = Stalls()
    status: Stalls = Stalls()


class HostSettings(NamedTuple):
    """What a host sets through the registers, rather than in a frame's control packet."""

    program: Program | None = None
    cycle_limit: int = DEFAULT_CYCLE_LIMIT
    padded_llrs: bool = False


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
        cycle_limit, padded_llrs: What those registers hold for it.
        exchange: Whether that program passes state metrics round the ring.
        information: If given, the decisions must equal these bits as well as the model's.
        passes: If given, the status must say so, whatever the model says.
        verdict_lapses: Its program replaces the decisions after their check, which then fails.
        garbled: The ASIPs start on it, but its table is bad, so nothing predicts what they compute.
        result: What its program makes of it, if that is not the model's.
        placement: Where its matrix lies on the ASIPs, if not where the compiler would put it.
        on_engine: The block-parallel engine decodes it.
    """

    number: int
    frame_id: int
    code: Code
    options: Options
    control: tuple[int, ...]
    llrs: Quantised
    stalls: StreamStalls
    before: tuple[Sequence[int], ...] = ()
    after: tuple[Sequence[int], ...] = ()
    keep: tuple[bool, ...] = ()
    error: Error = Error.NONE
    program: Program | None = None
    cycle_limit: int = DEFAULT_CYCLE_LIMIT
    padded_llrs: bool = False
    exchange: bool = True
    information: Bits | None = None
    passes: bool | None = None
    verdict_lapses: bool = False
    garbled: bool = False
    result: FrameResult | None = None
    placement: Any = None
    on_engine: bool = False

    @property
    def packets(self) -> Packets:
        """All that it puts on the control stream."""
        return Packets(self.before, self.control, self.after)

    @property
    def host_settings(self) -> HostSettings:
        """What the registers must hold for it."""
        return HostSettings(self.program, self.cycle_limit, self.padded_llrs)

    @property
    def reaches_asips(self) -> bool:
        """Whether the ASIPs start on it, which they do not for a frame refused at the input."""
        return self.garbled or self.error in (Error.NONE, Error.PROGRAM, Error.TIMEOUT)

    @property
    def running_program(self) -> Program:
        """The program that the ASIPs run on it."""
        return self.program or resident_program()

    @property
    def program_mode(self) -> Mode[Any]:
        """The mode whose part of that program they run."""
        return ANY_MATRIX if self.on_engine else mode_of(self.code)

    @property
    def entry(self) -> int:
        """The address at which they start."""
        return self.running_program.entry(EntryPoint(MODES.index(self.program_mode)))

    def under(self, program: Program | None) -> "Frame":
        """Return it as decoded by a program, which fails it if it has nothing at its entry."""
        frame = replace(self, program=program)
        has_code = any(frame.running_program.words[frame.entry :][:1])
        return frame if has_code or not self.reaches_asips else replace(frame, error=Error.PROGRAM)

    def llrs_taken(self, build: Build) -> Quantised:
        """Return its LLRs as the input stage takes them: a gap in TKEEP is an erasure."""
        if not self.keep:
            return self.llrs
        keep, cuts = np.array(self.keep), range(build.beat_bytes, len(self.llrs), build.beat_bytes)
        beats = zip(np.split(self.llrs * keep, cuts), np.split(keep, cuts), strict=True)
        return np.concatenate([llrs[: len(np.trim_zeros(kept, "b"))] for llrs, kept in beats])

    def instruction_at(self, address: int) -> str:
        """Show an instruction of that program."""
        words = self.running_program.words
        text = disassemble(words[address]) if address < len(words) else "(none)"
        return f"`{text}` at address {address}"

    def least_cycles(self, build: Build) -> int:
        """Bound its decoding from below. Of a frame that streams, this is the first part's."""
        return mode_of(self.code).cycles(self.code, self.options, build).least

    def most_cycles(self, build: Build) -> int:
        """Bound its time in the core, generously: this is to catch hangs, not slowness."""
        control = (self.stalls.control.cycles_for(len(each)) for each in self.packets.in_order())
        lengths = (len(self.llrs) // 2, self.code.k, 4)
        streams = sum(control) + sum(map(Stalls.cycles_for, self.stalls[1:], lengths))
        return mode_of(self.code).cycles(self.code, self.options, build).most + streams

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
