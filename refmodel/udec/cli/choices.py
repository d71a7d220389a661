"""The options, the build and the decoder that a command's arguments choose."""

from argparse import Namespace
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from typing import Any

from udec.builds import Build, load_build
from udec.cli.flags import flag_of
from udec.cli.output import warn
from udec.codes import Code, TurboCode, get_code
from udec.decoder import Decoder
from udec.errors import UdecError
from udec.options import OPTIONS, Options, first_build, resolve


def given_options(arguments: Namespace) -> dict[str, Any]:
    """Return the decoding options that the user gave."""
    return {name: value for name in OPTIONS if (value := getattr(arguments, name)) is not None}


def rated_codes(names: Sequence[str], arguments: Namespace) -> tuple[list[Code], Options]:
    """Return the codes at `--rate`, for a command that sees no LLRs, and the options.

    A turbo code with no rates of its own takes any: the rate to which the host matches it.
    """
    codes, options = [get_code(name) for name in names], Options(**given_options(arguments))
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


def chosen_build(
    rotation: Sequence[Code],
    options: Options,
    arguments: Namespace,
    otherwise: Callable[[Sequence[Code], Options], Build] = first_build,
) -> Build:
    """Return the user's build or else one that holds the codes, or raise with its limit."""
    named = arguments.build
    build = otherwise(rotation, options) if named is None else load_build(named)
    for code in rotation:
        resolve(code, options, build)
    return build


def chosen_decoder(code: Code, arguments: Namespace, **instead: Any) -> Decoder:
    """Return the decoder that the arguments choose, but for any keywords of `Decoder`."""
    chosen = {name: getattr(arguments, name) for name in ("backend", "algorithm")} | instead
    build = None if chosen["backend"] == "float" else arguments.build
    return Decoder(code, Options(**given_options(arguments)), build, **chosen)


def warn_of_idle_flags(rotation: Sequence[Code], arguments: Namespace) -> None:
    """Warn of the options that the hardware heeds for none of these codes."""
    kinds = dict.fromkeys(code.kind for code in rotation)
    ignored = {name for name in given_options(arguments) if not kinds.keys() & OPTIONS[name].kinds}
    _warn_of_ignored(f"{' and '.join(kinds)} decoding", ignored)


def warn_of_flags(decoders: Sequence[Decoder], arguments: Namespace) -> None:
    """Warn of the options that the hardware ignores, or a floating-point algorithm."""
    if codes := [each.code for each in decoders if each.build]:
        warn_of_idle_flags(codes, arguments)
    for algorithm, decoder in {each.algorithm: each for each in decoders if not each.build}.items():
        ignored = {name for name in given_options(arguments) if not decoder.heeds(name)}
        if arguments.schedule == "serial":
            ignored.discard("schedule")
        if arguments.build is not None:
            ignored.add("build")
        _warn_of_ignored(f"floating-point {algorithm}", ignored)


def _warn_of_ignored(decoder: str, ignored: set[str]) -> None:
    if ignored:
        warn(f"{decoder} ignores {', '.join(map(flag_of, sorted(ignored)))}")
