"""Writes `udec_tables.h` and `udec_tables.c`: the standards' numbers."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from udec.codes import get_code
from udec.codes.tables import load_table
from udec.host.layout import Field, Layout
from udec_sim.driver import c_text
from udec_sim.driver.matrices import Matrix, matrices

_SOURCE = "udec/codes/tables"
_EDGE = Layout("edge", (Field("column", 0, 7), Field("shift", 7, 9)), width=16)
_TYPES = """\
typedef struct {
  uint16_t k, f1, f2;
} udec_qpp;

typedef struct {
  uint16_t couples, p0, p1, p2, p3;
} udec_arp;

/* A matrix at its largest Z. Its edges are listed layer by layer, each as a shift above a column.
 * The columns of a layer rise, and the edge after a layer's last has no higher column. */
typedef struct {
  uint16_t first_edge, z;
  uint8_t choice;  /* a udec_rate, or the number of NR's base graph */
  uint8_t scaled;  /* a smaller Z scales the shifts down, rather than taking them modulo Z */
  uint8_t pattern; /* equal for matrices that differ in their shifts only, and so are dealt alike */
  uint8_t layers, columns, first_information;
} udec_matrix;"""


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
    nr = next(matrix.code for matrix in matrices() if matrix.code.family == "nr-ldpc")
    numbers = {
        "table_column_bits": _EDGE["column"].width,
        "lte_tail_bits": lte.mother_n - 3 * lte.k,
        "nr_unsent_columns": nr.unsent_bits // nr.z,
        "nr_fewest_layers": nr.fewest_layers or nr.layers,
    }
    declarations = "\n".join(f"extern {table.declaration};" for table in _tables())
    sections = ["#include <stdint.h>", c_text.defines(numbers), _TYPES]
    return c_text.header("udec_tables", _SOURCE, [*sections, c_text.with_c_linkage(declarations)])


def tables_source() -> str:
    """Return the tables, each an object of its own so that the linker can drop it."""
    tables = (f"{table.declaration} = {{\n{c_text.items(table.values)}\n}};" for table in _tables())
    includes = '#include "udec_tables.h"\n#include "udec_constants.h"'
    return c_text.source_file(_SOURCE, [includes, *tables])


def _tables() -> Iterator[_Table]:
    for family, c_type in (("lte-turbo", "qpp"), ("wimax-ctc", "arp"), ("dvb-rcs", "arp")):
        sizes = [tuple(size) for size in load_table(family)["sizes"]]
        yield _Table(f"udec_{c_type}", f"{family}-sizes", sizes)
    yield _Table("uint8_t", "wimax-ldpc-liftings", load_table("wimax-ldpc")["lifting_sizes"])
    for family, members in groupby(matrices(), lambda matrix: matrix.code.family):
        yield from _ldpc_tables(family, list(members))


def _ldpc_tables(family: str, members: Sequence[Matrix]) -> Iterator[_Table]:
    rows: list[tuple[object, ...]] = []
    edges: list[int] = []
    for matrix in members:
        code = matrix.code
        kind = (matrix.choice, int(matrix.scaled), matrix.pattern)
        shape = (code.layers, code.columns, code.information_columns[0])
        rows.append((len(edges), code.z, *kind, *shape))
        edges += [_EDGE.pack(column=column, shift=shift) for _, column, shift in code.edges]
    yield _Table("udec_matrix", f"{family}-matrices", rows)
    yield _Table("uint16_t", f"{family}-edges", [*edges, 0])  # column 0 ends the last layer
