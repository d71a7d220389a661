"""`udec ber`: measures error rates."""

from argparse import ArgumentTypeError, Namespace

from udec.channel import EBN0_LIMIT_DB
from udec.cli import backends, flags
from udec.cli.choices import (
    chosen_options,
)
from udec.cli.decoder import chosen_decoder
from udec.cli.output import Progress, Table
from udec.codes import get_code
from udec.error_rate import count_errors
from udec.options import stop_rule


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(ber, "measure error rates: ebn0, frames, frame_errors, fer, ber")
    command.add_argument("code", metavar="CODE", help=flags.CODE_HELP)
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
            flag, type=flags.at_least(least), default=default, metavar="N", help=help_text
        )
    flags.add_rate(command)
    flags.add_json(command)
    flags.add_backend(command)
    flags.add_decoding(command)


def ber(arguments: Namespace) -> None:
    """Print the error rates at each Eb/N0, as soon as they are known."""
    code = get_code(arguments.code, arguments.rate)
    decoder = chosen_decoder(code, arguments)
    stop = stop_rule(code, chosen_options(arguments))
    columns = {"ebn0": 6, "frames": 8, "frame_errors": 12, "fer": 11, "ber": 0}
    table = Table(columns, as_json=arguments.json)
    for ebn0 in arguments.ebn0:
        with Progress() as progress:
            for count in count_errors(
                code,
                decoder,
                ebn0,
                errors=arguments.errors,
                max_frames=arguments.max_frames,
                seed=arguments.seed,
                batch_size=backends.BATCH_SIZES[arguments.backend],
                crc_name=stop if stop.is_crc else None,
            ):
                progress.show(f"{ebn0} dB: {count.frame_errors} errors in {count.frames} frames")
        table.row(ebn0, count.frames, count.frame_errors, count.fer, count.ber, flush=True)


def _decibels(text: str) -> list[float]:
    try:
        points = [float(word) for word in text.split(",")]
    except ValueError:
        raise ArgumentTypeError(f"expected decibels such as 0.6,0.7, not {text!r}") from None
    if not all(abs(point) <= EBN0_LIMIT_DB for point in points):
        raise ArgumentTypeError(f"expected -{EBN0_LIMIT_DB} to {EBN0_LIMIT_DB} dB, not {text!r}")
    return points
