"""An LDPC code with an outer BCH code, as in DVB-S2."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import Any, ClassVar

from udec.codes.base import BaseCode, Kind, derived
from udec.codes.bch import BchCode
from udec.codes.sparse import SparseCode
from udec.codes.tables import load_table
from udec.support.arrays import Bits, Integers


@dataclass(frozen=True)
class ConcatenatedCode(BaseCode):
    """The core decodes `inner`, whose information bits are a codeword of `outer`, for the host."""

    kind: ClassVar[Kind] = Kind.LDPC

    name: str
    family: str
    outer: BchCode = field(repr=False)
    inner: SparseCode = field(repr=False)
    rate: None = None

    @derived
    def k(self) -> int:
        return self.outer.k

    @derived
    def mother_n(self) -> int:
        return self.inner.mother_n

    @derived
    def mode(self) -> str:
        return self.inner.mode

    def mother_codewords(self, information: Bits) -> Bits:
        return self.inner.mother_codewords(self.outer.encode(information))

    def _sent_positions(self) -> Integers:
        return self.inner.sent_positions


def dvb_s2_codes(inner_codes: Iterable[Any]) -> Iterator[ConcatenatedCode]:
    """Yield the whole code of each of DVB-S2's LDPC codes."""
    for inner in inner_codes:
        frame = load_table("dvb-s2-bch")[str(inner.n)]
        t = frame["corrects"][inner.name.rpartition("-")[2]]
        outer = BchCode(inner.k, t, frame["primitive"])
        yield ConcatenatedCode(inner.name.replace("-ldpc", ""), "dvb-s2", outer, inner)
