"""`udec trace`: every instruction that the ASIPs run on one frame."""

from argparse import Namespace
from collections.abc import Iterable

from udec.cli import flags, trials
from udec.cli.output import Table
from udec.decoder import rtl_backend
from udec.errors import UdecError, checked_integer
from udec.host import Error, Program, resident_program
from udec.host.assembler import mnemonic

_CYCLE_LIMIT = 1_000_000  # the core's own would let a program that hangs fill gigabytes
_MOST_CYCLES = (1 << 32) - 1


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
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
            _print(((None, *issue) for issue in issues), program, arguments)
        return

    (reply,) = rtl_backend().run_program(loaded, [frame], build, cycle_limit=limit)
    seen = reply.issues
    seen["cycle"] -= seen["cycle"][:1].sum()
    _print((issue.item() for issue in seen), program, arguments)
    if (error := reply.status.error) is not Error.NONE:
        # The simulator raises with the reason, if the program is at fault.
        iss.run_frame(program, *frame, build, cycle_limit=max(limit, _CYCLE_LIMIT))
        hint = "; try a higher --cycle-limit" if error is Error.TIMEOUT else ""
        raise UdecError(f"the RTL ended the frame with the error {error.name}{hint}")


def _print(
    issues: Iterable[tuple[int | None, int, int]], program: Program, arguments: Namespace
) -> None:
    widths = {"cycle": 7, "asip": 4, "address": 7, "instruction": 22, "source": 0}
    table = Table(widths, as_json=arguments.json)
    texts = dict(enumerate(map(mnemonic, program.words)))
    for cycle, asip, at in issues:
        if arguments.asip in (None, asip):
            table.row(cycle, asip, at, texts.get(at, "past the end"), program.source(at))
