"""The arguments that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable

from udec.decoders import Algorithm
from udec.options import (
    RANGES,
    Schedule,
    Start,
    StopRule,
)

AddCommand = Callable[[Callable[[Namespace], None], str], ArgumentParser]
"""Makes the command that a function carries out and names, given a line of help."""

CODE_HELP = "a name that `udec codes` lists, such as lte-turbo-6144, or a code file or an alist"
_INTEGER_OPTIONS = {
    "iterations": "whole iterations, which Viterbi ignores",
    "asips": "turbo: active ASIPs on one component decoder",
    "window": "turbo: window length in symbols of two bits",
    "scale": "scale of an extrinsic or a check message, in sixteenths",
    "rounding": "added to a scaled magnitude before the division by 16",
    "input_shift": "right shift of each input's magnitude",
    "input_limit": "turbo and LDPC: clip that magnitude here; 0 is the channel word's largest",
    "block": "Viterbi: bits that one traceback decides, a multiple of 4",
    "warm_up": "Viterbi: steps run before a block, a multiple of 4",
    "depth": "Viterbi: steps run after a block, a multiple of 4",
}
_DEFAULTS = {
    "iterations": "LDPC 10, DVB-S2 25; turbo 6, and more if it is heavily punctured",
    "asips": "as many as get 32 symbols each",
    "window": "32, or 64 if it is heavily punctured",
    "block": "an even share for each ASIP",
    **dict.fromkeys(("warm_up", "depth"), "by the code; 40 at constraint length 7 and rate 1/2"),
    **dict.fromkeys(
        ("scale", "rounding", "input_shift", "input_limit"),
        "by the code, its rate and the build; `udec config` shows it",
    ),
}


def add_rate(command: ArgumentParser) -> None:
    """Add `--rate`."""
    command.add_argument(
        "--rate",
        metavar="R",
        help="a punctured rate of the code, as in 3/4; for DAB 8/9 to 8/32, for NR as in 22/24. "
        "config, cycles and reconfig also take a turbo code's matched rate, as in 0.9",
    )


def add_json(command: ArgumentParser) -> None:
    """Add `--json`."""
    command.add_argument("--json", action="store_true", help="print one JSON object a line")


def add_backend(command: ArgumentParser) -> None:
    """Add the choice of a decoder."""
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


def add_decoding(command: ArgumentParser) -> None:
    """Add `--build` and the decoding options."""
    command.set_defaults(code_rate=None)  # which has no flag of its own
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
        "--start",
        choices=[start.value for start in Start],
        help="Viterbi: the encoder's first state (default: zero, unless it is never reset)",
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


def at_least(least: int) -> Callable[[str], int]:
    """Return the type of a whole number with a lower limit."""

    def whole_number(text: str) -> int:
        if not text.isdecimal() or int(text) < least:
            raise ArgumentTypeError(f"expected a whole number of at least {least}, not {text!r}")
        return int(text)

    return whole_number
