"""`udec config`: writes a frame's control words."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO

from udec.builds import Build
from udec.cli.choices import chosen_build, chosen_options, warn_of_flags_that_ldpc_ignores
from udec.codes import Code, get_code
from udec.errors import UdecError
from udec.host import control_file, control_words
from udec.options import Options, resolve


def add_flags(command: ArgumentParser) -> None:
    """Add the flags that only this command has."""
    command.add_argument(
        "--id", type=int, default=0, metavar="N", help="the frame's id, 0 to 65535 (default: 0)"
    )
    command.add_argument(
        "--format",
        choices=["hex", "bin", "c"],
        default="hex",
        help="a word a line for $readmemh (default), little-endian words, or a C array",
    )
    command.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="default: standard output"
    )


def config(arguments: Namespace) -> None:
    """Write the control packet. The file is not opened until the input has proved good."""
    code, options = get_code(arguments.code, arguments.rate), chosen_options(arguments)
    build = chosen_build([code], options, arguments)
    words = control_words(code, options, build, arguments.id)
    warn_of_flags_that_ldpc_ignores([code], arguments)

    description = _describe(code, options, build, arguments.id)
    if arguments.format == "bin":
        data = control_file.as_binary(words)
    elif arguments.format == "c":
        data = control_file.as_c_array(
            words, description, f"{code.name} {code.rate or ''}"
        ).encode()
    else:
        data = control_file.as_hex(words, description).encode()

    if arguments.output == "-":
        _write(sys.stdout.buffer, data, arguments.format)
        return
    try:
        with Path(arguments.output).open("wb") as stream:
            _write(stream, data, arguments.format)
    except OSError as error:
        raise UdecError(f"cannot write {arguments.output}: {error.strerror}") from None


def _write(stream: BinaryIO, data: bytes, form: str) -> None:
    if form == "bin" and stream.isatty():
        raise UdecError("binary words would garble the terminal; give -o FILE, or redirect them")
    stream.write(data)


def _describe(code: Code, options: Options, build: Build, frame_id: int) -> str:
    """Name every option, defaults too, since a later release may have other defaults."""
    settings = {
        name.replace("_", "-"): str(value).lower()
        for name, value in asdict(resolve(code, options, build)).items()
    }
    facts = {"code": code.name, "rate": code.rate, "build": build.name, "id": frame_id, **settings}
    return " ".join(f"{name}={value}" for name, value in facts.items() if value is not None)
