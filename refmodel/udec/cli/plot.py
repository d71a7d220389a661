"""`udec plot`: draws saved results. `udec ber --plot` shares its flags."""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from udec import sweeps
from udec.cli import flags
from udec.cli.inputs import refuse_input
from udec.cli.output import warn
from udec.errors import UdecError
from udec.sweeps.plotting import check_picture


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(plot, "draw FER and BER from the results files of `udec ber`")
    command.add_argument("files", metavar="RESULTS", nargs="+", help="files from --results")
    add_picture(command, "--plot", "-o", required=True)
    flags.add_switch(command, "--esn0", "draw against Es/N0, not Eb/N0")


def add_picture(command: ArgumentParser, *names: str, required: bool = False) -> None:
    """Add the flag that names the picture, and those that say what else it shows."""
    group = command.add_argument_group("the picture")
    group.add_argument(
        *names, metavar="FILE", required=required, help="draw FER and BER: .png, .svg or .pdf"
    )
    group.add_argument(
        "--reference",
        action="append",
        default=[],
        metavar="CSV",
        help="a curve of your own, with columns ebn0 or esn0, and fer or ber; may be repeated",
    )
    group.add_argument(
        "--published",
        choices=["nearest", "all", "none"],
        help="other decoders' curves of the same code (default: the nearest to each of ours)",
    )
    group.add_argument("--title", metavar="TEXT", help="the title (default: the code)")


class Picture:
    """The picture that the arguments ask for. All that it needs is checked at once."""

    def __init__(self, arguments: Namespace, results_files: Sequence[str]) -> None:
        self._arguments = arguments
        picture = Path(arguments.plot)
        for name in results_files:  # A sweep has yet to open its file, or even to make it.
            results = Path(name)
            linked = results.exists() and picture.exists() and picture.samefile(results)
            if linked or os.path.realpath(results) == os.path.realpath(picture):
                raise UdecError(f"the picture would overwrite {name}; give it another name")
        self._own = [sweeps.read_reference(path) for path in arguments.reference]
        refuse_input(picture)
        check_picture(arguments.plot)

    def write(self, points: list[sweeps.Point]) -> None:
        """Draw the points, with the outside curves."""
        arguments, published = self._arguments, []
        if arguments.published != "none":
            curves = (point.curve for point in points)
            published = sweeps.published_references(curves, every=arguments.published == "all")
        outside = [*published, *self._own]
        sweeps.plot(points, arguments.plot, outside, arguments.title, bool(arguments.esn0))


def plot(arguments: Namespace) -> None:
    """Draw every point of the files, and simulate nothing."""
    points = []
    for file in arguments.files:
        saved = sweeps.read_results(file).points
        if not saved:
            raise UdecError(f"{file} holds no points yet")
        points += saved
    Picture(arguments, arguments.files).write(points)
    if unfinished := sum(not point.done for point in points):
        warn(f"{unfinished} of the points had not reached a limit when they were saved")
