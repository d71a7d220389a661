"""Renames a copy of the RTL, so that two builds can share one design."""

import re
from collections.abc import Mapping

from udec.errors import UdecError

_LONGEST = 32


def checked_prefix(given: str) -> str:
    """Return the prefix, with an underscore at its end."""
    if not re.fullmatch(rf"[A-Za-z][A-Za-z0-9_]{{0,{_LONGEST - 1}}}", given):
        raise UdecError(
            "a prefix must be a letter and then letters, digits or underscores, "
            f"{_LONGEST} at most, not {given!r}"
        )
    return given.removesuffix("_") + "_"


def prefixed(files: Mapping[str, str], prefix: str) -> dict[str, str]:
    """Put the prefix before each module, package, macro, file and FuseSoC core."""
    defined = {name for text in files.values() for name in re.findall(r"`define (\w+)", text)}
    # A macro that the RTL defines for itself is known by its place, since its name is any word.
    own = (
        rf"(?:(?<=`)|(?<=`define )|(?<=`undef )|(?<=`ifdef )|(?<=`ifndef ))(?={'|'.join(defined)})"
    )
    macros = re.compile(r"\b(?=UDEC_)" + (f"|{own}" if defined else ""))
    names = re.compile(r"\b(?=udec_|udec\.core\b)|(?<=::)(?=udec:)")

    def renamed(text: str) -> str:
        return names.sub(prefix, macros.sub(prefix.upper(), text))

    return {renamed(name): renamed(text) for name, text in files.items()}
