"""The `udec` command."""

import codecs
import io
import os
import sys
from collections.abc import Sequence

from udec.cli.inputs import watch_inputs
from udec.errors import MismatchError, UdecError

EXIT_MISMATCH = 1
EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 130  # as a shell reports SIGINT
EXIT_CLOSED_PIPE = 141  # and SIGPIPE

_PATH_ERRORS = "udec-paths"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status. Any failure is one line on standard error."""
    print_paths_as_they_are()
    try:
        # Loading numpy takes long enough for a Ctrl-C to land in it.
        from udec.cli.arguments import parse  # noqa: PLC0415

        watch_inputs()
        arguments = parse(sys.argv[1:] if argv is None else argv)
        arguments.run(arguments)
        sys.stdout.flush()
    except MismatchError as error:
        return _fail(str(error), EXIT_MISMATCH)
    except UdecError as error:
        return _fail(str(error), EXIT_BAD_INPUT)
    except KeyboardInterrupt:
        return _fail("interrupted", EXIT_INTERRUPTED)
    except BrokenPipeError:
        _discard_output()
        return _fail("the output was closed early", EXIT_CLOSED_PIPE)
    except OSError as error:
        _discard_output()
        return _fail(str(error), EXIT_BAD_INPUT)
    return 0


def print_paths_as_they_are() -> None:
    """Encode as file names are encoded, whatever PYTHONIOENCODING says, and never fail to."""
    codecs.register_error(_PATH_ERRORS, _own_bytes_or_escapes)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding=sys.getfilesystemencoding(), errors=_PATH_ERRORS)


def _own_bytes_or_escapes(error: UnicodeError) -> tuple[str | bytes, int]:
    assert isinstance(error, UnicodeEncodeError)
    try:
        return codecs.lookup_error("surrogateescape")(error)
    except UnicodeError:
        return codecs.backslashreplace_errors(error)


def _fail(message: str, status: int) -> int:
    print(f"udec: {message}", file=sys.stderr)
    return status


def _discard_output() -> None:
    """Keep Python from trying to write what is left, and failing again, as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
