"""`udec ber`: measures error rates."""

import logging
import re
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable, Sequence
from contextlib import ExitStack, closing

from udec import sweeps
from udec.cli import flags
from udec.cli.choices import chosen_decoder, warn_of_flags
from udec.cli.link import add_link, chosen_link, transport_block
from udec.cli.output import Progress, Table, Value, warn
from udec.cli.plot import Picture, add_picture
from udec.codes import Code, get_code
from udec.decoder import BACKENDS
from udec.decoders import ALGORITHMS, Algorithm, checked_algorithm
from udec.errors import UdecError
from udec.links import Link, Receiver, TransportCurve
from udec.matching import TransportBlock

_WITH_RATE = re.compile(r"(.+)@([0-9]+/[0-9]+)")
_COLUMNS = {
    "frames": 8,
    "frame_errors": 12,
    "fer": 11,
    "ber": 11,
    "fer_low": 11,
    "fer_high": 11,
    "mean_iterations": 15,
}
_COLUMNS_OF_HARQ = {"mean_transmissions": 18, "throughput": 11}
_COLUMNS_OF_SEVERAL = {"backend": 7, "algorithm": 11, "code": 0}


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(ber, "measure error rates: ebn0, frames, frame_errors, fer, ber, ...")
    more = "CODE@3/4 gives one code a rate of its own. lte-tb-N and nr-tb-N are transport blocks"
    flags.add_code(command, f"{flags.CODE_HELP}; {more}", several=True)
    points = command.add_mutually_exclusive_group(required=True)
    for flag, meaning in (
        ("--ebn0", "Eb/N0 of each point: numbers, and ranges FIRST:STEP:LAST such as 0:0.5:2"),
        ("--esn0", "or their Es/N0"),
    ):
        points.add_argument(flag, type=_decibels, metavar="DB,DB", help=meaning)
    usual = sweeps.Limits()
    flags.add_number(
        command, "--errors", "end a point at this many frame errors", 1, default=usual.errors
    )
    flags.add_number(command, "--max-frames", "or at this many frames", 1, default=usual.max_frames)
    flags.add_number(command, "--seed", "seed of the data and the noise", 0, default=1)
    command.add_argument(
        "--until-fer",
        type=float,
        metavar="FER",
        help="once a curve is at or below this, skip its higher points",
    )
    flags.add_rate(command)
    flags.add_json(command)
    add_link(command)
    _add_decoders(command)
    _add_running(command)
    add_picture(command, "--plot")
    flags.add_decoding(command)


def _add_decoders(command: ArgumentParser) -> None:
    for flag, choices, meaning in (
        ("--backend", BACKENDS, "the fixed-point model (default), floating point, or the RTL"),
        (
            "--algorithm",
            tuple(Algorithm),
            "of the float back end (default: max-log, min-sum or viterbi)",
        ),
    ):
        command.add_argument(
            flag,
            type=_some_of(choices),
            action="extend",
            metavar="NAME,NAME",
            help=f"{meaning}; one or more of {', '.join(choices)}",
        )


def _add_running(command: ArgumentParser) -> None:
    group = command.add_argument_group("running")
    group.add_argument(
        "--results", metavar="FILE", help="save the counts as they come, and go on from those saved"
    )
    where = group.add_mutually_exclusive_group()
    flags.add_number(
        where, "--workers", "processes that decode (default: one for each core)", least=1
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="decode on this Dask cluster, as in tcp://HOST:8786"
    )


def ber(arguments: Namespace) -> None:
    """Print the error rates at each point, as soon as they are known."""
    link, axis = chosen_link(arguments), "esn0" if arguments.esn0 else "ebn0"
    curves = _chosen_curves(arguments, link)
    limits = sweeps.Limits(arguments.errors, arguments.max_frames, arguments.until_fer)
    picture = _chosen_picture(arguments)
    columns = {axis: 6} | _COLUMNS | (_COLUMNS_OF_HARQ if link.harq > 1 else {})
    columns |= _COLUMNS_OF_SEVERAL if len(curves) > 1 else {}
    points: list[sweeps.Point] = []
    table, bar = None, Progress()
    running = sweeps.sweep(
        curves,
        getattr(arguments, axis),
        limits,
        link=link,
        esn0=axis == "esn0",
        seed=arguments.seed,
        workers=arguments.workers,
        scheduler=arguments.scheduler,
        results=arguments.results,
        progress=lambda point: _show(bar, point, limits, axis),
        warn=warn,
        command=arguments.command_line,
    )
    warn_of_flags([c.decoder if isinstance(c, TransportCurve) else c for c in curves], arguments)
    with ExitStack() as stack, bar, closing(running):
        # A failure is one line of ours, not a worker pool's log with its tracebacks.
        logging.disable(logging.CRITICAL)
        stack.callback(logging.disable, logging.NOTSET)
        for point in running:
            bar.clear()
            facts = _facts(point)
            shown = dict.fromkeys(facts, 0) if arguments.json else columns
            table = table or Table(shown, as_json=arguments.json)
            table.row(*(facts[name] for name in shown), flush=True)
            points.append(point)
    if picture:
        picture.write(points)


