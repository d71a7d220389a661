"""Reads the numeric arrays of a Level 5 MAT-file, which MATLAB's `save -v6` and `-v7` write.

`scipy.io.loadmat` holds a whole variable in memory, and one wrong byte can crash the interpreter.
"""

import os
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import BinaryIO

import numpy as np

from udec.captures.source import MAT_HEADER_BYTES, Source
from udec.captures.stored import StoredArray
from udec.errors import UdecError
from udec.text import CHUNK_BYTES

MAGICS = (b"\x00\x01IM", b"\x01\x00MI")
"""The version and the byte order, with which the header ends."""

_MATRIX, _COMPRESSED = 14, 15
_TAG_BYTES = 8
_MOST_DESCRIPTION_BYTES = 4096
_COMPLEX_FLAG = 0x800
_OPAQUE_CLASS = 17  # a table or a string: it has a name, but no dimensions
_STORED_TYPES = {1: "i1", 2: "u1", 3: "i2", 4: "u2", 5: "i4", 6: "u4", 7: "f4", 9: "f8"}
_STORED_TYPES |= {12: "i8", 13: "u8"}
_NUMERIC_CLASSES = dict(enumerate(("f8", "f4", "i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"), 6))
_OTHER_CLASSES = {1: "a cell array", 2: "a struct", 4: "text", 5: "a sparse matrix"}


def mat_arrays(source: Source) -> list[StoredArray]:
    """Return every variable of the file, without reading its values."""
    stream = source.seekable()
    order = "<" if source.head[MAT_HEADER_BYTES - 1] == ord("M") else ">"
    at, end, arrays = MAT_HEADER_BYTES, stream.seek(0, os.SEEK_END), []
    while at < end:
        variable = _Variable(f"{source.name}: the variable at byte {at}", stream, order, at)
        if variable.end > end:
            raise UdecError(f"{variable.place} is cut short")
        arrays.append(variable.array())
        at = variable.end
    return [array for array in arrays if array.name]  # MATLAB keeps its own data under no name


class _Variable:
    """A data element at the top of the file: a matrix, perhaps compressed."""

    def __init__(self, place: str, stream: BinaryIO, order: str, at: int) -> None:
        self.place, self._stream, self._order = place, stream, order
        stream.seek(at)
        tag = stream.read(_TAG_BYTES).ljust(_TAG_BYTES, b"\xff")
        self._kind, size = struct.unpack(f"{order}II", tag)
        self._start, self.end = at + _TAG_BYTES, at + _TAG_BYTES + size

    def array(self) -> StoredArray:
        head = b""
        for chunk in self._content():
            head += chunk
            if len(head) >= _MOST_DESCRIPTION_BYTES:
                break
        try:
            return self._described(head)
        except (struct.error, KeyError, ValueError):
            raise self._damaged() from None

    def _described(self, head: bytes) -> StoredArray:
        _, start, _, at = self._element(head, _TAG_BYTES * (self._kind == _COMPRESSED))
        (flags,) = struct.unpack_from(f"{self._order}I", head, start)
        matlab_class, shape = flags & 0xFF, ()
        if matlab_class != _OPAQUE_CLASS:
            _, start, size, at = self._element(head, at)
            shape = struct.unpack_from(f"{self._order}{size // 4}I", head, start)
        _, start, size, at = self._element(head, at)
        name = head[start : start + size].decode("latin-1")
        array = StoredArray(name, shape, np.dtype(np.uint8), tuple, by_column=True)
        if matlab_class not in _NUMERIC_CLASSES:
            return replace(array, holds=_OTHER_CLASSES.get(matlab_class, "an object"))
        if flags & _COMPLEX_FLAG:
            return replace(array, holds="complex numbers")
        kind, start, size, _ = self._element(head, at)
        dtype = np.dtype(self._order + _STORED_TYPES[kind])
        if size != array.size * dtype.itemsize:
            raise ValueError(size)
        declared = np.dtype(_NUMERIC_CLASSES[matlab_class])
        return replace(array, dtype=dtype, declared=declared, data=partial(self._data, start, size))

    def _element(self, head: bytes, at: int) -> tuple[int, int, int, int]:
        """Return an element's type, the start and size of its data, and the next one's start."""
        kind, size = struct.unpack_from(f"{self._order}II", head, at)
        if kind >> 16:  # up to four bytes lie in the tag itself
            return kind & 0xFFFF, at + 4, kind >> 16, at + _TAG_BYTES
        return kind, at + _TAG_BYTES, size, at + _TAG_BYTES + size + -size % 8

    def _data(self, start: int, size: int) -> Iterator[bytes]:
        at = 0
        for chunk in self._content():  # to its end, where the checksum is
            if part := chunk[max(start - at, 0) : max(start + size - at, 0)]:
                yield part
            at += len(chunk)

    def _content(self) -> Iterator[bytes]:
        if self._kind not in (_MATRIX, _COMPRESSED):
            raise self._damaged()
        inflater = zlib.decompressobj()
        for at in range(self._start, self.end, CHUNK_BYTES):
            self._stream.seek(at)
            chunk = self._stream.read(min(CHUNK_BYTES, self.end - at))
            if self._kind == _MATRIX:
                yield chunk
                continue
            try:
                while not inflater.eof and (part := inflater.decompress(chunk, CHUNK_BYTES)):
                    yield part
                    chunk = inflater.unconsumed_tail
            except zlib.error:
                raise self._damaged() from None
        if self._kind == _COMPRESSED and not inflater.eof:
            raise self._damaged()

    def _damaged(self) -> UdecError:
        return UdecError(f"{self.place} is damaged")
