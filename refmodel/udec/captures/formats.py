"""Tells a file's format, by its first bytes or else by its suffix, and opens its array."""

import re
from collections.abc import Callable
from pathlib import PurePath

import numpy as np

from udec.captures import matlab_files, numpy_files, octave_files, sigmf_files
from udec.captures.source import Source
from udec.captures.stored import Fits, StoredArray, chosen
from udec.errors import UdecError
from udec.support.text import is_binary

RAW_FORMATS = ("float32", "float64", "int8", "int16", "uint8")
FORMATS = ("auto", "text", *RAW_FORMATS)

_RAW_SUFFIXES = {f".{name}": name for name in RAW_FORMATS}
_RAW_SUFFIXES |= {".f32": "float32", ".f64": "float64", ".i8": "int8", ".s8": "int8"}
_RAW_SUFFIXES |= {".i16": "int16", ".s16": "int16", ".u8": "uint8"}
_COMPLEX_SUFFIXES = (".cfile", ".cf32", ".fc32", ".c64", ".iq", ".cs8", ".cs16", ".sc16")
_NOT_READ = {
    b"\x89HDF\r\n": "plain HDF5 is not read; save a .npy file, or a MAT-file",
    b"Octave-1-": "Octave's own binary format is not read; save it with -v7",
    b"\xd0\xcf\x11\xe0\xa1\xb1": "a workbook is not read; save the sheet as CSV",
    b"\x1f\x8b\x08": "the file is compressed; pipe it through zcat",
}
_WRITTEN_NUMBERS = re.compile(rb"(?=.*\d[\s,;]+[+-]?\d)[\d\s.,;eE+-]{64,}", re.DOTALL)
_COMPLEX_HINT = "; an LLR is real, so demap the samples first"


def stored_array(
    source: Source, form: str, variable: str | None, fits: Fits | None
) -> StoredArray | None:
    """Return the file's array of real numbers, or None if the file is text.

    Of several variables, it is the one named, or the only one whose number of values `fits`.
    """
    if not source.head:
        return None
    if (arrays := _arrays(source, form)) is None:
        return None
    if variable is not None and arrays and not arrays[0].name:
        raise source.error("this format has no names; leave out --variable")
    array = chosen(source, arrays, variable, fits)
    if array.holds:
        hint = _COMPLEX_HINT if array.holds.startswith("complex") else "; save a plain matrix"
        raise UdecError(f"{place_of(source, array)} holds {array.holds}{hint}")
    return array


def place_of(source: Source, array: StoredArray) -> str:
    """Return the name of the file, and of the variable if it has one."""
    return f"{source.name}, variable {array.name!r}" if array.name else source.name


def _arrays(source: Source, form: str) -> list[StoredArray] | None:
    if sigmf_files.is_recording(source.name):
        array = sigmf_files.sigmf_array(source)
        if not array.holds and form not in ("auto", (name := np.dtype(array.declared).name)):
            raise source.error(f"the metadata say {name}, not {form}; leave out --format")
        return [array]
    if arrays := _with_a_header(source.head):
        if form != "auto":
            raise source.error(f"this file has a header, so it is not {form}; leave out --format")
        return arrays(source)
    form = _format_by_suffix(source) if form == "auto" else form
    if form == "mat":
        return matlab_files.mat_arrays(source)
    if form == "text":
        return None if (found := octave_files.octave_array(source)) is None else [found]
    return [_raw_array(source, form)]


def _with_a_header(head: bytes) -> Callable[[Source], list[StoredArray]] | None:
    if head.startswith(b"\x93NUMPY"):
        return lambda source: [numpy_files.npy_array(source)]
    if head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return numpy_files.npz_arrays
    return matlab_files.mat_arrays if matlab_files.has_header(head) else None


def _format_by_suffix(source: Source) -> str:
    suffix = PurePath(source.name).suffix.lower()
    if suffix in _RAW_SUFFIXES:
        return _RAW_SUFFIXES[suffix]
    if suffix in _COMPLEX_SUFFIXES:
        raise source.error(f"a {suffix} file holds complex samples{_COMPLEX_HINT}")
    if is_binary(source.head):
        for magic, message in _NOT_READ.items():
            if source.head.startswith(magic):
                raise source.error(message)
        if suffix == ".mat":
            return "mat"
    return "text"


def _raw_array(source: Source, form: str) -> StoredArray:
    if _WRITTEN_NUMBERS.fullmatch(source.head[:256]):
        raise source.error(f"this is text, not raw {form}; give --format text")
    dtype = np.dtype(form).newbyteorder("<")
    if source.size is None:
        return StoredArray("", None, dtype, source.chunks)
    count, rest = divmod(source.size, dtype.itemsize)
    if rest:
        raise source.error(f"cut short in the middle of value {count + 1}, if it is raw {form}")
    return StoredArray("", (count,), dtype, source.chunks)
