"""Reads a user's own code from a code file. docs/codes.md gives the format."""

import re
from collections.abc import Iterable
from pathlib import Path

import numpy as np

from udec.codes.ldpc import LARGEST_Z, ZERO_BLOCK, LdpcCode
from udec.errors import UdecError, checked_integer
from udec.text import content_lines, file_lines, split_fields
from udec.toml_file import TomlFile

FORMAT_VERSION = 1
FAMILY = "qc-ldpc"

_KEYS = ("family", "z", "matrix", "matrix_file", "information_columns")
_SHIFT = re.compile(r"[+-]?\d+(\.\d*)?(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_DASHES = str.maketrans(dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{EM DASH}", "-"))


def read_code_file(path: Path) -> LdpcCode:
    """Return the code that a file describes, named after the file, and known to be encodable."""
    file = TomlFile(path, "code", FORMAT_VERSION, _KEYS)
    if file.table.get("family") != FAMILY:
        raise file.error("family", f'a code file needs the line: family = "{FAMILY}"')
    if "z" not in file.table:
        raise file.error("z", "a code file needs the size of its circulants, as in: z = 27")
    try:
        z = checked_integer("z", file.table["z"], 1, LARGEST_Z)
    except UdecError as error:
        raise file.error("z", str(error)) from None

    base = _base_matrix(*_matrix_lines(file), z)
    information = file.table.get("information_columns")
    try:
        if not isinstance(information, list | None):
            raise UdecError("information_columns must be a list, as in [0, 1, 2]")
        code = LdpcCode.from_base(path.stem, z, base, information)
        code.encode(np.zeros(code.k))
    except UdecError as error:
        raise file.error("information_columns", str(error)) from None
    return code


def _matrix_lines(file: TomlFile) -> tuple[Path, Iterable[tuple[int, str]]]:
    """Return the file that holds the matrix, and each row's line number and text."""
    inline, name = file.table.get("matrix"), file.table.get("matrix_file")
    if (inline is None) == (name is None):
        raise file.error("matrix_file", "give either matrix or matrix_file")
    if name is not None:
        if not isinstance(name, str) or not name.isprintable():
            raise file.error("matrix_file", "matrix_file must be a path in quotes, written with /")
        path = file.path.parent / name
        if not path.is_file():
            raise file.error("matrix_file", f"there is no matrix file {path}")
        lines = list(content_lines(file_lines(path)))
        if lines and _are_column_numbers(split_fields(lines[0][1])):
            raise UdecError(
                f"{path}:{lines[0][0]}: these look like column numbers; remove the heading, "
                "or if they are shifts, write the first with a + sign"
            )
        return path, lines

    first = file.line_of("matrix") or 1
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
    return file.path, zip(brackets[1:], rows, strict=False)


def _base_matrix(path: Path, lines: Iterable[tuple[int, str]], z: int) -> list[list[int]]:
    base: list[list[int]] = []
    for number, line in lines:
        try:
            base.append(_row(line, z, len(base[0]) if base else None))
        except UdecError as error:
            raise UdecError(f"{path}:{number}: {error}") from None
    if not base:
        raise UdecError(f"{path}: the matrix has no rows")
    return base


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
    if _SHIFT.fullmatch(field) and float(field).is_integer() and ZERO_BLOCK <= float(field) < z:
        return int(float(field))
    shown = repr(field[:20]) if field else "empty"
    raise UdecError(
        f"entry {position} is {shown}, but with z = {z} an entry is a shift from 0 to {z - 1}, "
        "or -1 for a zero block"
    )
