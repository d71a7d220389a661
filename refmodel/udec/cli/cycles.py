"""`udec cycles` and `udec reconfig`: the cycles of frames, and of a change of code."""

import json
from argparse import Namespace
from dataclasses import replace

from udec.builds import Build
from udec.cli import flags, trials
from udec.cli.choices import chosen_build, rated_codes, warn_of_idle_flags
from udec.cli.output import Table, Value
from udec.codes import Code
from udec.decoder import rtl_backend
from udec.errors import UdecError
from udec.host import Frames, plan_change
from udec.host.reconfiguration import EARLIER_FRAMES, MAY_DROP
from udec.options import Options, StopRule, first_build, usual_build

_PHASE_COLUMNS = ("phi1", "phi2", "phi3", "phi4", "phi5", "idle")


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

    command = add_command(reconfig, "predict a change of code: words, phases, cycles lost")
    command.add_argument("old", metavar="FROM", help=flags.CODE_HELP)
    command.add_argument("new", metavar="TO", help="the code that follows it")
    earlier = "frames before FROM's last in which rows may load"
    flags.add_number(command, "--earlier-frames", earlier, default=EARLIER_FRAMES)
    dropped = "iterations that FROM's last frame may give up"
    flags.add_number(command, "--may-drop", dropped, default=MAY_DROP)
    flags.add_number(command, "--to-iterations", "TO's iterations, if not as for FROM")
    flags.add_choice(
        command,
        "--backend",
        ["model", "rtl"],
        "only predict (default), or run the plan on the RTL too: measured_cycles_lost",
    )
    flags.add_rate(command)
    flags.add_json(command)
    flags.add_decoding(command)


def timed_frames(arguments: Namespace) -> tuple[list[Code], Options, Build]:
    """Return what `cycles` measures: the codes in rotation, with no early stop unless asked."""
    rotation, options = rated_codes(arguments.codes, arguments)
    if options.stop is StopRule.AUTO:
        options = replace(options, stop=StopRule.NONE)
    # A program for the ring would not run on the engine.
    otherwise = first_build if getattr(arguments, "program", None) else usual_build
    return rotation, options, chosen_build(rotation, options, arguments, otherwise)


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


def reconfig(arguments: Namespace) -> None:
    """Print the plan and its cost: a fact a line, or one JSON object."""
    codes, options = rated_codes([arguments.old, arguments.new], arguments)
    if options.stop not in (StopRule.AUTO, StopRule.NONE):
        raise UdecError("reconfig times frames that have no stop rule; leave out --stop")
    options = new_options = replace(options, stop=StopRule.NONE)
    if arguments.to_iterations is not None:
        new_options = replace(options, iterations=arguments.to_iterations)
    build = chosen_build(codes, options, arguments)
    old, new = Frames(codes[0], options), Frames(codes[1], new_options)
    change = plan_change(old, new, build, arguments.earlier_frames, arguments.may_drop)
    warn_of_idle_flags(codes, arguments)

    facts: dict[str, Value] = {
        "from": old.code.name,
        "to": new.code.name,
        "build": build.name,
        "words": change.words,
        "rows": sum(change.rows),
        **{f"rows_{name}": rows for name, rows in zip(_PHASE_COLUMNS, change.rows, strict=True)},
        "phases": change.phases,
        "dropped_iterations": change.dropped,
        "lost_to_table": change.lost_to_table,
        "lost_anyway": change.lost_anyway,
        "cycles_lost": change.cycles_lost,
        "pauses": change.pauses,
    }
    if arguments.backend == "rtl":
        facts["measured_cycles_lost"] = rtl_backend().measure_change(change)
    if arguments.json:
        print(json.dumps(facts))
        return
    table = Table({"fact": max(map(len, facts)), "value": 0}, as_json=False)
    for name, value in facts.items():
        table.row(name, value)
