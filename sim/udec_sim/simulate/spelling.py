"""An option is `SEED=3` to `make sim`, and `--seed 3` to `udec sim`."""

import re
import shlex
from collections.abc import Collection, Mapping


def make_command(variables: Mapping[str, str]) -> str:
    """Return the `make sim` that has these variables."""
    return shlex.join(["make", "sim", *(f"{name}={value}" for name, value in variables.items())])


def udec_command(variables: Mapping[str, str]) -> str:
    """Return the `udec sim` that does the same."""
    words = ["udec", "sim"]
    for name, value in variables.items():
        words += ["--waves"] * (value == "1") if name == "WAVES" else [f"--{name.lower()}", value]
    return shlex.join(words)


def with_flags(message: str, variables: Collection[str]) -> str:
    """Respell the variables in a message: one that opens it, and any that has its `=`."""
    names = "|".join(variables)
    message = re.sub(rf"^({names})(?= )", lambda name: f"--{name[1].lower()}", message)
    return re.sub(rf"(?<= )({names})=|^({names})=", _flag, message).rstrip()


def _flag(variable: re.Match[str]) -> str:
    return f"--{variable[0].removesuffix('=').lower()} "
