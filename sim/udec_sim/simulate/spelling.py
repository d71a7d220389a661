"""An option is `SEED=3` to `make sim`, and `--seed 3` to `udec sim`."""

import os
import re
import shlex
from collections.abc import Collection, Mapping
from itertools import groupby


def make_command(target: str, variables: Mapping[str, str]) -> str:
    """Return the `make` that has these variables. To make, `$$` is one dollar."""
    words = (f"{name}={value}".replace("$", "$$") for name, value in variables.items())
    return " ".join(map(_quoted, ["make", target, *words]))


def udec_command(variables: Mapping[str, str]) -> str:
    """Return the `udec sim` that does the same."""
    words = ["udec", "sim"]
    for name, value in variables.items():
        words += ["--waves"] * (value == "1") if name == "WAVES" else [f"--{name.lower()}", value]
    return " ".join(map(_quoted, words))


def with_flags(message: str, variables: Collection[str]) -> str:
    """Respell the variables in a message: one that opens it, and any that has its `=`."""
    names = "|".join(variables)
    spelt = rf"^({names})[ =]|(?<= )({names})="
    return re.sub(spelt, lambda name: f"--{name[0][:-1].lower()} ", message).rstrip()


def _quoted(word: str) -> str:
    """A command must stay one line of text, even if a path has a newline or a Latin-1 byte."""
    return "".join(
        shlex.quote("".join(run)) if shows else f"$'{_octal(os.fsencode(''.join(run)))}'"
        for shows, run in groupby(word, str.isprintable)
    )


def _octal(data: bytes) -> str:
    return "".join(f"\\{byte:03o}" for byte in data)
