"""`udec asm` and `udec disasm`: programs of one's own."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from udec.cli import flags, trace, verify
from udec.cli.output import put
from udec.host import as_program_file, as_source, load_program
from udec.host.program_file import writes_as_c, writes_as_hex


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(asm, "assemble a program: a program file, or the writes that load it")
    command.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="sources, each for one or more modes, or one program file",
    )
    command.add_argument(
        "--only",
        action="store_true",
        help="leave out the other modes, which otherwise keep the resident program",
    )
    command.add_argument(
        "--format",
        choices=["toml", "hex", "c"],
        default="toml",
        help="a program file (default), or its register writes for $readmemh or as a C array",
    )
    _add_output(command)

    command = add_command(disasm, "print a program as source that assembles to the same words")
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="a program file or a source (default: the resident)"
    )
    _add_output(command)

    verify.register(add_command)
    trace.register(add_command)


def _add_output(command: ArgumentParser) -> None:
    command.add_argument(
        "-o", "--output", default="-", metavar="FILE", help="default: standard output"
    )


def asm(arguments: Namespace) -> None:
    """Write the program. The file is not opened until the input has proved good."""
    program = load_program(*arguments.files, only=arguments.only)
    if arguments.format == "c":
        text = writes_as_c(program, Path(arguments.files[0]).stem)
    else:
        text = writes_as_hex(program) if arguments.format == "hex" else as_program_file(program)
    put(text.encode(), arguments.output)


def disasm(arguments: Namespace) -> None:
    """Write the program's source."""
    files = [] if arguments.file is None else [arguments.file]
    put(as_source(load_program(*files)).encode(), arguments.output)
