"""The NAME=VALUE words that make hands to a target, and the target's exit status."""

import os
import secrets
import signal
import sys
from collections.abc import Callable, Collection, Mapping, Sequence

from udec.errors import UdecError, suggestion
from udec.support.terminal import print_paths_as_they_are

Variables = Mapping[str, str]

_SEEDS = 10**9
_INTERRUPTED = 130


def run_target(name: str, known: Variables, target: Callable[[Variables], bool]) -> int:
    """Run `make NAME`. Return 0 for a pass, 1 for a failure and 2 for bad input.

    `known` gives the meaning of each variable that the target takes.
    """
    print_paths_as_they_are()
    if sys.argv[1:] == ["--help"]:
        signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # `make help | head` is no error of ours
        print(describe(name, known))
        return 0
    try:
        return 0 if target(parse(sys.argv[1:], known)) else 1
    except (UdecError, OSError) as error:
        print(f"make {name}: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print(f"make {name}: interrupted", file=sys.stderr)
        return _INTERRUPTED


def describe(name: str, known: Variables) -> str:
    """List a target's variables."""
    lines = (f"  {variable + '=':<10}{meaning}" for variable, meaning in known.items())
    return "\n".join([f"The options of `make {name}` are:", *lines])


def parse(words: Sequence[str], known: Collection[str]) -> dict[str, str]:
    """Return the variables that are not empty. A misspelt one is refused, not ignored."""
    variables = {name: value for name, _, value in (word.partition("=") for word in words)}
    for name, value in variables.items():
        if value and name not in known:
            hint = suggestion(name.upper(), known)
            raise UdecError(f"unknown variable {name}{hint}; choose from {', '.join(known)}")
    return {name: value for name, value in variables.items() if value}


def split_list(text: str) -> list[str]:
    """Split at commas, dropping empty and repeated entries."""
    return list(dict.fromkeys(entry for part in text.split(",") if (entry := part.strip())))


def choice(variable: str, value: str, choices: Collection[str]) -> str:
    """Return a value that is one of the choices."""
    if value not in choices:
        hint = suggestion(value, choices)
        raise UdecError(f"unknown {variable}={value}{hint}; choose from {', '.join(choices)}")
    return value


def number(variable: str, value: str, least: int = 0) -> int:
    """Return a whole number."""
    if not (value.isascii() and value.isdecimal() and int(value) >= least):
        raise UdecError(f"{variable} must be a whole number, {least} or more, not {value!r}")
    return int(value)


def seed(variables: Variables, default: str = "1") -> int:
    """Return `SEED`, which may be `random`."""
    value = variables.get("SEED", default)
    return secrets.randbelow(_SEEDS) if value == "random" else number("SEED", value)


def jobs(variables: Variables) -> int:
    """Return `JOBS`; with none, or 0, there is one for each core."""
    return number("JOBS", variables.get("JOBS", "0")) or len(os.sched_getaffinity(0))
