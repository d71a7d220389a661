"""`udec encode` and `udec decode`: files of frames."""

from argparse import Namespace

from udec.channel import PORT_STEPS_PER_UNIT
from udec.cli import flags
from udec.cli.decoder import chosen_decoder
from udec.cli.frame_files import read_bits, read_llrs
from udec.cli.output import Table, Value, bit_string
from udec.codes import crc, get_code


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(encode, "turn lines of information bits into codewords")
    command.add_argument("code", metavar="CODE", help=flags.CODE_HELP)
    command.add_argument(
        "file", metavar="FILE", help="k characters 0/1 a line; - is standard input"
    )
    command.add_argument(
        "--crc", choices=list(crc.POLYNOMIALS), help="take k - 24 bits a line, and attach this CRC"
    )
    flags.add_rate(command)

    command = add_command(decode, "decode lines of LLRs: bits, iterations, passed, clipped")
    command.add_argument("code", metavar="CODE", help=flags.CODE_HELP)
    command.add_argument(
        "file",
        metavar="FILE",
        help="n natural-log LLRs a line, positive for 0; - is standard input",
    )
    command.add_argument("--negate", action="store_true", help="the file's LLRs are positive for 1")
    flags.add_rate(command)
    flags.add_json(command)
    flags.add_backend(command)
    flags.add_decoding(command)


def encode(arguments: Namespace) -> None:
    """Print the codeword of each line of information bits."""
    code = get_code(arguments.code, arguments.rate)
    for codeword in code.encode(read_bits(arguments.file, code, arguments.crc)):
        print(bit_string(codeword))


def decode(arguments: Namespace) -> None:
    """Print the decisions and the status of each line of LLRs."""
    code = get_code(arguments.code, arguments.rate)
    decoder = chosen_decoder(code, arguments)
    llrs = code.depuncture(read_llrs(arguments.file, code))
    decoded = decoder(-llrs if arguments.negate else llrs)
    columns = ["bits", "iterations", "passed", "clipped", *(["llrs"] if arguments.soft else [])]
    table = Table(dict.fromkeys(columns, 0), as_json=arguments.json)
    for bits, iterations, clipped, checked, passed, soft in zip(*decoded, strict=True):
        verdict = bool(passed) if checked else None
        row: list[Value] = [bit_string(bits), int(iterations), verdict, int(clipped)]
        if arguments.soft:
            row.append((soft / PORT_STEPS_PER_UNIT).tolist())
        table.row(*row)
