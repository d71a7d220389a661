"""The decoder that a command's arguments choose."""

from argparse import Namespace

from udec.cli import backends
from udec.cli.choices import (
    chosen_build,
    chosen_options,
    given_options,
    warn_of_idle_flags,
    warn_of_ignored,
)
from udec.codes import Code
from udec.decoders import Algorithm, algorithms_for, checked_algorithm
from udec.error_rate import Decoder
from udec.errors import UdecError

_OPTIONS_OF_FLOAT = {
    Algorithm.MAX_LOG: {"scale"},
    Algorithm.LOG_MAP: set(),
    Algorithm.MIN_SUM: {"scale", "rounding", "input_shift"},
    Algorithm.SUM_PRODUCT: set(),
    Algorithm.VITERBI: set(),
}


def chosen_decoder(code: Code, arguments: Namespace) -> Decoder:
    """Return the back end with its options, and warn of those that it ignores."""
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
