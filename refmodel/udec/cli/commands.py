"""What each command does, from its parsed arguments."""

from argparse import Namespace
from collections.abc import Sequence
from dataclasses import fields, replace

from udec.builds import Build, load_build, shipped_builds
from udec.channel import PORT_STEPS_PER_UNIT
from udec.cli import backends
from udec.cli.frame_files import read_bits, read_llrs
from udec.cli.output import Progress, Table, Value, bit_string, warn
from udec.codes import Code, LdpcCode, all_codes, get_code
from udec.decoders import Algorithm, algorithms_for, checked_algorithm
from udec.error_rate import Decoder, count_errors
from udec.errors import UdecError
from udec.options import TURBO_ONLY, Options, StopRule, holds, resolve, stop_rule

_OPTIONS_OF_FLOAT = {
    Algorithm.MAX_LOG: {"scale"},
    Algorithm.LOG_MAP: set(),
    Algorithm.MIN_SUM: {"scale", "rounding", "input_shift"},
    Algorithm.SUM_PRODUCT: set(),
}


def codes(arguments: Namespace) -> None:
    """List every code, with the builds that hold it under the default options."""
    builds = _candidate_builds(arguments)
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
    stop = stop_rule(code, _options(arguments))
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


def cycles(arguments: Namespace) -> None:
    """Print what a frame of each code takes on the RTL."""
    rotation = [get_code(name, arguments.rate) for name in arguments.codes]
    options = _options(arguments)
    if options.stop is StopRule.AUTO:
        options = replace(options, stop=StopRule.NONE)
    build = _build(rotation, options, arguments)
    _warn_of_flags_that_ldpc_ignores(rotation, arguments)
    measured = backends.measure_cycles(rotation, options, build)
    columns = ("cycles_per_frame", "bits_per_cycle", "switch_cycles")
    widths = {"code": 25, **{name: len(name) for name in columns}, "config_bits": 0}
    table = Table(widths, as_json=arguments.json)
    for code, timing in zip(rotation, measured, strict=True):
        period = float(timing.cycles_per_frame)
        table.row(
            code.name, period, code.k / period, int(timing.switch_cycles), int(timing.config_bits)
        )


def _given_options(arguments: Namespace) -> list[str]:
    return [field.name for field in fields(Options) if getattr(arguments, field.name) is not None]


def _options(arguments: Namespace) -> Options:
    return Options(**{name: getattr(arguments, name) for name in _given_options(arguments)})


def _decoder(code: Code, arguments: Namespace) -> Decoder:
    options = _options(arguments)
    algorithm = checked_algorithm(code, arguments.algorithm)
    if arguments.backend == "float":
        _warn_of_flags_that_float_ignores(arguments, algorithm)
        return backends.floating_point(code, options, algorithm)
    if algorithm is not (hardware := algorithms_for(code)[0]):
        raise UdecError(
            f"the hardware is {hardware}; --algorithm {algorithm} needs --backend float"
        )
    build = _build([code], options, arguments)
    _warn_of_flags_that_ldpc_ignores([code], arguments)
    backend = backends.checked_rtl if arguments.backend == "rtl" else backends.model
    return backend(code, options, build)


def _warn_of_flags_that_float_ignores(arguments: Namespace, algorithm: Algorithm) -> None:
    heeded = {"iterations", "stop", "soft"} | _OPTIONS_OF_FLOAT[algorithm]
    ignored = set(_given_options(arguments)) - heeded
    if arguments.schedule == "serial":
        ignored.discard("schedule")
    if arguments.build is not None:
        ignored.add("build")
    _warn_of_ignored(f"floating-point {algorithm}", ignored)


def _warn_of_flags_that_ldpc_ignores(rotation: Sequence[Code], arguments: Namespace) -> None:
    if all(isinstance(code, LdpcCode) for code in rotation):
        _warn_of_ignored("LDPC decoding", set(_given_options(arguments)) & set(TURBO_ONLY))


def _warn_of_ignored(decoder: str, ignored: set[str]) -> None:
    if ignored:
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in sorted(ignored))
        warn(f"{decoder} ignores {flags}")


def _candidate_builds(arguments: Namespace) -> Sequence[Build]:
    return shipped_builds() if arguments.build is None else [load_build(arguments.build)]


def _build(rotation: Sequence[Code], options: Options, arguments: Namespace) -> Build:
    """Return the first build that holds the codes, or raise with the reason why none does."""
    builds = _candidate_builds(arguments)
    holders = (build for build in builds if all(holds(code, options, build) for code in rotation))
    # Of an LDPC code that fits nowhere, the limit worth knowing is that of the roomiest build.
    has_ldpc = any(isinstance(code, LdpcCode) for code in rotation)
    nearest = max(builds, key=lambda build: build.max_lifting) if has_ldpc else builds[0]
    build = next(holders, nearest)
    for code in rotation:
        resolve(code, options, build)
    return build
