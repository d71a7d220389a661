"""The flags that say how to read a file of frames, and the frames that they give."""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from udec.captures import FORMATS, LAYOUTS, read_bits, read_llrs
from udec.cli import flags
from udec.cli.output import warn
from udec.support.arrays import Bits, Reals

_KINDS = "text, CSV, .npy, .npz, .mat or raw; - is standard input"


def add_bit_file(command: ArgumentParser, what: str, flag: str = "") -> None:
    """Add FILE, which holds `what`, and the flags for any file. After a `flag` it is optional."""
    kept_as: dict[str, Any] = {"dest": "file"} if flag else {}
    command.add_argument(flag or "file", metavar="FILE", help=f"{what}: {_KINDS}", **kept_as)
    flags.add_choice(
        command,
        "--format",
        FORMATS,
        "of raw little-endian values (default: by the file's first bytes, or its suffix)",
    )
    flags.add_choice(
        command,
        "--layout",
        LAYOUTS,
        "frames are rows, columns, or one stream of values (default: whichever fits)",
    )
    command.add_argument(
        "--variable", metavar="NAME", help="the array of a .mat or .npz file, or a column's heading"
    )


def add_llr_file(command: ArgumentParser, what: str, flag: str = "") -> None:
    """Add FILE, which holds `what`, and the flags for a file of LLRs."""
    add_bit_file(command, what, flag)
    flags.add_switch(command, "--negate", "the file's LLRs are positive for 1")
    command.add_argument(
        "--llr-scale",
        type=flags.ratio("a number such as 0.5 or 1/8"),
        metavar="X",
        help="the LLR that a value of 1 stands for, as in 0.5 or 1/8 "
        "(default: 1, unless the level is far from that of LLRs; for int8 1/4)",
    )
    command.add_argument(
        "--soft-bits",
        type=flags.at_least(0),
        metavar="TOP",
        help="the values run from 0, a certain 0, to TOP, a certain 1: "
        "as in 7 or 255, or 1 for probabilities and hard bits",
    )


def bit_batches(arguments: Namespace, length: int, taker: str) -> Iterator[Bits]:
    """Yield the file's frames of `length` bits. `taker` names their code in messages."""
    return read_bits(arguments.file, length, taker=taker, **_reading(arguments))


def llr_batches(arguments: Namespace, file: str, length: int, **more: Any) -> Iterator[Reals]:
    """Yield a file's frames of `length` LLRs, positive for 0, with keywords of `read_llrs`."""
    more |= {"negate": arguments.negate, "soft_bits": arguments.soft_bits}
    return read_llrs(file, length, scale=arguments.llr_scale, **_reading(arguments), **more)


def _reading(arguments: Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in ("layout", "variable")}
    return {"form": arguments.format, "warn": warn, **given}
