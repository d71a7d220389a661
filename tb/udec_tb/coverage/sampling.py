"""Turns what the monitors saw into bins. Nothing here asks what the stimulus meant."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from cocotbext.axi import AxiResp

from udec.arrays import Integers
from udec.builds import MODES, Build
from udec.channel import PORT_MAX
from udec.codes import Code, LdpcCode, SparseCode
from udec.host import Status, Stop, compile_table, formats
from udec.host.isa import PROGRAM_WORDS
from udec.host.recurrence import fit_recurrence
from udec.host.registers import Register
from udec.options import Options, Schedule, holds
from udec_tb.agents.probe import PLANES
from udec_tb.agents.registers import WORD_BYTES, Transfer
from udec_tb.core.observation import Observation
from udec_tb.coverage import classes
from udec_tb.coverage.model import SIGNS
from udec_tb.stimulus.geometry import Cut

Sample = tuple[str, tuple[object, ...]]
"""A point's name, and one of its bins."""

_PREAMBLE = len(formats.LDPC_PREAMBLE)
_LAYOUTS = {classes.LDPC: formats.LDPC_PREAMBLE, classes.ANY_MATRIX: formats.ANY_MATRIX_PACKET}


@dataclass(frozen=True)
class Request:
    """An accepted control packet, read back from the port.

    Attributes:
        fields: Those of its first four words.
        rest: An interleaver's words, or a matrix's.
    """

    mode: str
    fields: dict[str, int]
    rest: list[int]

    @classmethod
    def read(cls, words: list[int]) -> Self:
        """Unpack a packet's words."""
        number = formats.HEADER.unpack(words[0])["mode"]
        mode = next(name for name in MODES if formats.Mode.named(name) == number)
        layouts = _LAYOUTS.get(mode, formats.TURBO_PACKET)
        fields: dict[str, int] = {}
        for layout, word in zip(layouts[:_PREAMBLE], words, strict=False):
            fields |= layout.unpack(word)
        return cls(mode, fields, words[_PREAMBLE:])

    @property
    def schedule(self) -> str:
        """A `Schedule`, or `LAYERED`."""
        if self.mode in _LAYOUTS:
            return classes.LAYERED
        return Schedule.SHUFFLED if self.fields["shuffled"] else Schedule.SERIAL

    @property
    def from_table(self) -> bool:
        """Whether it names a table."""
        return self.mode == classes.ANY_MATRIX or bool(self.fields.get("from_table"))

    def layers(self) -> Iterator[list[dict[str, int]]]:
        """Yield the fields of each layer's edges."""
        edges = []
        for word in self.rest[self.fields["columns"] :]:
            edges.append(formats.EDGE.unpack(word))
            if edges[-1]["ends_layer"]:
                yield edges
                edges = []

    def recognised(self, codes: Sequence[Code], build: Build) -> Code | None:
        """Return the standard code with this length, and this table, interleaver or first layer."""
        alike = (c for c in codes if (c.mode, c.k) == (self.mode, self.fields["length"]))
        alike = (code for code in alike if code.table == self.from_table)
        return next((code for code in alike if self._describes(code, build)), None)

    def _describes(self, code: Code, build: Build) -> bool:
        if isinstance(code, SparseCode) or code.table:
            return self._names_the_table_of(code, build)
        if isinstance(code, LdpcCode):
            shifts = sorted(shift for layer, _, shift in code.edges.tolist() if layer == 0)
            seen = sorted(edge["shift"] for edge in next(self.layers()))
            return (code.z, shifts) == (self.fields["lifting"], seen)
        first = fit_recurrence(code, 0)
        values = [tuple(lanes) for lanes in (first.address, first.difference, *first.steps)]
        words = self.rest[: len(values)]
        swap = int(code.swap[0]) | int(code.swap[1]) << 1
        lanes = [tuple(formats.LANES.unpack(word).values()) for word in words]
        return (values, swap) == (lanes, self.fields["swap"])

    def _names_the_table_of(self, code: Code, build: Build) -> bool:
        options = Options()
        if self.schedule != classes.LAYERED:
            asips = -(-code.k // (2 * self.fields["sub_block"]))
            options = Options(None, self.schedule, asips, self.fields["window"])
        table = compile_table(code, options, build) if holds(code, options, build) else None
        return table is not None and table.id == self.rest[0]


def of_a_decoded_frame(
    seen: Observation, request: Request, status: Status, code: Code | None
) -> Iterator[Sample]:
    """Yield the bins of a frame that ended with no error. `code` is its standard code, if any."""
    mode, fields = request.mode, request.fields
    if code:
        size, reason = classes.size_class(code), status.stop.name.lower()
        yield "frames", (code.family, size, request.schedule, reason)
    held = "early" if status.iterations < fields["iterations"] else "at the limit"
    rule = formats.Check(fields["check"]).name.lower()
    yield "stop_rules", (mode, rule, "never" if status.stop is Stop.LIMIT else held)
    yield from (("options", (mode, name, fields[name])) for name in (*classes.OPTION_ENDS, "soft"))

    if mode == classes.LDPC:
        yield "runs", classes.runs(fields["lifting"], seen.build)
        rounds = {sum(edge["ends_round"] for edge in layer) for layer in request.layers()}
        yield from (("rounds", (count,)) for count in rounds)
    elif isinstance(matrix := seen.frame.code, SparseCode):
        # The scoreboards have found its every edge on the ASIPs.
        yield from (("matrices", (trait,)) for trait in classes.matrix_traits(matrix, seen.build))
        yield "last_rows", (f"{request.rest[1] % 4 or 4} LLRs",)
    else:
        yield from _of_a_turbo_frame(seen, request)
    yield from _of_values(seen, fields)


def _of_a_turbo_frame(seen: Observation, request: Request) -> Iterator[Sample]:
    mode, schedule, window = request.mode, request.schedule, request.fields["window"]
    asips = seen.ran.bit_count() // (2 if schedule == Schedule.SHUFFLED else 1)
    yield "active_asips", (schedule, asips)

    fields, source = request.fields, "table" if request.from_table else "generator"
    for flag in ("one_parity", "bit_level"):
        yield "turbo_forms", (mode, schedule, source, flag if fields[flag] else "plain")
    yield "turbo_forms", (mode, schedule, source, "odd" if fields["length"] % 2 else "plain")

    cut = Cut((request.fields["length"] + 1) // 2, asips, window, seen.build.max_window)
    if cut.sub_block == request.fields["sub_block"]:
        yield "remainders", (mode, schedule, *classes.remainders(cut))
    extreme = {1: "shortest", cut.longest_window: "longest"}.get(window)
    if extreme and window <= request.fields["sub_block"]:
        yield "windows", (mode, schedule, extreme)

    for route in np.unique(seen.sent["slot"] << 8 | seen.sent["node"]).tolist():
        source, plane = divmod(route >> 8, PLANES)
        yield "routes", (f"plane {plane}", f"node {source}", f"node {route & 0xFF}")


def _of_values(seen: Observation, fields: dict[str, int]) -> Iterator[Sample]:
    build = seen.build
    llrs, output = (
        np.frombuffer(packet.data if packet else b"", np.int8).astype(np.int64)
        for packet in (seen.llrs, seen.bits if fields["soft"] else None)
    )
    shifted = np.sign(llrs) * (np.abs(llrs) >> fields["input_shift"])
    decisions = seen.traces["decisions"][seen.traces["decoder"] == 1]
    messages, posteriors = (
        np.concatenate([seen.updates[name], seen.edges[name]]) for name in ("message", "posterior")
    )
    kind = "any-matrix " * bool(len(seen.edges))
    words: dict[str, tuple[Integers, int, int]] = {
        "port byte": (llrs, -PORT_MAX - 1, PORT_MAX),
        "channel value": (shifted, -build.channel_max, build.channel_max),
        "output byte": (output, -PORT_MAX, PORT_MAX),
        "extrinsic": (seen.traces["extrinsics"], -build.extrinsic_max, build.extrinsic_max),
        "soft decision": (decisions, -PORT_MAX, PORT_MAX),
        f"{kind}posterior": (posteriors, -build.posterior_max, build.posterior_max),
        f"{kind}check message": (messages, -build.message_max, build.message_max),
    }
    for word, (values, lowest, highest) in words.items():
        reached = (values <= lowest).any(), (values >= highest).any()
        yield from (("saturation", (word, s)) for s, hit in zip(SIGNS, reached, strict=True) if hit)
        if (values == 0).any():
            yield "zeros", (word,)


def of_a_register_access(transfer: Transfer) -> Sample:
    """Return the bin of one access."""
    address = transfer.address
    if 0 <= address - Register.PROGRAM < WORD_BYTES * PROGRAM_WORDS:
        address = Register.PROGRAM
    name = Register(address).name if address in tuple(Register) else "unmapped"
    direction = "read" if transfer.strobes is None else "write"
    response = "accepted" if transfer.response == AxiResp.OKAY else "refused"
    return "registers", (name, direction, response)
