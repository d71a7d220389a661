"""Reads the headers of .npy and .npz files. `numpy.load` would hold a whole array in memory."""

import io
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain

from numpy.lib import format as npy

from udec.captures.source import Source
from udec.captures.stored import StoredArray
from udec.errors import UdecError
from udec.support.text import CHUNK_BYTES

_MOST_HEADER_BYTES = 10_000  # as numpy's own limit
_HOLDS = {"c": "complex numbers", "O": "Python objects", "V": "records", "S": "text", "U": "text"}


def npy_array(source: Source) -> StoredArray:
    """Return the one array of a .npy file."""
    chunks, start = source.chunks(), b""
    while len(start) < _header_bytes(start) and (chunk := next(chunks, None)) is not None:
        start += chunk
    header = io.BytesIO(start)
    with _blamed(source, ".npy"):
        array = _array("", header, lambda: chain([start[header.tell() :]], chunks))
    if source.size is not None and not array.holds:
        array.check_bytes(source.name, source.size - header.tell())
    return array


def npz_arrays(source: Source) -> list[StoredArray]:
    """Return the arrays of a .npz file."""

    def data(member: str, skipped: int) -> Iterator[bytes]:
        with _blamed(source, ".npz"), archive.open(member) as stream:
            stream.read(skipped)
            yield from iter(partial(stream.read, CHUNK_BYTES), b"")

    def described(member: str) -> StoredArray:
        with archive.open(member) as stream:
            header = io.BytesIO(stream.read(_MOST_HEADER_BYTES))
        return _array(member.removesuffix(".npy"), header, lambda: data(member, header.tell()))

    whole = source.seekable()
    with _blamed(source, ".npz"):
        archive = source.cleanup.enter_context(zipfile.ZipFile(whole))
        members = [member for member in archive.namelist() if member.endswith(".npy")]
        if archive.namelist() and not members:
            raise source.error("a workbook or a zip archive is not read; save the sheet as CSV")
        return [described(member) for member in members]


def _header_bytes(start: bytes) -> int:
    """Return the header's length, as far as the bytes so far tell it."""
    end = 10 if start[6:7] == b"\x01" else 12
    return end + min(int.from_bytes(start[8:end], "little"), _MOST_HEADER_BYTES)


def _array(name: str, header: io.BytesIO, data: Callable[[], Iterable[bytes]]) -> StoredArray:
    major, _ = npy.read_magic(header)
    read = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    with warnings.catch_warnings(action="ignore"):  # of a header that Python 2 wrote
        shape, by_column, dtype = read(header)
    if not all(0 <= length < 1 << 63 for length in shape):
        raise ValueError(shape)
    holds = None if dtype.kind in "biuf" else _HOLDS.get(dtype.kind, dtype.name)
    return StoredArray(name, shape, dtype, data, by_column, holds)


@contextmanager
def _blamed(source: Source, kind: str) -> Iterator[None]:
    try:
        yield
    except UdecError:
        raise
    except Exception as error:  # numpy and zipfile raise a dozen kinds for a damaged file
        raise source.error(f"this {kind} file is damaged or cut short") from error
