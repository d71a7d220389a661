"""Reads a user's own code from a code file, an alist or a QC file."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path

from udec.codes import generators, polynomials
from udec.codes.alist import CONVERTER_HINT, read_alist
from udec.codes.base_matrix_file import inline_matrix, read_matrix, starts_as_qc
from udec.codes.convolutional import (
    ConvolutionalCode,
    Termination,
    checked_length,
    checked_termination,
)
from udec.codes.ldpc import LARGEST_Z, LdpcCode
from udec.codes.number_lines import cell_rows, whole_number
from udec.codes.permutation_file import read_permutation
from udec.codes.sparse import SparseCode
from udec.codes.turbo import SWAPS, TurboCode
from udec.errors import UdecError, checked_integer
from udec.support.text import file_lines
from udec.support.toml_file import TomlFile

FORMAT_VERSION = 1
SUFFIXES = (".toml", ".alist", ".qc")

_ARRAY_SUFFIXES = (".mat", ".npy", ".npz")
_TOML_SETTING = re.compile(r"\s*(version|family)\s*=", re.IGNORECASE)
_PERMUTATION_KEYS = ("permutation", "permutation_file", "counted_from")
_KEYS = {
    "qc-ldpc": ("z", "matrix", "matrix_file", "information_columns", "punctured_columns"),
    "ldpc": ("matrix_file", "transposed", "information_positions"),
    "binary-turbo": (*_PERMUTATION_KEYS, "feedback", "parities"),
    "double-binary-turbo": (*_PERMUTATION_KEYS, "swap", *polynomials.KEYS),
    "convolutional": (
        "k",
        "constraint_length",
        "generators",
        "termination",
        "puncturing",
        "inverted",
    ),
}
_ALL_KEYS = ("family", *dict.fromkeys(key for keys in _KEYS.values() for key in keys))


def read_code_file(path: Path) -> TurboCode | LdpcCode | SparseCode | ConvolutionalCode:
    """Return the code that a file describes, named after the file, and known to be encodable."""
    if path.suffix.lower() in _ARRAY_SUFFIXES:
        raise UdecError(
            f"{path} is an array, not a code; a capture goes after its code, and {CONVERTER_HINT}"
        )
    if (form := _form(path)) == ".alist":
        matrix = read_alist(path)
        with _blaming_the_sizes(path):
            return SparseCode.from_rows(path.stem, *matrix)
    if form == ".qc":
        z, shifts, punctured = read_matrix(path, None)
        with _blaming_the_sizes(path):
            code = LdpcCode.from_base(path.stem, z, shifts).with_punctured(punctured)
            _ = code.encoder  # or its refusal
            return code

    file = TomlFile(path, "code", FORMAT_VERSION, _ALL_KEYS)
    family = file.table.pop("family", None)
    if not isinstance(family, str) or family not in _KEYS:
        choices = " or ".join(f'"{choice}"' for choice in _KEYS)
        raise file.error("family", f"a code file needs the line: family = {choices}")
    for key in file.table:
        if key not in _KEYS[family]:
            keys = ", ".join(_KEYS[family])
            raise file.error(key, f"the family {family} has no {key}; its keys are {keys}")
    if family == "qc-ldpc":
        return _quasi_cyclic_code(file)
    if family == "ldpc":
        return _sparse_code(file)
    if family == "convolutional":
        return _convolutional_code(file)
    return _turbo_code(file, double_binary=family == "double-binary-turbo")


def _form(path: Path) -> str:
    """Return one of `SUFFIXES`. If the file's does not tell, only a code file sets a version."""
    if (suffix := path.suffix.lower()) in SUFFIXES:
        return suffix
    with suppress(UdecError):
        # A pipe cannot be read twice.
        if path.is_file() and not any(_TOML_SETTING.match(line) for line in file_lines(path)):
            rows = [row for _, row in islice(cell_rows(path), 2)]
            if rows and None not in map(whole_number, rows[0]):
                return ".qc" if starts_as_qc(rows) else ".alist"
    return ".toml"


def _quasi_cyclic_code(file: TomlFile) -> LdpcCode:
    if "z" not in file.table:
        raise file.error("z", "a code file needs the size of its circulants, as in: z = 27")
    with _blaming(file, "z"):
        z = checked_integer("z", file.table["z"], 1, LARGEST_Z)

    path = _file_in_place_of(file, "matrix")
    matrix = read_matrix(path, z) if path else inline_matrix(file, z)
    with _blaming(file, "information_columns"):
        information = _listed(file, "information_columns")
        code = LdpcCode.from_base(file.path.stem, z, matrix.shifts, information)
    with _blaming(file, "punctured_columns"):
        punctured = _listed(file, "punctured_columns")
        code = code.with_punctured(matrix.punctured if punctured is None else punctured)
    with _blaming(file, "information_columns"):
        _ = code.encoder  # or its refusal
    return code


def _listed(file: TomlFile, key: str) -> list[int] | None:
    if not isinstance(given := file.table.get(key), list | None):
        raise UdecError(f"{key} must be a list, as in [0, 1, 2]")
    return given


