"""`udec verify`: checks a program on random frames, and sets it beside the resident one."""

from argparse import Namespace
from collections import Counter

from udec.cli import flags, trials
from udec.cli.output import Progress, Table
from udec.decoder import Decoder, rtl_backend
from udec.host import Program, load_program

_FRAMES_AT_ONCE = 8  # their traces are held in memory
_COUNTS = ("same", "errors", "resident_errors")
_MEANS = ("cycles", "resident_cycles")


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(
        verify, "check a program on the simulator and the RTL, beside the resident"
    )
    flags.add_code(command, several=True)
    trials.add_program(command, required=True)
    flags.add_choice(
        command,
        "--backend",
        ["rtl", "iss"],
        "the RTL checked by the instruction-set simulator (default), or that alone",
    )
    flags.add_json(command)
    flags.add_number(command, "--frames", "random frames of each code", least=1, default=8)
    trials.add_noise(command)


def verify(arguments: Namespace) -> None:
    """Print, for each code, how the program and the resident one did on the same frames."""
    program, frames = load_program(*arguments.program), arguments.frames
    codes, options, build = trials.chosen_codes(arguments.codes, arguments)
    widths = {"code": 25, **{name: len(name) for name in ("frames", *_COUNTS, *_MEANS)}}
    table = Table(widths, as_json=arguments.json)
    for code in codes:
        totals, decoder = Counter[str](), Decoder(code, options, build)
        with Progress() as progress:
            for first in range(0, frames, _FRAMES_AT_ONCE):
                numbers = range(first, min(first + _FRAMES_AT_ONCE, frames))
                totals += _try(program, decoder, numbers, arguments)
                progress.show(f"{code.name}: {numbers.stop} of {frames} frames")
        means = (totals[name] / frames or None for name in _MEANS)
        table.row(code.name, frames, *(totals[name] for name in _COUNTS), *means, flush=True)


def _try(program: Program, decoder: Decoder, numbers: range, arguments: Namespace) -> Counter[str]:
    # Loaded late, so that bad input is refused without waiting for numba.
    from udec import iss  # noqa: PLC0415
    from udec.decoders import fixed  # noqa: PLC0415
    from udec.vectors import ports  # noqa: PLC0415

    code, options, build, totals = decoder.code, decoder.options, decoder.build, Counter[str]()
    assert build
    drawn = [trials.random_frame(code, options, number, arguments) for number in numbers]
    frames = [ports.Frame(code, llrs, options) for _, llrs in drawn]
    if arguments.backend == "iss":
        runs = [iss.run_frame(program, *frame, build) for frame in frames]
    else:
        runs, cycles = rtl_backend().verify_program(program, frames, build, numbers.start + 1)
        replies = rtl_backend().run_program(None, frames, build)
        totals.update(cycles=sum(cycles), resident_cycles=sum(r.status.cycles for r in replies))
    for (bits, _), frame, run in zip(drawn, frames, runs, strict=True):
        resident = fixed.trace_frame(*frame, build)
        ours, theirs = (
            (ports.decision_packet(each, soft=options.soft), ports.expected_status(each))
            for each in (run, resident)
        )
        totals["same"] += ours == theirs
        totals["errors"] += bool((run.bits != bits).any())
        totals["resident_errors"] += bool((resident.bits != bits).any())
    return totals
