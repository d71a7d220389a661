"""The options and the build that a command's arguments choose."""

from argparse import Namespace
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import fields, replace
from fractions import Fraction

from udec.builds import Build, load_build, shipped_builds
from udec.cli.output import warn
from udec.codes import Code, ConvolutionalCode, LdpcCode, ParityCheckCode, TurboCode, get_code
from udec.errors import UdecError
from udec.options import TURBO_ONLY, VITERBI_ONLY, Options, holds, resolve

_IGNORED = {
    "turbo": {*VITERBI_ONLY, "start"},
    "LDPC": {*TURBO_ONLY, *VITERBI_ONLY, "start"},
    "Viterbi": {*TURBO_ONLY, "scale", "rounding", "input_limit"},
}


def given_options(arguments: Namespace) -> list[str]:
    """Name the decoding options that the user gave."""
    return [field.name for field in fields(Options) if getattr(arguments, field.name) is not None]


def chosen_options(arguments: Namespace) -> Options:
    """Return the decoding options, with None for those not given."""
    return Options(**{name: getattr(arguments, name) for name in given_options(arguments)})


def rated_codes(names: Sequence[str], arguments: Namespace) -> tuple[list[Code], Options]:
    """Return the codes at `--rate`, for a command that sees no LLRs, and the options.

    A turbo code with no rates of its own takes any: the rate to which the host matches it.
    """
    codes, options = [get_code(name) for name in names], chosen_options(arguments)
    if arguments.rate is None:
        return codes, options
    matched = [isinstance(code, TurboCode) and not code.puncturing for code in codes]
    codes = [c if m else c.at_rate(arguments.rate) for c, m in zip(codes, matched, strict=True)]
    return codes, replace(options, code_rate=_ratio(arguments.rate)) if any(matched) else options


def _ratio(text: str) -> Fraction:
    with suppress(ValueError, ZeroDivisionError):
        if "e" not in text.lower() and 0 < (rate := Fraction(text)) <= 1:
            return rate
    raise UdecError(f"expected a rate above 0 and at most 1, such as 0.75 or 5/6, not {text!r}")


def candidate_builds(arguments: Namespace) -> Sequence[Build]:
    """Return the build that the user named, or else the shipped ones."""
    return shipped_builds() if arguments.build is None else [load_build(arguments.build)]


def chosen_build(rotation: Sequence[Code], options: Options, arguments: Namespace) -> Build:
    """Return the first build that holds the codes, or raise with the reason why none does."""
    builds = candidate_builds(arguments)
    holders = (build for build in builds if all(holds(code, options, build) for code in rotation))
    build = next(holders, None) or max(builds, key=lambda b: _nearness(rotation, options, b))
    for code in rotation:
        resolve(code, options, build)
    return build


def _nearness(rotation: Sequence[Code], options: Options, build: Build) -> tuple[int, ...]:
    """Of codes that fit nowhere, the limit worth knowing is the roomiest build's with their modes.

    Any build with its mode has room for a turbo code that needs no table, so there the first wins.
    """
    codes = [code.with_table() if options.force_table else code for code in rotation]
    return (
        sum(code.mode in build.modes for code in codes),
        build.max_lifting * any(isinstance(code, LdpcCode) for code in codes),
        build.table_rows * any(code.table for code in codes),
        build.survivor_rows * any(isinstance(code, ConvolutionalCode) for code in codes),
    )


def warn_of_idle_flags(rotation: Sequence[Code], arguments: Namespace) -> None:
    """Warn of the options that none of the codes' decoders heeds."""
    kinds = list(dict.fromkeys(map(_kind, rotation)))
    ignored = set(given_options(arguments)).intersection(*(_IGNORED[kind] for kind in kinds))
    warn_of_ignored(f"{' and '.join(kinds)} decoding", ignored)


def _kind(code: Code) -> str:
    if isinstance(code, ConvolutionalCode):
        return "Viterbi"
    return "LDPC" if isinstance(code, ParityCheckCode) else "turbo"


def warn_of_ignored(decoder: str, ignored: set[str]) -> None:
    """Say which options have no effect, if any."""
    if ignored:
        flags = ", ".join(f"--{name.replace('_', '-')}" for name in sorted(ignored))
        warn(f"{decoder} ignores {flags}")
