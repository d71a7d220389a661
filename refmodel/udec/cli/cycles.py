"""`udec cycles`: times frames on the RTL."""

from argparse import Namespace
from dataclasses import replace

from udec.builds import Build
from udec.cli import flags, trials
from udec.cli.choices import chosen_build, rated_codes, warn_of_idle_flags
from udec.cli.output import Table
from udec.codes import Code
from udec.decoder import rtl_backend
from udec.options import Options, StopRule


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
    command = add_command(
        cycles,
        "time the RTL: code, cycles_per_frame, bits_per_cycle, switch_cycles, config_bits",
    )
    flags.add_code(command, "codes to decode in rotation", several=True)
    command.add_argument("--backend", choices=["rtl"], help="only the RTL has cycles")
    trials.add_program(command)
    flags.add_rate(command)
    flags.add_json(command)
    flags.add_decoding(command)


def timed_frames(arguments: Namespace) -> tuple[list[Code], Options, Build]:
    """Return what `cycles` measures: the codes in rotation, with no early stop unless asked."""
    rotation, options = rated_codes(arguments.codes, arguments)
    if options.stop is StopRule.AUTO:
        options = replace(options, stop=StopRule.NONE)
    return rotation, options, chosen_build(rotation, options, arguments)


def cycles(arguments: Namespace) -> None:
    """Print what a frame of each code takes on the RTL."""
    rotation, options, build = timed_frames(arguments)
    warn_of_idle_flags(rotation, arguments)
    if program := trials.chosen_program(arguments):
        from udec import iss  # noqa: PLC0415 (only a program waits for numba)

        # It names a fault's line at once, where the RTL might take long to time out.
        for code in rotation:
            iss.run_frame(program, code, [0] * code.mother_n, options, build)
    measured = rtl_backend().measure_cycles(rotation, options, build, program=program)
    columns = ("cycles_per_frame", "bits_per_cycle", "switch_cycles")
    widths = {"code": 25, **{name: len(name) for name in columns}, "config_bits": 0}
    table = Table(widths, as_json=arguments.json)
    for code, timing in zip(rotation, measured, strict=True):
        period = float(timing.cycles_per_frame)
        table.row(
            code.name, period, code.k / period, int(timing.switch_cycles), int(timing.config_bits)
        )
