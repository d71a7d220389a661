"""`udec asm`, `disasm`, `verify` and `trace`: programs of one's own."""

from argparse import Namespace
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from udec.cli import flags, trials
from udec.cli.output import Progress, Table, put
from udec.decoder import Decoder, rtl_backend
from udec.errors import UdecError, checked_integer
from udec.host import Error, Program, as_program_file, as_source, load_program, resident_program
from udec.host.assembler import mnemonic
from udec.host.program_file import writes_as_c, writes_as_hex

_FRAMES_AT_ONCE = 8  # their traces are held in memory
_COUNTS = ("same", "errors", "resident_errors")
_MEANS = ("cycles", "resident_cycles")

_CYCLE_LIMIT = 1_000_000  # the core's own would let a program that hangs fill gigabytes
_MOST_CYCLES = (1 << 32) - 1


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

    command = add_command(
        trace, "list a frame's instructions: cycle, asip, address, instruction, source"
    )
    flags.add_code(command)
    trials.add_program(command)
    flags.add_choice(
        command,
        "--backend",
        ["rtl", "iss"],
        "the RTL (default), or the instruction-set simulator, which has no cycles",
    )
    flags.add_number(command, "--asip", "list this ASIP alone")
    flags.add_number(command, "--frame", "which of the frames of `udec verify`", least=1, default=1)
    flags.add_number(
        command, "--cycle-limit", "end a frame that has not halted by then", default=_CYCLE_LIMIT
    )
    flags.add_json(command)
    trials.add_noise(command)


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
                totals += _verified(program, decoder, numbers, arguments)
                progress.show(f"{code.name}: {numbers.stop} of {frames} frames")
        means = (totals[name] / frames or None for name in _MEANS)
        table.row(code.name, frames, *(totals[name] for name in _COUNTS), *means, flush=True)


def _verified(
    program: Program, decoder: Decoder, numbers: range, arguments: Namespace
) -> Counter[str]:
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


def trace(arguments: Namespace) -> None:
    """Print the instructions up to the frame's end, and then fail if that was a fault."""
    loaded = trials.chosen_program(arguments)
    program = loaded or resident_program()
    (code,), options, build = trials.chosen_codes([arguments.code], arguments)
    limit = checked_integer("--cycle-limit", arguments.cycle_limit, 1, _MOST_CYCLES)
    if arguments.asip is not None:
        checked_integer("--asip", arguments.asip, 0, build.asips - 1)
    # Loaded late, so that bad input is refused without waiting for numba.
    from udec import iss, vectors  # noqa: PLC0415

    llrs = trials.random_frame(code, options, arguments.frame - 1, arguments)[1]
    frame = vectors.Frame(code, llrs, options)
    if arguments.backend == "iss":
        issues: list[tuple[int, int]] = []
        try:
            iss.run_frame(program, *frame, build, issues=issues, cycle_limit=limit)
        finally:
            _print_issues(((None, *issue) for issue in issues), program, arguments)
        return

    (reply,) = rtl_backend().run_program(loaded, [frame], build, cycle_limit=limit)
    seen = reply.issues
    seen["cycle"] -= seen["cycle"][:1].sum()
    _print_issues((issue.item() for issue in seen), program, arguments)
    if (error := reply.status.error) is not Error.NONE:
        # The simulator raises with the reason, if the program is at fault.
        iss.run_frame(program, *frame, build, cycle_limit=max(limit, _CYCLE_LIMIT))
        hint = "; try a higher --cycle-limit" if error is Error.TIMEOUT else ""
        raise UdecError(f"the RTL ended the frame with the error {error.name}{hint}")


def _print_issues(
    issues: Iterable[tuple[int | None, int, int]], program: Program, arguments: Namespace
) -> None:
    widths = {"cycle": 7, "asip": 4, "address": 7, "instruction": 22, "source": 0}
    table = Table(widths, as_json=arguments.json)
    texts = dict(enumerate(map(mnemonic, program.words)))
    for cycle, asip, at in issues:
        if arguments.asip in (None, asip):
            table.row(cycle, asip, at, texts.get(at, "past the end"), program.source(at))