def _chosen_curves(arguments: Namespace, link: Link) -> list[Receiver]:
    """Pair every code with every back end, and with each algorithm that suits it."""
    codes, blocks = zip(
        *(_code(name, arguments.rate, link) for name in arguments.codes), strict=True
    )
    backends = dict.fromkeys(arguments.backend or ["model"])
    asked = dict.fromkeys(arguments.algorithm or [])
    for algorithm in asked:
        if not any(algorithm in ALGORITHMS[code.kind] for code in codes):
            checked_algorithm(codes[0], algorithm)
    curves: list[Receiver] = []
    for code, block in zip(codes, blocks, strict=True):
        suitable = [each for each in asked if each in ALGORITHMS[code.kind]] or [None]
        for backend in backends:
            # Beside floating point, the hardware simply keeps its own algorithm.
            algorithms = [None] if backend != "float" and "float" in backends else suitable
            for each in algorithms:
                own = chosen_decoder(code, arguments, backend=backend, algorithm=each)
                choices = {"options": own.options, "build": own.build, "algorithm": each}
                curves.append(TransportCurve(block, backend=backend, **choices) if block else own)
    return curves


def _code(name: str, rate: str | None, link: Link) -> tuple[Code, TransportBlock | None]:
    if own := _WITH_RATE.fullmatch(name):
        name, rate = own[1], own[2]
    block = transport_block(name, rate, link)
    return block.blocks[-1].code if block else get_code(name, rate), block


def _chosen_picture(arguments: Namespace) -> Picture | None:
    if arguments.plot is not None:
        return Picture(arguments, [arguments.results] if arguments.results else [])
    if arguments.reference or arguments.published or arguments.title:
        raise UdecError("--reference, --published and --title are for a picture; add --plot FILE")
    return None


def _facts(point: sweeps.Point) -> dict[str, Value]:
    count = point.count
    fer_range, ber_range = sweeps.fer_interval(count), sweeps.ber_interval(count)
    return {
        "ebn0": point.ebn0,
        "frames": count.frames,
        "frame_errors": count.frame_errors,
        "fer": count.fer,
        "ber": count.ber,
        "fer_low": fer_range.low,
        "fer_high": fer_range.high,
        "mean_iterations": count.mean_iterations,
        "backend": point.curve.backend,
        "algorithm": point.curve.settings.get("check_node", point.curve.algorithm),
        "code": point.curve.code_and_rate,
        "bit_errors": count.bit_errors,
        "ber_low": ber_range.low,
        "ber_high": ber_range.high,
        "esn0": point.esn0,
        "mean_transmissions": count.mean_transmissions,
        "throughput": point.throughput,
    }


def _show(bar: Progress, point: sweeps.Point, limits: sweeps.Limits, axis: str) -> None:
    count, curve = point.count, point.curve
    bar.show(
        f"{getattr(point, axis):g} dB: {count.frame_errors} errors in {count.frames} frames, "
        f"{curve.code_and_rate} {curve.backend}",
        max(count.frame_errors / limits.errors, count.frames / limits.max_frames),
    )


def _decibels(text: str) -> list[float]:
    try:
        return sweeps.parse_ebn0(text)
    except UdecError as error:
        raise ArgumentTypeError(str(error)) from None


def _some_of(choices: Sequence[str]) -> Callable[[str], list[str]]:
    def names(text: str) -> list[str]:
        if not set(text.split(",")) <= set(choices):
            raise ArgumentTypeError(f"invalid choice: {text!r} (choose from {', '.join(choices)})")
        return text.split(",")

    return names