def _sparse_code(file: TomlFile) -> SparseCode:
    if "matrix_file" not in file.table:
        raise file.error("family", 'give the path of an alist, as in: matrix_file = "h.alist"')
    if not isinstance(transposed := file.table.get("transposed"), bool | None):
        raise file.error("transposed", "transposed must be true or false")
    with _blaming(file, "information_positions"):
        information = _listed(file, "information_positions")
    matrix = read_alist(_named_file(file, "matrix"), transposed=transposed)
    with _blaming(file, "matrix_file" if information is None else "information_positions"):
        return SparseCode.from_rows(file.path.stem, *matrix, information)


def _convolutional_code(file: TomlFile) -> ConvolutionalCode:
    table = file.table
    for key, example in (("k", 100), ("constraint_length", 7), ("generators", '["133", "171"]')):
        if key not in table:
            raise file.error("family", f"a convolutional code needs a line like: {key} = {example}")
    with _blaming(file, "constraint_length"):
        length = generators.checked_constraint_length(table["constraint_length"])
    with _blaming(file, "generators"):
        taps = generators.checked_generators(_octal_numbers(table["generators"]), length)
    with _blaming(file, "termination"):
        termination = checked_termination(table.get("termination", Termination.ZERO_TAIL))
    with _blaming(file, "k"):
        k = checked_length(table["k"], length, termination)
    if (inverted := table.get("inverted")) is not None:
        with _blaming(file, "inverted"):
            generators.checked_inversion(inverted, len(taps))
    with _blaming(file, "puncturing"):
        return ConvolutionalCode.from_generators(
            file.path.stem, k, length, taps, termination, table.get("puncturing"), inverted
        )


def _octal_numbers(given: object) -> list[int]:
    """Bare numbers are refused: once parsed, a 15 that was meant as octal looks like 0o17."""
    if not isinstance(given, list) or not all(
        isinstance(each, str) and re.fullmatch("[0-7]{1,9}", each) for each in given
    ):
        raise UdecError('generators must be octal numbers in quotes, as in ["133", "171"]')
    return [int(each, 8) for each in given]


def _turbo_code(file: TomlFile, *, double_binary: bool) -> TurboCode:
    swap = file.table.get("swap", "none")
    if not isinstance(swap, str) or swap not in SWAPS:
        raise file.error("swap", f"swap must be {' or '.join(SWAPS)}, in quotes, not {swap!r}")
    with _blaming(file, "counted_from"):
        origin = checked_integer("counted_from", file.table.get("counted_from", 0), 0, 1)
    if path := _file_in_place_of(file, "permutation"):
        listed = read_permutation(path)
    else:
        path, inline = file.path, file.table["permutation"]
        if not isinstance(inline, list) or any(type(value) is not int for value in inline):
            raise file.error(
                "permutation",
                "permutation must be a list of whole numbers, as in [2, 0, 1]; "
                "a path goes in permutation_file",
            )
        listed = [(file.line_of("permutation") or 1, value) for value in inline]
    listed = [(line, value - origin) for line, value in listed]
    try:
        permutation = [value for _, value in listed]
        given = {key: file.table.get(key) for key in polynomials.KEYS}
        return TurboCode.from_permutation(
            file.path.stem, permutation, double_binary=double_binary, swap=swap, **given
        )
    except polynomials.PolynomialError as error:
        raise file.error(error.key, str(error)) from None
    except UdecError as error:
        hint = ", once 1 is taken from each" if origin else ""
        if not origin and listed and sorted(permutation) == [*range(1, len(listed) + 1)]:
            hint = "; or add to the code file: counted_from = 1"
        raise UdecError(f"{path}:{_line_at_fault(listed)}: {error}{hint}") from None


@contextmanager
def _blaming(file: TomlFile, key: str) -> Iterator[None]:
    """Give any refusal the file's name and the line of `key`."""
    try:
        yield
    except UdecError as error:
        raise file.error(key, str(error)) from None


@contextmanager
def _blaming_the_sizes(path: Path) -> Iterator[None]:
    try:
        yield
    except UdecError as error:
        raise UdecError(f"{path}:1: {error}") from None


def _line_at_fault(listed: list[tuple[int, int]]) -> int:
    """Return the line of the first value that is out of range or repeated, or else of the last."""
    unused, line = set(range(len(listed))), 1
    for line, value in listed:
        if value not in unused:
            return line
        unused.remove(value)
    return line


def _file_in_place_of(file: TomlFile, key: str) -> Path | None:
    """Return the path that `<key>_file` gives, or None if `key` itself is given."""
    if (key in file.table) == (f"{key}_file" in file.table):
        raise file.error(f"{key}_file", f"give either {key} or {key}_file")
    return None if key in file.table else _named_file(file, key)


def _named_file(file: TomlFile, what: str) -> Path:
    key = f"{what}_file"
    name = file.table[key]
    if not isinstance(name, str) or not name.isprintable():
        raise file.error(key, f"{key} must be a path in quotes, written with /")
    path = file.path.parent / name
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
        raise file.error(key, f"there is no {what} file {path}")
    return path
