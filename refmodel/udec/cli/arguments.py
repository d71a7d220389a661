"""The command line: its commands, their flags and their help."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from typing import NoReturn

from udec.channel import EBN0_LIMIT_DB
from udec.cli import commands, config, reconfig
from udec.codes import crc
from udec.decoders import Algorithm
from udec.errors import UdecError
from udec.options import (
    DEFAULT_WINDOW,
    FAMILY_DEFAULTS,
    LDPC_DEFAULTS,
    RANGES,
    TURBO_DEFAULTS,
    VITERBI_DEFAULTS,
    Schedule,
    StopRule,
)

_CODE_HELP = "a name that `udec codes` lists, such as lte-turbo-6144, or a code file or an alist"
_INTEGER_OPTIONS = {
    "iterations": "whole iterations, which Viterbi ignores",
    "asips": "turbo: active ASIPs on one component decoder",
    "window": "turbo: window length in symbols of two bits",
    "scale": "scale of an extrinsic or a check message, in sixteenths",
    "rounding": "added to a scaled magnitude before the division by 16",
    "input_shift": "right shift of each input's magnitude",
    "block": "Viterbi: bits that one traceback decides, a multiple of 4",
    "warm_up": "Viterbi: steps run before a block, a multiple of 4",
    "depth": "Viterbi: steps run after a block, a multiple of 4",
}
_DEFAULTS_BY_KIND = {
    "turbo": TURBO_DEFAULTS,
    "LDPC": LDPC_DEFAULTS,
    "Viterbi": VITERBI_DEFAULTS,
    **FAMILY_DEFAULTS,
}
_DEFAULTS = {
    "asips": "as many as get 32 symbols each",
    "window": DEFAULT_WINDOW,
    "block": "an even share for each ASIP",
    **dict.fromkeys(("warm_up", "depth"), "by the code; 40 at constraint length 7 and rate 1/2"),
    **{
        name: ", ".join(
            f"{kind} {of[name]}" for kind, of in _DEFAULTS_BY_KIND.items() if name in of
        )
        for name in LDPC_DEFAULTS
    },
}


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UdecError(f"{message}; see `{self.prog} --help`")


def parse(argv: Sequence[str]) -> Namespace:
    """Parse a command line. The result's `run` is the function that carries it out."""
    words = list(argv)
    if "--ebn0" in words[:-1]:  # argparse would take a list such as -1,0 for a flag
        at = words.index("--ebn0")
        words[at : at + 2] = [f"--ebn0={words[at + 1]}"]
    return _parser().parse_args(words)


def _parser() -> ArgumentParser:
    parser = _Parser(prog="udec", description="Encode, decode and measure UDec's channel codes.")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def add_command(run: Callable[[Namespace], None], summary: str) -> ArgumentParser:
        command = subparsers.add_parser(
            run.__name__, help=summary, description=summary, allow_abbrev=False
        )
        command.set_defaults(run=run)
        return command

    codes = add_command(commands.codes, "list the codes: name, k, n, builds that hold it")
    codes.add_argument("--build", help="try this build, a name or a file, not the shipped ones")

    encode = add_command(commands.encode, "turn lines of information bits into codewords")
    encode.add_argument("code", metavar="CODE", help=_CODE_HELP)
    encode.add_argument("file", metavar="FILE", help="k characters 0/1 a line; - is standard input")
    encode.add_argument(
        "--crc", choices=list(crc.POLYNOMIALS), help="take k - 24 bits a line, and attach this CRC"
    )

    decode = add_command(commands.decode, "decode lines of LLRs: bits, iterations, passed, clipped")
    decode.add_argument("code", metavar="CODE", help=_CODE_HELP)
    decode.add_argument(
        "file",
        metavar="FILE",
        help="n natural-log LLRs a line, positive for 0; - is standard input",
    )
    decode.add_argument("--negate", action="store_true", help="the file's LLRs are positive for 1")

    ber = add_command(commands.ber, "measure error rates: ebn0, frames, frame_errors, fer, ber")
    ber.add_argument("code", metavar="CODE", help=_CODE_HELP)
    _add_simulation_flags(ber)

    cycles = add_command(
        commands.cycles,
        "time the RTL: code, cycles_per_frame, bits_per_cycle, switch_cycles, config_bits",
    )
    cycles.add_argument("codes", metavar="CODE", nargs="+", help="codes to decode in rotation")
    cycles.add_argument("--backend", choices=["rtl"], help="only the RTL has cycles")

    words = add_command(
        config.config, "write a frame's or a table's control words: hex, binary or C"
    )
    words.add_argument("code", metavar="CODE", help=_CODE_HELP)
    config.add_flags(words)

    change = add_command(reconfig.reconfig, "predict a change of code: words, phases, cycles lost")
    change.add_argument("old", metavar="FROM", help=_CODE_HELP)
    change.add_argument("new", metavar="TO", help="the code that follows it")
    reconfig.add_flags(change)

    for command in (encode, decode, ber, cycles, words, change):
        command.add_argument(
            "--rate",
            metavar="R",
            help="a punctured rate of the code, as in 3/4; for DAB 8/9 to 8/32, for NR as in 22/24",
        )
    for command in (codes, decode, ber, cycles, change):
        command.add_argument("--json", action="store_true", help="print one JSON object a line")
    for command in (decode, ber):
        _add_backend_flags(command)
    for command in (decode, ber, cycles, words, change):
        _add_decoding_flags(command)
    return parser


