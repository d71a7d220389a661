"""A file or a stream, read once from its start, and the warnings that reading it gives."""

import os
import select
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import BinaryIO

from udec.errors import UdecError
from udec.support.text import CHUNK_BYTES

File = str | os.PathLike[str] | BinaryIO
"""A path, "-" for standard input, or a stream opened in binary mode."""

MAT_HEADER_BYTES = 128
_MAGIC_BYTES = 6
_HEAD_BYTES = {b"MATLAB": MAT_HEADER_BYTES, b"# Crea": 256}  # Octave's text starts with the second
_PAUSE_SECONDS = 0.02


class Source:
    """The bytes of a file. `head` has enough of the first to tell the format."""

    def __init__(self, stream: BinaryIO, name: str, cleanup: ExitStack) -> None:
        self.name, self.cleanup = name, cleanup
        self.warnings: list[str] = []
        self._stream = stream
        self._read = getattr(stream, "read1", stream.read)  # read1 does not wait for a full chunk
        self.size = _bytes_left(stream)
        self.head: bytes = b""
        while len(self.head) < _HEAD_BYTES.get(self.head[:_MAGIC_BYTES], _MAGIC_BYTES):
            if not (more := self._read(CHUNK_BYTES)):
                break
            if isinstance(more, str):
                raise UdecError(f'{name} is open as text; open it with mode "rb"')
            self.head += more

    def chunks(self) -> Iterator[bytes]:
        """Yield all the bytes, and an empty chunk whenever a pipe makes us wait for more."""
        chunk = self.head
        while chunk:
            yield chunk
            if self.size is None and self._has_paused():
                yield b""
            chunk = self._read(CHUNK_BYTES)

    def seekable(self) -> BinaryIO:
        """Return the whole file, for a format that is not read in order. A pipe goes to disk."""
        if self.size is not None and self._stream.tell() == len(self.head):
            return self._stream
        copy = self.scratch()
        copy.write(self.head)
        shutil.copyfileobj(self._stream, copy)
        return copy

    def scratch(self) -> BinaryIO:
        """Return a temporary file that lasts as long as this source is open."""
        return self.cleanup.enter_context(tempfile.TemporaryFile())

    def error(self, message: str) -> UdecError:
        """Return an error that names the file."""
        return UdecError(f"{self.name}: {message}")

    def _has_paused(self) -> bool:
        try:
            return not select.select([self._stream], [], [], _PAUSE_SECONDS)[0]
        except (OSError, ValueError):  # it has no descriptor that can be asked
            return True


@contextmanager
def opened(file: File) -> Iterator[Source]:
    """Open a file. A stream of the caller's is left open."""
    name = "<stream>"
    try:
        with ExitStack() as cleanup:
            if file == "-":
                if sys.stdin is None:
                    raise UdecError("standard input is closed")
                name, stream = "<stdin>", sys.stdin.buffer
            elif isinstance(file, str | os.PathLike):
                name = os.fspath(file)
                stream = cleanup.enter_context(Path(file).open("rb"))
            else:
                given, stream = getattr(file, "name", None), file
                name = given if isinstance(given, str) else name
            yield Source(stream, name, cleanup)
    except OSError as error:
        raise UdecError(f"cannot read {name}: {error.strerror or error}") from None


def _bytes_left(stream: BinaryIO) -> int | None:
    """Return None for a pipe, and for a device, which claims to be empty."""
    if not stream.seekable():
        return None
    start = stream.tell()
    size = stream.seek(0, os.SEEK_END) - start
    stream.seek(start)
    return size or None
