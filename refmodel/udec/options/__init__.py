"""A frame's decoding options, their defaults, and whether a build can decode a code with them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, Protocol, TypeVar, cast, overload

from udec.builds import Build, shipped_builds
from udec.codes import (
    Code,
    ConcatenatedCode,
    ConvolutionalCode,
    Kind,
    LdpcCode,
    ParityCheckCode,
    SparseCode,
    TurboCode,
    inner_code,
)
from udec.errors import UdecError
from udec.options import ldpc, turbo, viterbi
from udec.options.ldpc import LdpcSettings as LdpcSettings
from udec.options.request import OPTIONS as OPTIONS
from udec.options.request import RANGES as RANGES
from udec.options.request import CheckNode as CheckNode
from udec.options.request import Options as Options
from udec.options.request import Schedule as Schedule
from udec.options.request import Start as Start
from udec.options.request import StopRule as StopRule
from udec.options.request import stop_rule as stop_rule
from udec.options.turbo import TurboSettings as TurboSettings
from udec.options.viterbi import ViterbiSettings as ViterbiSettings
from udec.support.arrays import Reals, for_each

Settings = TurboSettings | LdpcSettings | ViterbiSettings
Rates = list[Fraction]
_Code = TypeVar("_Code", bound=Code)


class Rules(Protocol):
    """What the module of each kind of code has. `code` is one of that kind."""

    WORD_WIDTHS: tuple[str, ...]
    """The keys of a build that change its results."""

    def settings(self, code: Any, options: Options, build: Build, /) -> Settings: ...

    def floating_settings(self, code: Any, options: Options, /) -> dict[str, Any]: ...

    def limits(self, code: Any, options: Options, build: Build, /) -> Iterator[str]:
        """Name each limit of the build that the frame is over, the quickest to find first."""

    def code_rates(self, code: Any, llrs: Reals, options: Options, build: Build, /) -> Rates:
        """Return each frame's rate as its erasures show it, or [] if they cannot."""


RULES: dict[Kind, Rules] = {Kind.TURBO: turbo, Kind.LDPC: ldpc, Kind.CONVOLUTIONAL: viterbi}

_MADE_FOR = {"nr-ldpc": "nr", **dict.fromkeys(ldpc.SATELLITE_FAMILIES, "satellite")}
_OLDER_THAN_THEIR_BUILD = ("nr-ldpc", "dvb-s2-ldpc")

# The key that most often keeps a frame of a mode out of a build.
_ROOM = {"qc-ldpc": "max_lifting", "convolutional": "survivor_rows"}


@overload
def resolve(code: TurboCode, options: Options, build: Build) -> TurboSettings: ...
@overload
def resolve(
    code: LdpcCode | SparseCode | ConcatenatedCode, options: Options, build: Build
) -> LdpcSettings: ...
@overload
def resolve(code: ConvolutionalCode, options: Options, build: Build) -> ViterbiSettings: ...
def resolve(code: Code, options: Options, build: Build) -> Settings:
    """Fill in the defaults, or raise `UdecError` if the build cannot decode this frame."""
    refuse_an_outer_code(code)
    settings = RULES[code.kind].settings(code, options, build)
    if reasons := why_it_does_not_fit(code, options, build):
        holder = next((other for other in shipped_builds() if holds(code, options, other)), None)
        hint = f" (build {holder.name} holds it)" if holder else ""
        remedy = "`udec fit` writes a build for your codes"
        raise UdecError(f"build {build.name} cannot decode {code.name}: {reasons}{hint}. {remedy}")
    return settings


def refuse_an_outer_code(code: Code) -> None:
    """Raise for a code that only a `Decoder` takes whole."""
    if isinstance(code, ConcatenatedCode):
        raise UdecError(
            f"the core leaves the BCH code of {code.name} to its host; here, use {code.inner.name}"
        )


def holds(code: Code, options: Options, build: Build) -> bool:
    """Return whether the build has the mode and the memory for this frame."""
    return not any(_limits(code, options, build))


def why_it_does_not_fit(code: Code, options: Options, build: Build) -> str:
    """Name every limit of the build that the frame is over, or return "" if it fits."""
    return ". Also, ".join(_limits(code, options, build))


def usual_build(codes: Sequence[Code], options: Options) -> Build:
    """Return the build that was made for the codes, unless only another holds them."""
    names = {_MADE_FOR.get(inner_code(code).family) for code in codes}
    made = [build for build in shipped_builds() if names == {build.name}]
    if made and all(holds(code, options, made[0]) for code in codes):
        return made[0]
    other = _first_holder(codes, options)
    return made[0] if made and not all(holds(code, options, other) for code in codes) else other


def first_build(codes: Sequence[Code], options: Options) -> Build:
    """Return the build that words for hardware are for: the one that users have stored them for."""
    is_older = any(inner_code(code).family in _OLDER_THAN_THEIR_BUILD for code in codes)
    return (_first_holder if is_older else usual_build)(codes, options)


def _first_holder(codes: Sequence[Code], options: Options) -> Build:
    """Return the first shipped build that holds the codes, or else the one that comes nearest."""
    for build in shipped_builds():
        if all(holds(code, options, build) for code in codes):
            return build
    taken = [code.with_table() if options.force_table else code for code in codes]
    modes = [code.mode for code in taken]
    keys = [key for mode, key in _ROOM.items() if mode in modes]
    keys += ["table_rows"] * any(code.table for code in taken)

    def nearness(build: Build) -> list[int]:
        return [sum(mode in build.modes for mode in modes), *(getattr(build, key) for key in keys)]

    return max(shipped_builds(), key=nearness)


def options_by_erasures(code: Code, llrs: Reals, options: Options, build: Build) -> list[Options]:
    """Return each frame's options, with the `code_rate` that chooses its defaults.

    Rate matching leaves no trace but erasures. `llrs` are in mother order, (frames, mother_n).
    """
    rates = [] if options.code_rate else RULES[code.kind].code_rates(code, llrs, options, build)
    return for_each(lambda rate: replace(options, code_rate=rate), rates) or [options] * len(llrs)


def as_configured(code: Code, options: Options, build: Build) -> Code:
    """Return the code as the core takes it: from a table if that is forced, or the only way."""
    if isinstance(code, ParityCheckCode) and ldpc.is_for_the_engine(code, options, build):
        return cast("Code", ldpc.on_the_engine(code, options, build))
    expands = code.mode not in build.modes and code.with_table().mode in build.modes
    return code.with_table() if options.force_table or expands else code


def as_decoded(code: _Code, options: Options, build: Build) -> _Code:
    """Do as `as_configured` wherever that changes values, as few tables do."""
    differs = build.has_engine or (isinstance(code, LdpcCode) and code.most_diagonals > 1)
    return cast("_Code", as_configured(code, options, build)) if differs else code


def _limits(code: Code, options: Options, build: Build) -> Iterator[str]:
    code = as_configured(inner_code(code), options, build)
    if code.mode not in build.modes:
        yield f"it leaves out the mode {code.mode}; add that to the build's modes"
    yield from RULES[code.kind].limits(code, options, build)
