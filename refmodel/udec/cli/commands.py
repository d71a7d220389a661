"""What each command does, from its parsed arguments."""

from argparse import Namespace
from dataclasses import replace

from udec.builds import Build
from udec.channel import PORT_STEPS_PER_UNIT
from udec.cli import backends
from udec.cli.choices import (
    candidate_builds,
    chosen_build,
    chosen_options,
    given_options,
    warn_of_idle_flags,
    warn_of_ignored,
)
from udec.cli.frame_files import read_bits, read_llrs
from udec.cli.output import Progress, Table, Value, bit_string
from udec.codes import Code, all_codes, get_code
from udec.decoders import Algorithm, algorithms_for, checked_algorithm
from udec.error_rate import Decoder, count_errors
from udec.errors import UdecError
from udec.options import Options, StopRule, holds, stop_rule

_OPTIONS_OF_FLOAT = {
    Algorithm.MAX_LOG: {"scale"},
    Algorithm.LOG_MAP: set(),
    Algorithm.MIN_SUM: {"scale", "rounding", "input_shift"},
    Algorithm.SUM_PRODUCT: set(),
    Algorithm.VITERBI: set(),
}


def codes(arguments: Namespace) -> None:
    """List the codes, with the builds that hold it under the default options."""
    builds = candidate_builds(arguments)
    table = Table({"name": 25, "k": 5, "n": 5, "builds": 0}, as_json=arguments.json)
    for code in all_codes(variants=True):
        holders = [build.name for build in builds if holds(code, Options(), build)]
        table.row(code.name, code.k, code.n, holders)


def encode(arguments: Namespace) -> None:
    """Print the codeword of each line of information bits."""
    code = get_code(arguments.code, arguments.rate)
    for codeword in code.encode(read_bits(arguments.file, code, arguments.crc)):
        print(bit_string(codeword))


def decode(arguments: Namespace) -> None:
    """Print the decisions and the status of each line of LLRs."""
    code = get_code(arguments.code, arguments.rate)
    decoder = _decoder(code, arguments)
    llrs = code.depuncture(read_llrs(arguments.file, code))
    decoded = decoder(-llrs if arguments.negate else llrs)
    columns = ["bits", "iterations", "passed", "clipped", *(["llrs"] if arguments.soft else [])]
    table = Table(dict.fromkeys(columns, 0), as_json=arguments.json)
    for bits, iterations, clipped, checked, passed, soft in zip(*decoded, strict=True):
        verdict = bool(passed) if checked else None
        row: list[Value] = [bit_string(bits), int(iterations), verdict, int(clipped)]
        if arguments.soft:
            row.append((soft / PORT_STEPS_PER_UNIT).tolist())
        table.row(*row)


def ber(arguments: Namespace) -> None:
    """Print the error rates at each Eb/N0, as soon as they are known."""
    code = get_code(arguments.code, arguments.rate)
    decoder = _decoder(code, arguments)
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


def timed_frames(arguments: Namespace) -> tuple[list[Code], Options, Build]:
    """Return what `cycles` measures: the codes in rotation, with no early stop unless asked."""
    rotation = [get_code(name, arguments.rate) for name in arguments.codes]
    options = chosen_options(arguments)
    if options.stop is StopRule.AUTO:
        options = replace(options, stop=StopRule.NONE)
    return rotation, options, chosen_build(rotation, options, arguments)


def cycles(arguments: Namespace) -> None:
    """Print what a frame of each code takes on the RTL."""
    rotation, options, build = timed_frames(arguments)
    warn_of_idle_flags(rotation, arguments)
    measured = backends.measure_cycles(rotation, options, build)
    columns = ("cycles_per_frame", "bits_per_cycle", "switch_cycles")
    widths = {"code": 25, **{name: len(name) for name in columns}, "config_bits": 0}
    table = Table(widths, as_json=arguments.json)
    for code, timing in zip(rotation, measured, strict=True):
        period = float(timing.cycles_per_frame)
        table.row(
            code.name, period, code.k / period, int(timing.switch_cycles), int(timing.config_bits)
        )


def _decoder(code: Code, arguments: Namespace) -> Decoder:
    options = chosen_options(arguments)
    algorithm = checked_algorithm(code, arguments.algorithm)
    if arguments.backend == "float":
        _warn_of_flags_that_float_ignores(arguments, algorithm)
        return backends.floating_point(code, options, algorithm)
    if algorithm is not (hardware := algorithms_for(code)[0]):
        raise UdecError(
            f"the hardware is {hardware}; --algorithm {algorithm} needs --backend float"
        )
    build = chosen_build([code], options, arguments)
    warn_of_idle_flags([code], arguments)
    backend = backends.checked_rtl if arguments.backend == "rtl" else backends.model
    return backend(code, options, build)


def _warn_of_flags_that_float_ignores(arguments: Namespace, algorithm: Algorithm) -> None:
    heeded = {"iterations", "stop", "soft", "bit_level"} | _OPTIONS_OF_FLOAT[algorithm]
    ignored = set(given_options(arguments)) - heeded
    if arguments.schedule == "serial":
        ignored.discard("schedule")
    if arguments.build is not None:
        ignored.add("build")
    warn_of_ignored(f"floating-point {algorithm}", ignored)
