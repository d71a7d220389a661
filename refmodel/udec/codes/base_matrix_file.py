"""Reads the base matrix of a quasi-cyclic code, from a code file or from a text file."""

from collections.abc import Iterable
from pathlib import Path

from udec.codes.ldpc import ZERO_BLOCK
from udec.codes.number_lines import whole_number
from udec.errors import UdecError
from udec.text import content_lines, file_lines, split_fields
from udec.toml_file import TomlFile

_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "-"))


def base_matrix(file: TomlFile, path: Path | None, z: int) -> list[list[int]]:
    """Return the shifts in the text file `path`, or for None those of the code file's `matrix`."""
    base: list[list[int]] = []
    for number, line in _matrix_lines(file, path):
        try:
            base.append(_row(line, z, len(base[0]) if base else None))
        except UdecError as error:
            raise UdecError(f"{path or file.path}:{number}: {error}") from None
    if not base:
        raise UdecError(f"{path or file.path}: the matrix has no rows")
    return base


def _matrix_lines(file: TomlFile, path: Path | None) -> Iterable[tuple[int, str]]:
    """Return each row's line number and text."""
    if path is not None:
        lines = list(content_lines(file_lines(path)))
        if lines and _are_column_numbers(split_fields(lines[0][1])):
            raise UdecError(
                f"{path}:{lines[0][0]}: these look like column numbers; remove the heading, "
                "or if they are shifts, write the first with a + sign"
            )
        return lines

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
    rows = (",".join(map(repr, row)) for row in inline)
    return zip(brackets[1:], rows, strict=False)


def _row(line: str, z: int, columns: int | None) -> list[int]:
    fields = split_fields(line.translate(_DASHES))
    shifts = [_shift(field, position, z) for position, field in enumerate(fields, 1)]
    if columns not in (None, len(shifts)):
        raise UdecError(f"this row has {len(shifts)} entries, but the first has {columns}")
    if len(shifts) - shifts.count(ZERO_BLOCK) < 2:
        raise UdecError("a row needs at least 2 entries that are not -1")
    return shifts


def _are_column_numbers(fields: list[str]) -> bool:
    return any(fields == [str(first + at) for at in range(len(fields))] for first in (0, 1))


def _shift(field: str, position: int, z: int) -> int:
    if field == "-":  # as the standards print a zero block
        return ZERO_BLOCK
    if (shift := whole_number(field)) is not None and ZERO_BLOCK <= shift < z:
        return shift
    shown = repr(field[:20]) if field else "empty"
    raise UdecError(
        f"entry {position} is {shown}, but with z = {z} an entry is a shift from 0 to {z - 1}, "
        "or -1 for a zero block"
    )
