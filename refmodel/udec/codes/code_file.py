"""Reads a user's own code from a code file, an alist or a QC file."""

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from itertools import chain, islice
from pathlib import Path
from typing import Any

from udec.codes.alist import CONVERTER_HINT, read_alist
from udec.codes.base_matrix_file import inline_matrix, read_matrix, starts_as_qc
from udec.codes.convolutional import MOST_BITS, ConvolutionalCode, Termination
from udec.codes.generators import CONSTRAINT_LENGTHS
from udec.codes.ldpc import LARGEST_Z, LdpcCode
from udec.codes.number_lines import cell_rows, read_permutation, whole_number
from udec.codes.sparse import SparseCode
from udec.codes.turbo import TurboCode, first_fault
from udec.errors import SettingError, UdecError, blaming, located
from udec.support.declared import declared, is_list_of, such_as, whole
from udec.support.text import file_lines
from udec.support.toml_file import TomlFile, keys_of

FORMAT_VERSION = 1
SUFFIXES = (".toml", ".alist", ".qc")

_ARRAY_SUFFIXES = (".mat", ".npy", ".npz")
_TOML_SETTING = re.compile(r"\s*(version|family)\s*=", re.IGNORECASE)

_PATH = such_as("a path in quotes, written with /", lambda x: type(x) is str and x.isprintable())
_LIST = such_as("a list, as in [0, 1, 2]", lambda x: type(x) is list)
_FLAG = such_as("true or false", lambda x: type(x) is bool)
_ROWS = such_as(
    "a list of rows, as in [[0, -1, 3], [2, 0, -1]]; a path goes in matrix_file",
    lambda x: is_list_of(x, list),
)
_ADDRESSES = such_as(
    "a list of whole numbers, as in [2, 0, 1]; a path goes in permutation_file",
    lambda x: type(x) is list and all(type(each) is int for each in x),
)
# Bare numbers are refused: once parsed, a 15 that was meant as octal looks like 0o17.
_OCTAL = such_as(
    'octal numbers in quotes, as in ["133", "171"]',
    lambda x: is_list_of(x, str) and all(re.fullmatch("[0-7]{1,9}", each) for each in x),
)
_NEEDS = "a convolutional code needs a line like: "


@dataclass
class _QuasiCyclic:
    z: int = declared(
        whole(1, LARGEST_Z), missing="a code file needs the size of its circulants, as in: z = 27"
    )
    matrix: list[list[Any]] | None = declared(_ROWS, None)
    matrix_file: str | None = declared(_PATH, None)
    information_columns: list[int] | None = declared(_LIST, None)
    punctured_columns: list[int] | None = declared(_LIST, None)

    def code(self, file: TomlFile) -> LdpcCode:
        path = _file_in_place_of(file, "matrix")
        z, shifts, punctured = read_matrix(path, self.z) if path else inline_matrix(file, self.z)
        if self.punctured_columns is not None:
            punctured = self.punctured_columns
        return _encodable(file.path.stem, z, shifts, punctured, self.information_columns)


@dataclass
class _AnyMatrix:
    matrix_file: str = declared(
        _PATH, missing='give the path of an alist, as in: matrix_file = "h.alist"'
    )
    transposed: bool | None = declared(_FLAG, None)
    information_positions: list[int] | None = declared(_LIST, None)

    def code(self, file: TomlFile) -> SparseCode:
        matrix = read_alist(_named_file(file, "matrix"), transposed=self.transposed)
        information = self.information_positions
        with blaming("matrix_file" if information is None else "information_positions"):
            return SparseCode.from_rows(file.path.stem, *matrix, information)


@dataclass
class _BinaryTurbo:
    """`TurboCode.from_permutation` checks the fields that declare nothing."""

    permutation: list[int] | None = declared(_ADDRESSES, None)
    permutation_file: str | None = declared(_PATH, None)
    counted_from: int = declared(whole(0, 1), 0)
    feedback: Any = None
    parities: Any = None

    def code(self, file: TomlFile, **couples: Any) -> TurboCode:
        path, first = _file_in_place_of(file, "permutation"), file.line_of("permutation") or 1
        given = read_permutation(path) if path else [(first, x) for x in self.permutation or ()]
        values = [value - self.counted_from for _, value in given]
        try:
            return TurboCode.from_permutation(
                file.path.stem, values, feedback=self.feedback, parities=self.parities, **couples
            )
        except SettingError:
            raise
        except UdecError as error:
            hint = ", once 1 is taken from each" if self.counted_from else ""
            if not self.counted_from and given and sorted(values) == [*range(1, len(given) + 1)]:
                hint = "; or add to the code file: counted_from = 1"
            line = given[first_fault(values)][0] if given else 1
            raise UdecError(f"{path or file.path}:{line}: {error}{hint}") from None


