"""`udec config`: writes the control packet of a frame, or of its table."""

import struct
import sys
from argparse import Namespace
from dataclasses import asdict
from pathlib import Path

from udec.builds import Build
from udec.cli import flags
from udec.cli.choices import chosen_build, rated_codes, warn_of_idle_flags
from udec.cli.output import put, warn
from udec.codes import Code
from udec.errors import UdecError
from udec.host import Table, compile_table, control_beats, control_file, control_words
from udec.options import CheckNode, Options, resolve


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(config, "write a frame's or a table's control words: hex, binary or C")
    flags.add_code(command)
    flags.add_number(command, "--id", "the frame's id, 0 to 65535", default=0)
    flags.add_choice(
        command,
        "--packet",
        ["frame", "table"],
        "the frame's packet (default), or that of the table that must precede it",
    )
    flags.add_switch(
        command, "--beats", "pad the words to whole beats, for a build with several table buses"
    )
    flags.add_choice(
        command,
        "--format",
        ["hex", "bin", "c"],
        "a word a line for $readmemh (default), little-endian words, or a C array",
    )
    flags.add_output(command)
    flags.add_rate(command)
    flags.add_decoding(command)


def config(arguments: Namespace) -> None:
    """Write the control packet. The file is not opened until the input has proved good."""
    (code,), options = rated_codes([arguments.code], arguments)
    build = chosen_build([code], options, arguments)
    words = control_words(code, options, build, arguments.id)
    table, is_table = compile_table(code, options, build), arguments.packet == "table"
    if is_table:
        if not code.with_table().table:
            raise UdecError(f"{code.name} never takes a table: its frame's packet says it all")
        if table is None:
            raise UdecError(f"{code.name} needs no table on build {build.name}; see --force-table")
        words = table.opening()

    description = _describe(code, options, build, table, arguments)
    if arguments.beats:
        words = [word for (word,) in struct.iter_unpack("<I", control_beats(words, build))]
    if arguments.format == "bin":
        data = control_file.as_binary(words)
    elif arguments.format == "c":
        name = f"{code.name} {code.rate or arguments.rate or ''} {'table' if is_table else ''}"
        data = control_file.as_c_array(words, description, name).encode()
    else:
        in_a_line = build.table_buses if arguments.beats else 1
        data = control_file.as_hex(words, description, in_a_line).encode()
    if arguments.format == "bin" and _is_terminal(arguments.output):
        raise UdecError("binary words would garble the terminal; give -o FILE, or redirect them")
    put(data, arguments.output)

    warn_of_idle_flags([code], arguments)
    if table and not is_table:
        warn(f"this frame needs its table of {table.rows} rows too; --packet table writes that")
    if build.table_buses > 1 and not arguments.beats:
        warn(f"build {build.name} takes {build.table_buses} words a beat; --beats pads them for it")


def _is_terminal(output: str) -> bool:
    if output == "-":
        return sys.stdout.buffer.isatty()
    if not Path(output).is_char_device():
        return False
    with Path(output).open("ab") as device:
        return device.isatty()


def _describe(
    code: Code, options: Options, build: Build, table: Table | None, arguments: Namespace
) -> str:
    """Name every option, defaults too, since a later release may have other defaults."""
    settings = {
        name.replace("_", "-"): str(value).lower()
        for name, value in asdict(resolve(code, options, build)).items()
        if value not in (None, CheckNode.MIN_SUM)  # as in files from before there was a choice
    }
    facts = {
        "code": code.name,
        "rate": code.rate or arguments.rate,
        "build": build.name,
        **({"id": arguments.id} if arguments.packet == "frame" else {"packet": "table"}),
        **settings,
        "table-id": table and f"{table.id:08x}",
        "words-a-beat": build.table_buses if arguments.beats else None,
    }
    return " ".join(f"{name}={value}" for name, value in facts.items() if value is not None)
