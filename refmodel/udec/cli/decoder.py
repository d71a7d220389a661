"""The decoder that a command's arguments choose."""

from argparse import Namespace

from udec.cli.backends import CheckedRtl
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
from udec.fit import Judge
from udec.sweeps.curve import OPTIONS_OF_FLOAT, Curve, FixedPoint, FloatingPoint


def chosen_decoder(code: Code, arguments: Namespace) -> Decoder:
    """Return the back end with its options, and warn of those that it ignores."""
    curve = chosen_curve(code, arguments.backend, arguments.algorithm, arguments)
    warn_of_flags([curve], arguments)
    return curve.decoder()


def chosen_judge(code: Code, arguments: Namespace) -> Judge:
    """Return a judge of the decisions. It spares the simulator, and checks parity unasked."""
    plain = Namespace(**vars(arguments) | {"stop": None})
    backend = "model" if arguments.backend == "rtl" else arguments.backend
    decoder = chosen_curve(code, backend, arguments.algorithm, plain).decoder()
    return Judge(code, lambda llrs: decoder(code.depuncture(llrs)), arguments.start)


def chosen_curve(code: Code, backend: str, algorithm: str | None, arguments: Namespace) -> Curve:
    """Return the code with this back end and algorithm, and with the arguments' options."""
    options = chosen_options(arguments)
    algorithm = checked_algorithm(code, algorithm)
    if backend == "float":
        return FloatingPoint(code, options, algorithm)
    if algorithm is not (hardware := algorithms_for(code)[0]):
        raise UdecError(
            f"the hardware is {hardware}; --algorithm {algorithm} needs --backend float"
        )
    build = chosen_build([code], options, arguments)
    return (CheckedRtl if backend == "rtl" else FixedPoint)(code, options, build)


def warn_of_flags(curves: list[Curve], arguments: Namespace) -> None:
    """Warn of the options that the hardware ignores, or a floating-point algorithm."""
    if codes := [curve.code for curve in curves if isinstance(curve, FixedPoint)]:
        warn_of_idle_flags(codes, arguments)
    floating = (curve for curve in curves if isinstance(curve, FloatingPoint))
    for algorithm in dict.fromkeys(checked_algorithm(c.code, c.algorithm) for c in floating):
        _warn_of_flags_that_float_ignores(arguments, algorithm)


def _warn_of_flags_that_float_ignores(arguments: Namespace, algorithm: Algorithm) -> None:
    heeded = {"iterations", "stop", "soft", "bit_level"} | OPTIONS_OF_FLOAT[algorithm]
    ignored = set(given_options(arguments)) - heeded
    if arguments.schedule == "serial":
        ignored.discard("schedule")
    if arguments.build is not None:
        ignored.add("build")
    warn_of_ignored(f"floating-point {algorithm}", ignored)
