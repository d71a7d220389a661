"""`udec encode` and `udec decode`: files of frames."""

import sys
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

from udec.captures.framing import WrongLengthError
from udec.channel import PORT_STEPS_PER_UNIT
from udec.cli import advice, files, flags
from udec.cli.capture import decoded_capture, holds_data
from udec.cli.output import Table, Value, bit_string
from udec.codes import Code, crc, get_code
from udec.decoder import BACKENDS
from udec.decoders import Algorithm
from udec.errors import UdecError
from udec.support.arrays import Reals


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(encode, "turn frames of information bits into codewords")
    flags.add_code(command)
    files.add_bit_file(command, "k bits a frame")
    command.add_argument(
        "--crc", choices=list(crc.POLYNOMIALS), help="take fewer bits a frame, and attach this CRC"
    )
    flags.add_rate(command)

    command = add_command(decode, "decode frames of LLRs: bits, iterations, passed, clipped")
    flags.add_code(command)
    files.add_llr_file(command, "n natural-log LLRs a frame, positive for 0")
    flags.add_switch(
        command,
        "--stream",
        "convolutional: the values are one stream, of any length; it is printed k bits a line",
    )
    flags.add_rate(command)
    flags.add_json(command)
    flags.add_choice(
        command,
        "--backend",
        BACKENDS,
        "the fixed-point model (default), floating point, or the RTL checked by the model",
    )
    command.add_argument(
        "--algorithm",
        choices=[algorithm.value for algorithm in Algorithm],
        help="of the float back end (default: max-log, min-sum or viterbi)",
    )
    flags.add_decoding(command)


def encode(arguments: Namespace) -> None:
    """Print the codeword of each frame of information bits."""
    code = get_code(arguments.code, arguments.rate)
    length = crc.data_bits(code.k, code.name, arguments.crc) if arguments.crc else code.k
    taker = f"{code.name} with {arguments.crc}" if arguments.crc else code.name
    for bits in files.bit_batches(arguments, length, taker):
        for codeword in code.encode(crc.attach(bits, arguments.crc) if arguments.crc else bits):
            print(bit_string(codeword))
        sys.stdout.flush()


def decode(arguments: Namespace) -> None:
    """Print the decisions and the status of each frame of LLRs."""
    code = get_code(arguments.code, arguments.rate)
    columns = ["bits", "iterations", "passed", "clipped", *(["llrs"] if arguments.soft else [])]
    table = Table(dict.fromkeys(columns, 0), as_json=arguments.json)
    for decoded in decoded_capture(code, _llr_batches(code, arguments), arguments):
        for bits, iterations, clipped, checked, passed, soft in zip(*decoded, strict=True):
            verdict = bool(passed) if checked else None
            row: list[Value] = [bit_string(bits), int(iterations), verdict, int(clipped)]
            if arguments.soft:
                row.append((soft / PORT_STEPS_PER_UNIT).tolist())
            table.row(*row)
        sys.stdout.flush()


def _llr_batches(code: Code, arguments: Namespace) -> Iterator[Reals]:
    taker = f"{code.name} at rate {code.rate}" if code.rate else code.name
    more = {"decodes": partial(holds_data, code, arguments), "any_length": arguments.stream}
    try:
        yield from files.llr_batches(
            arguments, arguments.file, code.n, taker=taker, k=code.k, **more
        )
    except WrongLengthError as error:
        raise UdecError(f"{error}{advice.other_lengths(code)}") from None
