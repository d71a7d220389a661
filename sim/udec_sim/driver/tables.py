"""Writes `udec_tables.h` and `udec_tables.c`: the standards' numbers."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby
from math import ceil
from pathlib import Path
from typing import NamedTuple, cast

from udec.builds import load_build
from udec.codes import ConvolutionalCode, Termination, TurboCode, get_code, true_rate
from udec.codes.ambiguity import is_ambiguous, is_ambiguous_if_wrapped
from udec.codes.block_form import followers_of
from udec.codes.convolutional_standards import convolutional_code, convolutional_stems
from udec.codes.generators import OUTPUTS
from udec.codes.tables import load_table
from udec.host.formats import Ending
from udec.host.layout import Field, Layout
from udec.host.modes.turbo import trellis_word
from udec.host.modes.viterbi import inversion_mask
from udec.options.defaults import (
    NARROW_WORDS,
    NO_GUARD_BITS,
    PER_MILLE,
    SHORTEST_MESSAGES,
    ldpc_rows,
    ldpc_table,
    turbo_rows,
)
from udec.options.viterbi import default_overlap
from udec_sim.driver import c_text
from udec_sim.driver.matrices import Matrix, forms, matrices

_SOURCE = "udec/codes/tables and udec/options"
_EDGE = Layout("edge", Field("column", 0, 7), Field("shift", 7, 9), width=16)
_ENDS_LAYER = 1 << 15
_INTERLEAVERS = {"lte-turbo": "qpp", "wimax-ctc": "arp", "dvb-rcs": "arp", "dvb-rcs2": "arp2"}
_TYPES = Path(__file__).with_name("table_types.h")


class _Table(NamedTuple):
    c_type: str
    name: str
    values: Sequence[object]

    @property
    def declaration(self) -> str:
        return f"const {self.c_type} udec_{c_text.identifier(self.name)}[{len(self.values)}]"


def tables_header() -> str:
    """Return the types, and the tables' declarations."""
    lte = get_code("lte-turbo-40")
    rcs2 = cast(TurboCode, get_code("dvb-rcs2-112"))
    nr = next(matrix.code for matrix in matrices() if matrix.code.family == "nr-ldpc")
    numbers = {
        "table_column_bits": _EDGE["column"].width,
        "table_ends_layer": _ENDS_LAYER,
        "lte_tail_bits": lte.mother_n - 3 * lte.k,
        "dvb_rcs2_states": rcs2.trellis.states,
        "dvb_rcs2_trellis": trellis_word(rcs2),
        "nr_fewest_layers": nr.fewest_layers or nr.layers,
    }
    declarations = "\n".join(f"extern {table.declaration};" for table in _tables())
    sections = ["#include <stdint.h>", c_text.defines(numbers), _TYPES.read_text("ascii").rstrip()]
    return c_text.header("udec_tables", _SOURCE, [*sections, c_text.with_c_linkage(declarations)])


def tables_source() -> str:
    """Return the tables, each an object of its own so that the linker can drop it."""
    tables = (f"{table.declaration} = {{\n{c_text.items(table.values)}\n}};" for table in _tables())
    includes = '#include "udec_tables.h"\n#include "udec_constants.h"'
    return c_text.source_file(_SOURCE, [includes, *tables])


def _tables() -> Iterator[_Table]:
    for family, c_type in _INTERLEAVERS.items():
        sizes = [tuple(size) for size in load_table(family)["sizes"]]
        yield _Table(f"udec_{c_type}", f"{family}-sizes", sizes)
    yield _Table("uint8_t", "wimax-ldpc-liftings", load_table("wimax-ldpc")["lifting_sizes"])
    for family, members in groupby(matrices(), lambda matrix: matrix.code.family):
        yield from _ldpc_tables(family, list(members))
    for family, members in groupby(forms(), lambda form: form.code.family):
        yield from _form_tables(family, list(members))
    yield from _convolutional_tables()
    yield _Table("udec_turbo_row", "turbo-defaults", [*map(tuple, turbo_rows())])
    standards = (ldpc_table(matrix.code, load_build("default")) for matrix in matrices() + forms())
    for name in dict.fromkeys([*standards, NO_GUARD_BITS, SHORTEST_MESSAGES, NARROW_WORDS]):
        yield _Table("udec_ldpc_row", f"{name}-defaults", [*map(tuple, ldpc_rows(name))])


def _convolutional_tables() -> Iterator[_Table]:
    mothers, rates = [], []
    for standard, stem in enumerate(convolutional_stems()):
        code = convolutional_code(stem, 48)  # nothing here depends on the length
        taps = (*(f"0{each:o}" for each in code.generators), *[0] * (OUTPUTS[1] - code.outputs))
        ending = Ending.of(code.termination).value, int(code.termination is Termination.CONTINUOUS)
        mothers.append((code.constraint_length, code.outputs, *ending, taps))
        for rated in (code, *map(code.at_rate, code.puncturing)):
            rate = (rated.rate or "0/0").split("/")
            numbers = default_overlap(rated), inversion_mask(rated), *_undecodable(rated)
            rates.append((standard, *rate, *numbers))
    yield _Table("udec_generators", "cc-generators", mothers)
    yield _Table("udec_cc_rate", "cc-rates", rates)


@cache
def _undecodable(code: ConvolutionalCode) -> tuple[int, int]:
    """Return the first and last length that is refused if the start is unknown."""
    memory, circular = code.constraint_length - 1, code.termination is Termination.TAIL_BITING
    # A frame with a period for each cell, and one to spare, tells its state.
    lengths = range(memory if circular else 1, (memory + 1) * len(code.patterns[0]))
    frames = (replace(code, k=k) for k in lengths)
    refused = [
        frame.k
        for frame in frames
        if is_ambiguous_if_wrapped(frame) or is_ambiguous(frame, known_start=False)
    ] or [0]
    assert refused == [*range(refused[0], refused[-1] + 1)], f"{code.name}: not one range"
    return refused[0], refused[-1]


def _ldpc_tables(family: str, members: Sequence[Matrix]) -> Iterator[_Table]:
    rows: list[tuple[object, ...]] = []
    edges: list[int] = []
    for matrix in members:
        code = matrix.code
        kind = (matrix.choice, int(matrix.scaled), matrix.pattern)
        shape = (code.layers, code.columns, code.information_columns[0], code.punctured_columns)
        rows.append((len(edges), code.z, *kind, *shape))
        edges += [_EDGE.pack(column=column, shift=shift) for _, column, shift in code.edges]
    yield _Table("udec_matrix", f"{family}-matrices", rows)
    yield _Table("uint16_t", f"{family}-edges", [*edges, 0])  # column 0 ends the last layer


def _form_tables(family: str, members: Sequence[Matrix]) -> Iterator[_Table]:
    rows: list[tuple[object, ...]] = []
    columns: list[int] = []
    shifts: list[int] = []
    for form in members:
        code, followers = form.code, followers_of(form.code)
        sizes = (code.z, code.k, ceil(PER_MILLE * true_rate(code)))
        ways = (followers[0] + 1, followers[len(code.information_columns)] + 1)
        rows.append(
            (len(shifts), *sizes, form.choice, form.pattern, code.layers, code.columns, *ways)
        )
        own = code.edges[:, 2].copy()
        own[code.layer_starts[1:] - 1] += _ENDS_LAYER
        columns += code.edges[:, 1].tolist()
        shifts += own.tolist()
    yield _Table("udec_form", f"{family}-forms", rows)
    yield _Table("uint8_t", f"{family}-columns", columns)
    yield _Table("uint16_t", f"{family}-shifts", shifts)