def _add_simulation_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "--ebn0", type=_decibels, required=True, metavar="DB,DB", help="Eb/N0 of each point"
    )
    for flag, least, default, meaning in (
        ("--errors", 1, 100, "end a point at this many frame errors"),
        ("--max-frames", 1, 100_000, "or at this many frames"),
        ("--seed", 0, 1, "seed of the data and the noise"),
    ):
        help_text = f"{meaning} (default: {default})"
        command.add_argument(
            flag, type=_at_least(least), default=default, metavar="N", help=help_text
        )


def _add_backend_flags(command: ArgumentParser) -> None:
    command.add_argument(
        "--backend",
        choices=["model", "float", "rtl"],
        default="model",
        help="the fixed-point model (default), floating point, or the RTL checked by the model",
    )
    command.add_argument(
        "--algorithm",
        choices=[algorithm.value for algorithm in Algorithm],
        help="of the float back end (default: the hardware's: max-log, min-sum or viterbi)",
    )


def _add_decoding_flags(command: ArgumentParser) -> None:
    group = command.add_argument_group("decoding options")
    group.add_argument("--build", help="a name or a file (default: the first that holds the code)")
    group.add_argument(
        "--schedule",
        choices=[schedule.value for schedule in Schedule],
        help="turbo: the component decoders in turn (default), or at once",
    )
    group.add_argument(
        "--stop",
        choices=[rule.value for rule in StopRule],
        help="what ends a frame early (default: auto; for LDPC parity, except when timing)",
    )
    group.add_argument(
        "--soft",
        action="store_true",
        default=None,
        help="output an LLR for each information bit, which decode prints as the column llrs",
    )
    group.add_argument(
        "--bit-level",
        action="store_true",
        default=None,
        help="double-binary turbo: exchange an LLR for each bit, not three for each couple",
    )
    group.add_argument(
        "--force-table",
        action="store_true",
        default=None,
        help="take the interleaver or the matrix from a table, even if the core needs none",
    )
    for name, meaning in _INTEGER_OPTIONS.items():
        low, high = RANGES[name]
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=int,
            metavar="N",
            help=f"{meaning}, {low} to {high} (default: {_DEFAULTS[name]})",
        )


def _at_least(least: int) -> Callable[[str], int]:
    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return whole_number


def _decibels(text: str) -> list[float]:
    try:
        points = [float(word) for word in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"expected decibels such as 0.6,0.7, not {text!r}") from None
    if not all(abs(point) <= EBN0_LIMIT_DB for point in points):
        raise ArgumentTypeError(f"expected -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB} dB, not {text!r}")
    return points
