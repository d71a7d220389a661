"""`udec verify`: checks a program on random frames, and sets it beside the resident one."""

from argparse import Namespace
from typing import TYPE_CHECKING, NamedTuple

from udec.builds import Build
from udec.cli import flags, trials
from udec.cli.output import Progress, Table
from udec.codes import Code
from udec.decoder import rtl_backend
from udec.host import Program, load_program
from udec.options import Options

if TYPE_CHECKING:
    from udec.iss import Run

_FRAMES_AT_ONCE = 8  # their traces are held in memory


class _Totals(NamedTuple):
    same: int
    errors: int
    resident_errors: int
    cycles: int
    resident_cycles: int


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(
        verify, "check a program on the simulator and the RTL, beside the resident"
    )
    command.add_argument("codes", metavar="CODE", nargs="+", help=flags.CODE_HELP)
    trials.add_program(command, required=True)
    command.add_argument(
        "--backend",
        choices=["rtl", "iss"],
        default="rtl",
        help="the RTL checked by the instruction-set simulator (default), or that alone",
    )
    flags.add_json(command)
    trials.add_frames(command, default=8)
    trials.add_noise(command)


def verify(arguments: Namespace) -> None:
    """Print, for each code, how the program and the resident one did on the same frames."""
    program, frames = load_program(*arguments.program), arguments.frames
    codes, options, build = trials.chosen_codes(arguments.codes, arguments)
    widths = {"code": 25, **{name: len(name) for name in ("frames", *_Totals._fields)}}
    table = Table(widths, as_json=arguments.json)
    for code in codes:
        batches = []
        with Progress() as progress:
            for first in range(0, frames, _FRAMES_AT_ONCE):
                numbers = range(first, min(first + _FRAMES_AT_ONCE, frames))
                batches.append(_try(program, code, options, build, numbers, arguments))
                progress.show(f"{code.name}: {numbers.stop} of {frames} frames")
        *counts, cycles, resident_cycles = map(sum, zip(*batches, strict=True))
        means = (total / frames if total else None for total in (cycles, resident_cycles))
        table.row(code.name, frames, *counts, *means, flush=True)


def _try(
    program: Program,
    code: Code,
    options: Options,
    build: Build,
    numbers: range,
    arguments: Namespace,
) -> _Totals:
    # Loaded late, so that bad input is refused without waiting for numba.
    from udec import iss  # noqa: PLC0415
    from udec.decoders import fixed  # noqa: PLC0415
    from udec.vectors import ports  # noqa: PLC0415

    drawn = [trials.random_frame(code, options, number, arguments) for number in numbers]
    frames = [ports.Frame(code, llrs, options) for _, llrs in drawn]
    runs: list[Run]
    if arguments.backend == "iss":
        runs, cycles, resident_cycles = [iss.run_frame(program, *f, build) for f in frames], [], []
    else:
        runs, cycles = rtl_backend().verify_program(program, frames, build, numbers.start + 1)
        replies = rtl_backend().run_program(None, frames, build)
        resident_cycles = [reply.status.cycles for reply in replies]

    same = errors = resident_errors = 0
    for (bits, _), frame, run in zip(drawn, frames, runs, strict=True):
        resident = fixed.trace_frame(*frame, build)
        ours, theirs = (
            (ports.decision_packet(each, soft=options.soft), ports.status_packet(each, 0))
            for each in (run, resident)
        )
        same += ours == theirs
        errors += bool((run.bits != bits).any())
        resident_errors += bool((resident.bits != bits).any())
    return _Totals(same, errors, resident_errors, sum(cycles), sum(resident_cycles))
