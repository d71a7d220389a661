"""Reads the base matrix of a quasi-cyclic code, from a code file or from a file of its own."""

from collections.abc import Iterable
from pathlib import Path

from udec.captures import cells
from udec.captures.table import Row, Table
from udec.codes.ldpc import ZERO_BLOCK
from udec.codes.number_lines import cell_rows, whole_number
from udec.errors import UdecError
from udec.toml_file import TomlFile

MOST_BLOCKS_A_SIDE = 512
MOST_BLOCKS_TIMES_Z = 1 << 26


def base_matrix(file: TomlFile, path: Path | None, z: int) -> list[list[int]]:
    """Return the shifts in the file `path`, or for None those of the code file's `matrix`."""
    base: list[list[int]] = []
    for number, row in cell_rows(path, _check_heading) if path else _inline_rows(file):
        try:
            if max(len(row), len(base) + 1) > MOST_BLOCKS_A_SIDE:
                raise UdecError(f"a base matrix has at most {MOST_BLOCKS_A_SIDE} rows and columns")
            base.append(_row(row, z, len(base[0]) if base else None))
            if len(base) * len(row) * z > MOST_BLOCKS_TIMES_Z:
                raise UdecError(
                    f"with z = {z} and {len(row)} columns, a base matrix has at most "
                    f"{MOST_BLOCKS_TIMES_Z // (len(row) * z)} rows"
                )
        except UdecError as error:
            raise UdecError(f"{path or file.path}:{number}: {error}") from None
    if not base:
        raise UdecError(f"{path or file.path}: the matrix has no rows")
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
    if not isinstance(inline, list) or not all(isinstance(row, list) for row in inline):
        raise file.error(
            "matrix",
            "matrix must be a list of rows, as in [[0, -1, 3], [2, 0, -1]]; "
            "a path goes in matrix_file",
        )
    # tomllib keeps no positions. After the list's own bracket, each one opens a row.
    brackets = [
        number
        for number, line in enumerate(file.lines[first - 1 :], first)
        for _ in range(line.partition("#")[0].count("["))
    ]
    rows = (list(map(repr, row)) for row in inline)
    return zip(brackets[1:], rows, strict=False)


def _row(fields: list[str], z: int, columns: int | None) -> list[int]:
    shifts = [_shift(field, position, z) for position, field in enumerate(fields, 1)]
    if columns not in (None, len(shifts)):
        raise UdecError(f"this row has {len(shifts)} entries, but the first has {columns}")
    if len(shifts) - shifts.count(ZERO_BLOCK) < 2:
        raise UdecError("a row needs at least 2 entries that are not -1")
    return shifts


def _shift(field: str, position: int, z: int) -> int:
    if field == "-":  # as the standards print a zero block
        return ZERO_BLOCK
    if (shift := whole_number(field)) is not None and ZERO_BLOCK <= shift < z:
        return shift
    raise UdecError(
        f"entry {position} is {cells.shown(field)}, but with z = {z} an entry is a shift "
        f"from 0 to {z - 1}, or -1 for a zero block"
    )
