"""A frame's decoding options, and whether a build can decode a code with them."""

from typing import overload

from udec.builds import Build, shipped_builds
from udec.codes import Code, ConvolutionalCode, LdpcCode, ParityCheckCode, SparseCode, TurboCode
from udec.errors import UdecError
from udec.options.ldpc import LdpcSettings, floating_settings, ldpc_settings, ring_limit
from udec.options.request import (
    RANGES,
    TURBO_ONLY,
    VITERBI_ONLY,
    Options,
    Schedule,
    Start,
    StopRule,
    stop_rule,
)
from udec.options.turbo import (
    SHORTEST_DEFAULT_SUB_BLOCK,
    TURBO_DEFAULTS,
    Settings,
    turbo_limit,
    turbo_numbers,
    turbo_settings,
)
from udec.options.viterbi import (
    ViterbiSettings,
    check_viterbi_options,
    check_wrapping,
    start_state,
    viterbi_limit,
    viterbi_settings,
)
from udec.partition import why_matrix_does_not_fit

__all__ = [
    "RANGES",
    "SHORTEST_DEFAULT_SUB_BLOCK",
    "TURBO_DEFAULTS",
    "TURBO_ONLY",
    "VITERBI_ONLY",
    "AnySettings",
    "LdpcSettings",
    "Options",
    "Schedule",
    "Settings",
    "Start",
    "StopRule",
    "ViterbiSettings",
    "as_configured",
    "check_viterbi_options",
    "floating_settings",
    "holds",
    "resolve",
    "start_state",
    "stop_rule",
    "turbo_numbers",
]

AnySettings = Settings | LdpcSettings | ViterbiSettings


@overload
def resolve(code: TurboCode, options: Options, build: Build) -> Settings: ...
@overload
def resolve(code: LdpcCode | SparseCode, options: Options, build: Build) -> LdpcSettings: ...
@overload
def resolve(code: ConvolutionalCode, options: Options, build: Build) -> ViterbiSettings: ...
def resolve(code: Code, options: Options, build: Build) -> AnySettings:
    """Fill in the defaults, or raise `UdecError` if the build cannot decode this frame."""
    if isinstance(code, ParityCheckCode):
        settings: AnySettings = ldpc_settings(code, options, build)
    elif isinstance(code, ConvolutionalCode):
        check_viterbi_options(code, options)
        check_wrapping(code)
        settings = viterbi_settings(code, options, build)
    else:
        settings = turbo_settings(code, options, build)
    if reason := _why_it_does_not_fit(code, options, build):
        holder = next((other for other in shipped_builds() if holds(code, options, other)), None)
        hint = f" (build {holder.name} holds it)" if holder else ""
        raise UdecError(f"build {build.name} cannot decode {code.name}: {reason}{hint}")
    return settings


def holds(code: Code, options: Options, build: Build) -> bool:
    """Return whether the build has the mode and the memory for this frame."""
    return _why_it_does_not_fit(code, options, build) is None


def as_configured(code: Code, options: Options, build: Build) -> Code:
    """Return the code as the core takes it: from a table if that is forced, or the only way."""
    if options.force_table:
        return code.with_table()
    may_expand = isinstance(code, LdpcCode) and "any-matrix-ldpc" in build.modes
    return code.with_table() if may_expand and "qc-ldpc" not in build.modes else code


def _why_it_does_not_fit(code: Code, options: Options, build: Build) -> str | None:
    code = as_configured(code, options, build)
    if code.mode not in build.modes:
        return f"it leaves out the mode {code.mode}; add that to the build's modes"
    if isinstance(code, SparseCode):
        return why_matrix_does_not_fit(code, build)
    if isinstance(code, LdpcCode):
        return ring_limit(code, build)
    if isinstance(code, ConvolutionalCode):
        return viterbi_limit(code, options, build)
    return turbo_limit(code, options, build)
