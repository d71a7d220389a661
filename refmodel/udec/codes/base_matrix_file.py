"""Reads the base matrix of a quasi-cyclic code, from a code file or from a file of its own."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise
from pathlib import Path
from typing import NamedTuple

from udec.captures import cells
from udec.captures.table import Row, Table
from udec.codes.ldpc import LARGEST_Z, ZERO_BLOCK, Block, checked_block
from udec.codes.number_lines import cell_rows, whole_number
from udec.errors import UdecError, located
from udec.support.toml_file import TomlFile

MOST_BLOCKS_A_SIDE = 512
MOST_BLOCKS_TIMES_Z = 1 << 26

_SUM_OF_SHIFTS = re.compile(r"[0-9]{1,9}(\+[0-9]{1,9})+")


class BaseMatrix(NamedTuple):
    """Shifts, [layer][column], and the block columns that the file says are never sent."""

    z: int
    shifts: list[list[Block]]
    punctured: Sequence[int] = ()


def inline_matrix(file: TomlFile, z: int) -> BaseMatrix:
    """Return a code file's `matrix`."""
    return BaseMatrix(z, _shifts(file.path, _inline_rows(file), z))


def read_matrix(path: Path, z: int | None) -> BaseMatrix:
    """Read a file of shifts, or AFF3CT's QC file. Only that needs no z."""
    rows = list(islice(cell_rows(path, _check_heading), MOST_BLOCKS_A_SIDE + 3))
    if z is None or starts_as_qc([row for _, row in rows]):
        return _qc_matrix(path, rows, z)
    shifts, lines = _shifts(path, rows, z), [line for line, _ in rows]
    gaps = [line for above, line in pairwise(lines) if line > above + 1]
    if len(lines) > 2 and gaps == lines[-1:] and {*shifts[-1]} <= {0, 1}:
        raise UdecError(
            f"{path}:{lines[-1]}: this looks like a puncturing pattern, so give punctured_columns "
            "in its place; if these are shifts, remove the gap above them"
        )
    return BaseMatrix(z, shifts)


def starts_as_qc(rows: Sequence[Sequence[str]]) -> bool:
    """Whether a line of three sizes, the first the number of columns, is above wider rows."""
    return len(rows) > 1 and len(rows[0]) == 3 != len(rows[1]) == whole_number(rows[0][0])


def _qc_matrix(path: Path, rows: Sequence[Row], given_z: int | None) -> BaseMatrix:
    """The sizes, the shifts modulo z, and perhaps a line with 0 for each punctured column."""
    line, first = rows[0] if rows else (1, [])
    sizes = [whole_number(cell) or 0 for cell in first]
    if len(sizes) != 3 or min(sizes) < 1 or sizes[2] > LARGEST_Z:
        raise UdecError(
            f"{path}:{line}: a QC file starts with its columns, its rows and a Z up to {LARGEST_Z}"
        )
    columns, layers, z = sizes
    if given_z not in (None, z):
        raise UdecError(f"{path}:{line}: Z is {z} here, but the code file has z = {given_z}")
    reduced = [(at, [_modulo(cell, z) for cell in row]) for at, row in rows[1 : layers + 1]]
    shifts, rest = _shifts(path, reduced, z), rows[layers + 1 :]
    if (len(shifts), len(shifts[0])) != (layers, columns) or len(rest) > 1:
        raise UdecError(
            f"{path}:{line}: this says {layers} rows of {columns} shifts, "
            f"but {len(rows) - 1} rows of {len(shifts[0])} follow"
        )
    line, pattern = rest[0] if rest else (line, ["1"] * columns)
    sent = list(map(whole_number, pattern))
    if len(sent) != columns or not {*sent} <= {0, 1}:
        raise UdecError(
            f"{path}:{line}: only a puncturing pattern may follow the {layers} rows: "
            f"{columns} values, 1 for a column that is sent and 0 for one that is not"
        )
    return BaseMatrix(z, shifts, [column for column in range(columns) if not sent[column]])


