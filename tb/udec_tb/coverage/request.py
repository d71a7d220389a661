"""Reads a control packet back, and recognises its code."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Self

from udec.builds import MODES, Build
from udec.codes import Code, LdpcCode, SparseCode, Termination, TurboCode
from udec.host import compile_table, formats
from udec.host.recurrence import fit_recurrence
from udec.options import Options, Schedule, holds
from udec_tb.coverage import classes
from udec_tb.stimulus.codes import CONVOLUTIONAL, OWN_TRELLIS
from udec_tb.stimulus.convolutions import Blocking, Form
from udec_tb.stimulus.trellises import has_own_trellis

_PREAMBLE = len(formats.LDPC_PREAMBLE)
_LAYOUTS = {
    classes.LDPC: formats.LDPC_PREAMBLE,
    classes.ANY_MATRIX: formats.ANY_MATRIX_PACKET,
    CONVOLUTIONAL: formats.CONVOLUTIONAL_PACKET,
}


@dataclass(frozen=True)
class Request:
    """An accepted control packet, read back from the port.

    Attributes:
        fields: Those of its first four words, and of its trellis word.
        rest: An interleaver's words, a matrix's, or the generators.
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
        if mode != CONVOLUTIONAL:
            low_bits = formats.EXCHANGE["limit_low"].width
            fields["input_limit"] = fields["limit_high"] << low_bits | fields["limit_low"]
        rest = words[_PREAMBLE:]
        if fields.get("own_trellis"):
            fields |= formats.TRELLIS.unpack(rest.pop(0))
        return cls(mode, fields, rest)

    @property
    def schedule(self) -> str:
        """A `Schedule`, `LAYERED` or `ONE_PASS`."""
        if self.mode == CONVOLUTIONAL:
            return classes.ONE_PASS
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

    def blocking(self, build: Build) -> Blocking:
        """Say how a convolutional frame is cut."""
        fields = self.fields
        ending = Termination[formats.Ending(fields["ending"]).name]
        if ending is Termination.UNTERMINATED and fields["unknown_start"]:
            ending = Termination.CONTINUOUS
        form = Form(fields["constraint_length"], fields["outputs"], ending)
        return Blocking(
            build, form, *(fields[name] for name in ("length", "block", "warm_up", "depth"))
        )

    def classified(self, codes: Sequence[Code], build: Build) -> tuple[str, str] | None:
        """Return its family and its size class, unless it is a table or matrix of no standard."""
        if self.mode == CONVOLUTIONAL or self.fields.get("own_trellis"):
            family = CONVOLUTIONAL if self.mode == CONVOLUTIONAL else OWN_TRELLIS
            return family, classes.size_class_of_bits(self.fields["length"])
        code = self.recognised(codes, build)
        return (code.family, classes.size_class(code)) if code else None

    def recognised(self, codes: Sequence[Code], build: Build) -> Code | None:
        """Return the standard code with this length, and this table, interleaver or first layer."""
        alike = (c for c in codes if (c.mode, c.k) == (self.mode, self.fields["length"]))
        alike = (c for c in alike if c.table == self.from_table and not has_own_trellis(c))
        return next((code for code in alike if self._describes(code, build)), None)

    def _describes(self, code: Code, build: Build) -> bool:
        if isinstance(code, SparseCode) or code.table:
            return self._names_the_table_of(code, build)
        if isinstance(code, LdpcCode):
            shifts = sorted(shift for layer, _, shift in code.edges.tolist() if layer == 0)
            seen = sorted(edge["shift"] for edge in next(self.layers()))
            return (code.z, shifts) == (self.fields["lifting"], seen)
        if not isinstance(code, TurboCode):
            return False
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