@dataclass
class _DoubleBinaryTurbo(_BinaryTurbo):
    swap: Any = "none"
    b_taps: Any = None

    def code(self, file: TomlFile, **_: Any) -> TurboCode:
        return super().code(file, double_binary=True, swap=self.swap, b_taps=self.b_taps)


@dataclass
class _Convolutional:
    """`ConvolutionalCode.from_generators` checks how these fit together."""

    k: int = declared(whole(1, MOST_BITS), missing=f"{_NEEDS}k = 100")
    constraint_length: int = declared(
        whole(*CONSTRAINT_LENGTHS), missing=f"{_NEEDS}constraint_length = 7"
    )
    generators: list[str] = declared(_OCTAL, missing=f'{_NEEDS}generators = ["133", "171"]')
    termination: Termination = declared(Termination, Termination.ZERO_TAIL)
    puncturing: Any = None
    inverted: Any = None

    def code(self, file: TomlFile) -> ConvolutionalCode:
        taps: dict[str, Any] = {"generators": [int(each, 8) for each in self.generators]}
        return ConvolutionalCode.from_generators(file.path.stem, **vars(self) | taps)


_FAMILIES: dict[str, type[_QuasiCyclic | _AnyMatrix | _BinaryTurbo | _Convolutional]] = {
    "qc-ldpc": _QuasiCyclic,
    "ldpc": _AnyMatrix,
    "binary-turbo": _BinaryTurbo,
    "double-binary-turbo": _DoubleBinaryTurbo,
    "convolutional": _Convolutional,
}
_ALL_KEYS = ("family", *dict.fromkeys(chain(*map(keys_of, _FAMILIES.values()))))


def read_code_file(path: Path) -> TurboCode | LdpcCode | SparseCode | ConvolutionalCode:
    """Return the code that a file describes, named after the file, and known to be encodable."""
    if path.suffix.lower() in _ARRAY_SUFFIXES:
        raise UdecError(
            f"{path} is an array, not a code; a capture goes after its code, and {CONVERTER_HINT}"
        )
    if (form := _form(path)) == ".alist":
        matrix = read_alist(path)
        with located(f"{path}:1"):
            return SparseCode.from_rows(path.stem, *matrix)
    if form == ".qc":
        base = read_matrix(path, None)
        with located(f"{path}:1"):
            return _encodable(path.stem, *base)
    file = TomlFile(path, "code", FORMAT_VERSION, _ALL_KEYS)
    if (family := file.table.pop("family", None)) not in tuple(_FAMILIES):
        choices = " or ".join(f'"{choice}"' for choice in _FAMILIES)
        raise file.error("family", f"a code file needs the line: family = {choices}")
    keys = keys_of(model := _FAMILIES[family])
    for key in file.table:
        if key not in keys:
            raise file.error(
                key, f"the family {family} has no {key}; its keys are {', '.join(keys)}"
            )
    with file.giving_lines():
        return file.load(model, "family").code(file)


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


def _encodable(
    name: str, z: int, shifts: Any, punctured: Iterable[int], information: list[int] | None = None
) -> LdpcCode:
    with blaming("information_columns"):
        code = LdpcCode.from_base(name, z, shifts, information)
    with blaming("punctured_columns"):
        code = code.with_punctured(punctured)
    with blaming("information_columns"):
        _ = code.encoder  # or its refusal
    return code


def _file_in_place_of(file: TomlFile, key: str) -> Path | None:
    """Return the path that `<key>_file` gives, or None if `key` itself is given."""
    if (key in file.table) == (f"{key}_file" in file.table):
        raise file.error(f"{key}_file", f"give either {key} or {key}_file")
    return None if key in file.table else _named_file(file, key)


def _named_file(file: TomlFile, what: str) -> Path:
    path: Path = file.path.parent / file.table[f"{what}_file"]
    if not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for a name that is too long)
        raise file.error(f"{what}_file", f"there is no {what} file {path}")
    return path
