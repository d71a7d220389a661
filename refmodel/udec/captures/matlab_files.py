"""Reads MAT-files, whole: versions 4 to 7 with SciPy, and 7.3 with h5py.

One wrong byte can crash either library, so they run in a process of their own.
"""

import atexit
import io
import warnings
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from udec.captures.source import MAT_HEADER_BYTES, Source
from udec.captures.stored import StoredArray

_Variables = dict[str, NDArray[Any] | str]
"""Each one's real numbers, or else what it holds."""

_MAGICS = (b"\x00\x01IM", b"\x01\x00MI", b"\x00\x02IM")  # the version, and the byte order
_IDLE_SECONDS = 2
_HOLDS = {"c": "complex numbers", "O": "a cell array", "U": "text", "V": "a struct"}
_HDF5_HOLDS = {"cell": "a cell array", "char": "text", "struct": "a struct"}
_HDF5_NUMBERS = ("double", "single", "logical", "int", "uint")


def has_header(head: bytes) -> bool:
    """Whether a file that starts so is a MAT-file. Version 4 has no header."""
    return head[MAT_HEADER_BYTES - 4 : MAT_HEADER_BYTES] in _MAGICS


def mat_arrays(source: Source) -> list[StoredArray]:
    """Return every variable of the file."""
    data = b"".join(source.chunks())
    try:
        variables = _reader().submit(_variables, data).result()
    except Exception as error:  # they raise a dozen kinds
        _reader.cache_clear()
        raise source.error("this MAT-file is damaged or cut short") from error
    return [StoredArray.of(name, found) for name, found in variables.items()]


@cache
def _reader() -> Any:
    import loky  # noqa: PLC0415 (only those who read such a file wait for these)

    atexit.register(_reader.cache_clear)  # later, its clean-up would find loky half gone
    return loky.ProcessPoolExecutor(1, timeout=_IDLE_SECONDS, env={"PYTHONFAULTHANDLER": ""})


def _variables(data: bytes) -> _Variables:
    from scipy import io as matlab  # noqa: PLC0415

    warnings.simplefilter("ignore")
    if matlab.matlab.matfile_version(io.BytesIO(data))[0] == 2:
        return _of_hdf5(data)
    found = matlab.loadmat(io.BytesIO(data))
    variables = {name: _real(each) for name, each in found.items() if name[0] != "_"}
    # MATLAB packs whole doubles into bytes. SciPy can unpack them, but then drops imaginary parts.
    packed = [name for name, each in variables.items() if np.asarray(each).dtype.kind in "iu"]
    unpacked = matlab.loadmat(io.BytesIO(data), variable_names=packed, mat_dtype=True)
    return variables | {name: unpacked[name] for name in packed}


def _real(value: Any) -> NDArray[Any] | str:
    if isinstance(value, str):  # SciPy's word on a variable that it could not read
        raise OSError(value)
    if not isinstance(value, np.ndarray):
        return "a sparse matrix"
    return _HOLDS.get(value.dtype.kind, value) if type(value) is np.ndarray else "an object"


def _of_hdf5(data: bytes) -> _Variables:
    import h5py  # noqa: PLC0415

    def real(item: Any) -> NDArray[Any] | str:
        kind = np.bytes_(item.attrs.get("MATLAB_class", "")).decode()
        if not kind.startswith(_HDF5_NUMBERS):
            return _HDF5_HOLDS.get(kind, "an object")
        if isinstance(item, h5py.Group):
            return "a sparse matrix"
        if item.dtype.kind not in "biuf":
            return "complex numbers"
        return np.empty((0, 0)) if item.attrs.get("MATLAB_empty") else np.asarray(item).T

    with h5py.File(io.BytesIO(data)) as file:
        return {name: real(item) for name, item in file.items() if name[0] != "#"}
