"""Reads a control packet back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Self

from udec.builds import Build
from udec.codes import Code
from udec.host import compile_table, formats
from udec.options import Options, holds
from udec_tb.checking.predictions.prediction import COMMON_WORDS
from udec_tb.coverage.classes import size_class
from udec_tb.stimulus.maker import family_of
from udec_tb.stimulus.modes import ANY_MATRIX, BY_NAME, QC_LDPC, TURBO, VITERBI

Classified = tuple[str, str] | None
"""A frame's family and size class, unless it is a table or a matrix of no standard."""

_LAYOUTS = {
    TURBO: formats.TURBO_PACKET,
    QC_LDPC: formats.LDPC_PREAMBLE,
    ANY_MATRIX: formats.ANY_MATRIX_PACKET,
    VITERBI: formats.CONVOLUTIONAL_PACKET,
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
        mode = next(name for name in BY_NAME if formats.Mode.named(name) == number)
        layouts = _LAYOUTS[BY_NAME[mode]]
        fields: dict[str, int] = {}
        for layout, word in zip(layouts[:COMMON_WORDS], words, strict=False):
            fields |= layout.unpack(word)
        if "limit_low" in fields:
            low_bits = formats.EXCHANGE["limit_low"].width
            fields["input_limit"] = fields["limit_high"] << low_bits | fields["limit_low"]
        rest = words[COMMON_WORDS:]
        if fields.get("own_trellis"):
            fields |= formats.TRELLIS.unpack(rest.pop(0))
        return cls(mode, fields, rest)

    @property
    def schedule(self) -> str:
        """One of its mode's."""
        return BY_NAME[self.mode].schedules[self.fields.get("shuffled", 0)]

    def recognised(self, codes: Sequence[Code], describes: Callable[[Any], bool]) -> Classified:
        """Classify the standard code of this mode and length that the packet describes."""
        alike = (
            code for code in codes if (code.mode, code.k) == (self.mode, self.fields["length"])
        )
        code = next(filter(describes, alike), None)
        return (family_of(code), size_class(code)) if code else None

    def names_the_table_of(self, code: Code, options: Options, build: Build) -> bool:
        """Tell whether its table is that code's."""
        table = compile_table(code, options, build) if holds(code, options, build) else None
        return table is not None and table.id == self.rest[0]
