"""Writes files whole or not at all: each is drafted beside its place, and then renamed."""

import errno
import os
import re
import secrets
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Self

from udec.errors import UdecError

_HEAD_BYTES = 1024
_MOST_LINKS = 40


def write_file(path: Path, data: bytes | str) -> None:
    """Replace a file, with UTF-8 for text. A device, a pipe or /dev/stdout is simply written to."""
    with writing_to(path):
        descriptor = _descriptor(path)
        if descriptor is None and (path.is_file() or not path.exists()):
            with Drafts() as drafts:
                drafts.write(path, data)
        elif descriptor is None:
            path.write_bytes(_encoded(data))
        else:
            # Opening /dev/stdout anew would empty a file that the shell is appending to.
            with os.fdopen(descriptor, "wb", closefd=False) as stream:
                stream.write(_encoded(data))


def write_files(files: Mapping[Path, bytes | str]) -> None:
    """Replace all of these files or none, and make their folders."""
    with Drafts() as drafts:
        for path, data in files.items():
            drafts.make_folder(path.parent)
            drafts.write(path, data)


def is_ours(path: Path, start: str) -> bool:
    """Tell whether this is a file whose start matches a pattern, as one that UDec made does."""
    if not path.is_file():
        return False
    with path.open("rb") as stream:
        return re.match(start.encode(), stream.read(_HEAD_BYTES), re.DOTALL) is not None


def check_ours(path: Path, start: str) -> None:
    """Refuse to replace anything in a user's folder but a file that `is_ours`, or an empty one."""
    with writing_to(path):
        if path.exists() and not is_ours(path, rf"\Z|{start}"):
            raise not_ours(path)


def not_ours(path: Path) -> UdecError:
    """Return the refusal to replace something of the user's."""
    return UdecError(f"{path} was not made by UDec; move it away, or name another folder")


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Report the system's errors by the name that the user knows, and not by a draft's."""
    try:
        yield
    except OSError as error:
        raise UdecError(f"cannot write {path}: {error.strerror}") from None


class Drafts:
    """Changes that all take effect as the `with` block ends, or none if it raises."""

    def __init__(self) -> None:
        self._places: dict[Path, Path] = {}
        self._unwanted: list[Path] = []
        self._new_folders: list[Path] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        with _uninterrupted():
            try:
                if failure is None:
                    self._commit()
            finally:
                self._discard()

    def make_folder(self, folder: Path) -> None:
        """Make a folder and its parents, unless they are there."""
        with writing_to(folder):
            self._new_folders += [f for f in (*folder.parents[::-1], folder) if not f.exists()]
            folder.mkdir(parents=True, exist_ok=True)

    def draft(self, path: Path) -> Path:
        """Return an empty file that will replace `path`, or the file that a link there leads to."""
        place = Path(os.path.realpath(path))
        draft = place.with_name(f".udec-{secrets.token_hex(8)}")
        with writing_to(path):
            try:
                old = place.stat()
            except FileNotFoundError:
                old = None
            if old and not (place.is_file() and os.access(place, os.W_OK)):
                raise OSError(errno.EACCES, "it is read-only, or not an ordinary file")
            if old and not os.access(place.parent, os.W_OK):
                raise OSError(errno.EACCES, "its folder is read-only, so it cannot be replaced")
            self._places[draft] = place
            draft.touch(exist_ok=False)
            if old:
                if os.name == "posix":
                    with suppress(OSError):  # The group needs a member, and the owner root.
                        os.chown(draft, -1, old.st_gid)
                        os.chown(draft, old.st_uid, -1)
                shutil.copymode(place, draft)
        return draft

    def write(self, path: Path, data: bytes | str) -> None:
        """Draft a file from all its contents."""
        with writing_to(path):
            self.draft(path).write_bytes(_encoded(data))

    def remove(self, path: Path) -> None:
        """Have a file removed, if it is there."""
        self._unwanted.append(path)

    def _commit(self) -> None:
        # Some file systems tell of a full disk only now.
        for draft, place in self._places.items():
            with writing_to(place), draft.open("ab") as stream:
                os.fsync(stream.fileno())
        for path in self._unwanted:
            with writing_to(path):
                path.unlink(missing_ok=True)
        for draft, place in self._places.items():
            with writing_to(place):
                draft.replace(place)
        self._places, self._new_folders = {}, []

    def _discard(self) -> None:
        for draft in self._places:
            with suppress(OSError):
                draft.unlink()
        for folder in reversed(self._new_folders):
            with suppress(OSError):
                folder.rmdir()


def _encoded(data: bytes | str) -> bytes:
    return data.encode(errors="backslashreplace") if isinstance(data, str) else data


def _descriptor(path: Path) -> int | None:
    """Return the number of the open file that a name such as /dev/stdout or /dev/fd/3 means."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and os.path.realpath(path.parent) == os.path.realpath("/dev/fd"):
            return int(path.name)
        if not path.is_symlink():
            break
        path = path.parent / path.readlink()
    return None


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C and SIGTERM back until the block ends. Only the main thread can get them."""
    held: list[int] = []
    handlers = {
        number: signal.signal(number, lambda caught, _: held.append(caught))
        for number in (signal.SIGINT, signal.SIGTERM)
        if threading.current_thread() is threading.main_thread()
        and signal.getsignal(number) is not None  # an embedding program's own cannot be put back
    }
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        for caught in held:
            signal.raise_signal(caught)
