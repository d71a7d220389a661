"""A code as a block-parallel engine takes it: circulants no wider than its lanes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from udec.codes.base import derived
from udec.codes.ldpc import LdpcCode, base_of
from udec.codes.ldpc_standards import dvb_s2_circulants
from udec.codes.parity_check import NO_BIT, Form, ParityCheckCode
from udec.codes.recipe import read_only
from udec.support.arrays import Integers

WIDEST_Z = 384
"""A larger circulant is split. This changes values, so it is fixed here and not by a build."""
_MOST_PARTS = 8


@dataclass(frozen=True)
class BlockForm(Form, LdpcCode):
    """The checks of `origin`, at its rate, in other blocks. Its LLRs keep their order.

    interleaving: the sizes of the groups of columns, if any has several. A group of a columns
        takes the next a * z bits: its bit i lies in its column i % a, at place i // a.
    masked: the edge that check 0 of its layer lacks, as (layer, column, shift), if there is one.
    """

    origin: ParityCheckCode = field(kw_only=True, repr=False)
    interleaving: tuple[int, ...] = field(default=(), kw_only=True, repr=False)
    masked: tuple[int, int, int] | None = field(default=None, kw_only=True, repr=False)

    @derived
    def columns(self) -> int:
        return len(self.full_base[0])

    @derived
    def k(self) -> int:
        return self.origin.k

    @derived
    def information_positions(self) -> Integers:
        return self.origin.information_positions

    @derived
    def column_bits(self) -> Integers:
        ends = self.z * np.cumsum(self.interleaving or [1] * self.columns)
        groups = np.split(np.arange(self.mother_n), ends[:-1])
        return read_only(np.concatenate([group.reshape(self.z, -1).T for group in groups]))

    def _touched(self) -> Integers:
        bits = super()._touched()
        if self.masked:
            bits[(self.edges == self.masked).all(axis=1), 0] = NO_BIT
        return bits

    def at_rate(self, rate: str) -> Any:
        return block_form(self.origin.at_rate(rate))

    def cut_to(self, bits: int) -> Any:
        return block_form(self.origin.cut_to(bits))

    def with_table(self) -> Any:
        return self.origin.with_table()


@lru_cache(maxsize=64)
def block_form(code: ParityCheckCode, *, reordered: bool = True) -> ParityCheckCode:
    """Return the code as the engine takes it, which for most is the code itself.

    reordered: False keeps NR's layers in the standard's order, which the ring follows.
    """
    if isinstance(code, Form):
        return code
    if not isinstance(code, LdpcCode):
        return _dvb_s2(code) if has_block_form(code) else code
    if code.family == "nr-ldpc" and reordered:
        # The light layers at the end recover the punctured columns for the dense ones at the start.
        return _form(
            code, code.z, code.full_base, code.information_columns, range(code.layers)[::-1]
        )
    parts = (a for a in range(1, _MOST_PARTS + 1) if code.z % a == 0 and code.z <= a * WIDEST_Z)
    return _split(code, a) if (a := next(parts, 1)) > 1 else code


def followers_of(code: LdpcCode) -> list[int]:
    """Return, for each column, how many more there are in its group."""
    sizes = (code.interleaving if isinstance(code, BlockForm) else ()) or [1] * code.columns
    return [followers for size in sizes for followers in range(size)[::-1]]


def masked_of(code: LdpcCode) -> tuple[int, int, int] | None:
    """Return `BlockForm.masked`, of any code."""
    return code.masked if isinstance(code, BlockForm) else None


def has_block_form(code: ParityCheckCode) -> bool:
    """Tell whether `block_form` gives a quasi-cyclic code."""
    return isinstance(code, LdpcCode) or code.family == "dvb-s2-ldpc"


def _split(code: LdpcCode, a: int) -> BlockForm:
    """Take checks and bits a apart, and a circulant of a * b is a by a circulants of b."""
    z = code.z // a
    edges = [
        (layer * a + part, column * a + (part + shift) % a, (part + shift) // a % z)
        for layer, column, shift in code.edges.tolist()
        for part in range(a)
    ]
    information = [column * a + part for column in code.information_columns for part in range(a)]
    base = base_of(edges, code.layers * a, code.columns * a)
    return _form(code, z, base, information, range(len(base)), interleaving=(a,) * code.columns)


def _dvb_s2(code: ParityCheckCode) -> BlockForm:
    """Check j is in block row j % q, and parity bit j in parity column j % q."""
    z, edges = dvb_s2_circulants(code.mother_n, code.k)
    first, q = code.k // z, (code.mother_n - code.k) // z
    # The staircase: check j has parity bits j and j - 1, but there is no bit before the first.
    masked = (0, first + q - 1, z - 1)
    edges += [(row, first + row, 0) for row in range(q)]
    edges += [masked, *((row, first + row - 1, 0) for row in range(1, q))]
    # Neighbouring rows share a parity column, so one straight after the other would wait for it.
    rows = [*range(0, q, 2), *range(1, q, 2)]
    base, groups = base_of(edges, q, first + q), (*[1] * first, q)
    return _form(code, z, base, range(first), rows, interleaving=groups, masked=masked)


def _form(
    code: ParityCheckCode,
    z: int,
    base: Sequence[Sequence[Any]],
    information: Iterable[int],
    rows: Iterable[int],
    **own: Any,
) -> BlockForm:
    """`rows` are those of `base` that become the layers, in turn."""
    layers = [base[row][: code.mother_n // z] for row in rows]
    plain = LdpcCode.from_base(code.name, z, layers, information)
    blocks = (z, plain.full_base, plain.information_columns)
    return BlockForm(
        code.name, code.family, *blocks, code.punctured, rate=code.rate, origin=code, **own
    )
