"""Sets up standard output for a command, so that a path that it prints names the same file."""

import codecs
import io
import sys

_ERRORS = "udec-paths"


def print_paths_as_they_are() -> None:
    """Encode as file names are encoded, whatever PYTHONIOENCODING says, and never fail to."""
    codecs.register_error(_ERRORS, _own_bytes_or_escapes)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.getfilesystemencoding(), errors=_ERRORS)


def _own_bytes_or_escapes(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)
