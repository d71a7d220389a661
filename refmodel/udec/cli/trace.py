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
    command.add_argument("code", metavar="CODE", help=flags.CODE_HELP)
    trials.add_program(command)
    command.add_argument(
        "--backend",
        choices=["rtl", "iss"],
        default="rtl",
        help="the RTL (default), or the instruction-set simulator, which has no cycles",
    )
    command.add_argument("--asip", type=int, metavar="N", help="list this ASIP alone")
    command.add_argument(
        "--frame",
        type=flags.at_least(1),
        default=1,
        metavar="N",
        help="which of the frames of `udec verify` (default: 1)",
    )
    command.add_argument(
        "--cycle-limit",
        type=int,
        default=_CYCLE_LIMIT,
        metavar="N",
        help=f"end a frame that has not halted by then (default: {_CYCLE_LIMIT})",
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
    from udec import iss  # noqa: PLC0415
    from udec.vectors import ports  # noqa: PLC0415

    llrs = trials.random_frame(code, options, arguments.frame - 1, arguments)[1]
    frame = ports.Frame(code, llrs, options)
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
    table, texts = (
        Table(widths, as_json=arguments.json),
        dict(enumerate(map(mnemonic, program.words))),
    )
    for cycle, asip, address in issues:
        if arguments.asip in (None, asip):
            table.row(
                cycle, asip, address, texts.get(address, "past the end"), program.source(address)
            )
