"""`udec asm` and `udec disasm`: programs of one's own."""

from argparse import Namespace
from pathlib import Path

from udec.cli import flags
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
    flags.add_switch(
        command, "--only", "leave out the other modes, which otherwise keep the resident program"
    )
    flags.add_choice(
        command,
        "--format",
        ["toml", "hex", "c"],
        "a program file (default), or its register writes for $readmemh or as a C array",
    )
    flags.add_output(command)

    command = add_command(disasm, "print a program as source that assembles to the same words")
    command.add_argument(
        "file", nargs="?", metavar="FILE", help="a program file or a source (default: the resident)"
    )
    flags.add_output(command)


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