def _modulo(cell: str, z: int) -> str:
    shift = whole_number(cell)
    return str(shift % z) if shift and shift >= z else cell


def _shifts(path: Path, rows: Iterable[Row], z: int) -> list[list[Block]]:
    base: list[list[Block]] = []
    edges = 0
    for number, row in rows:
        with located(f"{path}:{number}"):
            if max(len(row), len(base) + 1) > MOST_BLOCKS_A_SIDE:
                raise UdecError(f"a base matrix has at most {MOST_BLOCKS_A_SIDE} rows and columns")
            base.append(_row(row, z, len(base[0]) if base else None))
            if len(base) * len(row) * z > MOST_BLOCKS_TIMES_Z:
                raise UdecError(
                    f"with z = {z} and {len(row)} columns, a base matrix has at most "
                    f"{MOST_BLOCKS_TIMES_Z // (len(row) * z)} rows"
                )
            if (edges := edges + _degree(base[-1])) * z > MOST_BLOCKS_TIMES_Z:
                raise UdecError(
                    f"with z = {z}, a base matrix has at most {MOST_BLOCKS_TIMES_Z // z} shifts"
                )
    if not base:
        raise UdecError(f"{path}: the matrix has no rows")
    return base


def _check_heading(table: Table) -> None:
    """Any shifts make a code, so nothing later would show that a heading was misjudged."""
    rows = table.peek(MOST_BLOCKS_A_SIDE)
    line, first = rows[0]
    if cells.count_up(first):
        raise table.error(
            line,
            "these look like column numbers; remove the heading, "
            "or if they are shifts, write the first with a + sign",
        )
    table.refuse_spoilt_rows(len(first))
    if cells.differ_in_kind(table.names()) and cells.count_up([row[0] for _, row in rows]):
        raise table.error(line, "the first column looks like row numbers; remove it or the heading")


def _inline_rows(file: TomlFile) -> Iterable[Row]:
    """Return each row's line number and entries."""
    inline, first = file.table["matrix"], file.line_of("matrix") or 1
    # tomllib keeps no positions. A bracket just inside the list's own opens a row.
    starts, depth = [], 0
    for number, line in enumerate(file.lines[first - 1 :], first):
        for bracket in re.findall(r"[][]", line.partition("#")[0]):
            depth += 1 if bracket == "[" else -1
            starts += [number] * (bracket == "[" and depth == 2)
    rows = ([_as_field(entry) for entry in row] for row in inline)
    return zip(starts, rows, strict=False)


def _as_field(entry: object) -> str:
    return "+".join(map(repr, entry)) if isinstance(entry, list) else repr(entry)


def _row(fields: list[str], z: int, columns: int | None) -> list[Block]:
    shifts = [_block(field, position, z) for position, field in enumerate(fields, 1)]
    if columns not in (None, len(shifts)):
        raise UdecError(f"this row has {len(shifts)} entries, but the first has {columns}")
    if _degree(shifts) < 2:
        raise UdecError("a row needs at least 2 entries that are not -1")
    return shifts


def _degree(row: list[Block]) -> int:
    return sum(len(block) if isinstance(block, tuple) else block != ZERO_BLOCK for block in row)


def _block(field: str, position: int, z: int) -> Block:
    if _SUM_OF_SHIFTS.fullmatch(field):
        with located(f"entry {position}"):
            return checked_block([int(shift) for shift in field.split("+")], z)
    if field == "-":  # as the standards print a zero block
        return ZERO_BLOCK
    if (shift := whole_number(field)) is not None and ZERO_BLOCK <= shift < z:
        return shift
    raise UdecError(
        f"entry {position} is {cells.shown(field)}, but with z = {z} an entry is a shift "
        f"from 0 to {z - 1}, or -1 for a zero block"
    )
