"""CCSDS's LDPC codes: AR4JA, C2 with its shortened form, and those for telecommand."""

from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from udec.codes.base import derived
from udec.codes.ldpc import LdpcCode, base_of
from udec.codes.recipe import read_only
from udec.codes.tables import load_table
from udec.support.arrays import Bits, Integers, as_bits, as_frames


@dataclass(frozen=True)
class _C2Code(LdpcCode):
    """C2, whose checks do not fix its parity, and which may be shortened.

    even_with: for each parity column, the information columns with which its weight is even.
    zeros_before: the first bits of the mother codeword that are zero, and are not sent.
    zeros_after: those that are sent after it, in no check.
    """

    even_with: tuple[tuple[int, ...], ...] = field(default=(), repr=False)
    zeros_before: int = 0
    zeros_after: int = 0

    @derived
    def k(self) -> int:
        return self.z * len(self.information_columns) - self.zeros_before

    @property
    def n(self) -> int:
        return self.mother_n - self.zeros_before + self.zeros_after

    @derived
    def information_positions(self) -> Integers:
        return read_only(self.zeros_before + np.arange(self.k))

    @property
    def sent_positions(self) -> Integers:
        return np.arange(self.zeros_before, self.mother_n)

    @property
    def known_positions(self) -> Integers:
        return np.arange(self.zeros_before)

    def encode(self, bits: ArrayLike) -> Bits:
        information = as_bits(bits, self.k, "information bits")
        mother = self.mother_codewords(np.atleast_2d(information))
        sent = np.pad(mother[:, self.zeros_before :], ((0, 0), (0, self.zeros_after)))
        return sent.reshape(*information.shape[:-1], self.n)

    def depuncture(self, received: ArrayLike) -> NDArray[Any]:
        """Put the known zeros in front, as the largest value of the LLRs' type."""
        llrs = as_frames(received, self.n, "LLRs")[..., : self.n - self.zeros_after]
        certain = np.iinfo(llrs.dtype).max if llrs.dtype.kind in "iu" else np.inf
        # A frame of erasures stays one, for with known zeros it would pass as the zero word.
        known = np.where(llrs.any(axis=-1, keepdims=True), certain, 0).astype(llrs.dtype)
        return np.concatenate([known.repeat(self.zeros_before, axis=-1), llrs], axis=-1)

    def mother_codewords(self, information: Bits) -> Bits:
        words = super().mother_codewords(np.pad(information, ((0, 0), (self.zeros_before, 0))))
        blocks = words.reshape(-1, self.columns, self.z)
        is_odd = np.bitwise_xor.reduce(blocks, axis=2)
        for column, others in enumerate(self.even_with, len(self.information_columns)):
            # z is odd, so inverting a column changes the parity of its weight.
            blocks[:, column] ^= np.bitwise_xor.reduce(is_odd[:, [column, *others]], axis=1)[
                :, None
            ]
        return blocks.reshape(words.shape)


def ccsds_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield the codes for telemetry: AR4JA, and then C2."""
    return (code for code in _codes() if code.family == "ccsds-ldpc")


def ccsds_tc_ldpc_codes() -> Iterator[LdpcCode]:
    """Yield the codes for telecommand."""
    return (code for code in _codes() if code.family == "ccsds-tc-ldpc")


def _codes() -> Iterator[LdpcCode]:
    for entry in load_table("ccsds-ldpc")["codes"]:
        name, z, layers = entry["name"], entry["z"], entry["layers"].split(";")
        edges = [
            (layer, *map(int, circulant.split(":")))
            for layer, circulants in enumerate(layers)
            for circulant in circulants.split()
        ]
        columns = 1 + max(column for _, column, _ in edges)
        code = replace(
            LdpcCode.from_base(name, z, base_of(edges, len(layers), columns)),
            family=name[: name.index("ldpc") + len("ldpc")],
            punctured=range((columns - entry.get("unsent_columns", 0)) * z, columns * z),
        )
        if "even_with" in entry:
            given = {each.name: getattr(code, each.name) for each in fields(code)}
            code = _C2Code(**given, even_with=tuple(map(tuple, entry["even_with"])))
            yield replace(code, **entry["shortened"])
        yield code
