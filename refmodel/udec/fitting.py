"""Finds the smallest build that holds some codes: the fewest ASIPs, and then the least memory."""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from statistics import geometric_mean
from typing import Any

from udec.builds import BANKS, DEFAULT_BUILD, MAX_COLUMNS, MAX_TABLE_SYMBOLS, Build
from udec.codes import Code, Kind, TurboCode
from udec.errors import UdecError
from udec.host.reconfiguration import Frames, cycles_per_frame
from udec.options import RULES, Options, StopRule, holds, turbo, why_it_does_not_fit

# Where one key can stand in for another, the dearer comes first.
SIZES = (
    *("max_constraint", "max_outputs", "max_states", "max_parities", "acs_network"),
    *("column_slots", "max_lifting", "max_rounds", "max_edges", "table_rows"),
    *("max_window", "max_windows", "survivor_rows", "symbol_rows"),
)
"""The keys that decide what a build holds."""

_SPEEDS = ("ldpc_lanes", "degree", "beat_bytes")
# The cycle model runs for each of these, so not every number is tried.
_ASIPS_FOR_SPEED = (3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 28, 32)
_WORTHWHILE = 0.95  # of the best speed: the rest is not worth more hardware
_DEFAULTS = Options()


def smallest_build(codes: Sequence[Code], timed: Sequence[Code] = (), wish: float = 0) -> Build:
    """Return a build that holds the codes at each of their rates, with the default options.

    It decodes each of `timed` at `wish` bits a cycle, or else about as near to that as any does.
    Word widths and turbo windows are not cut, since that would cost error rate.
    """
    fitter = _Fitter(codes)
    fewest = fitter.fewest_asips()
    if not (wish and timed):
        return fitter.sized(asips=fewest)

    def merit(shape: dict[str, int]) -> float:
        try:
            build = fitter.sized(**shape)
        except UdecError:
            return 0
        return geometric_mean(min(bits_per_cycle(code, build) / wish, 1) for code in timed)

    fastest = {key: steps(key)[-1] for key in _SPEEDS}
    merits = {}
    for asips in (fewest, *(each for each in _ASIPS_FOR_SPEED if each > fewest)):
        merits[asips] = merit(fastest | {"asips": asips})
        if merits[asips] == 1:
            break
    best = max(merits.values())
    enough = 1 if best == 1 else _WORTHWHILE * best
    shape = fastest | {"asips": next(asips for asips in merits if merits[asips] >= enough)}
    for key in _SPEEDS:
        shape[key] = next(value for value in steps(key) if merit(shape | {key: value}) >= enough)
    return fitter.sized(**shape)


def is_predicted(code: Code) -> bool:
    """Tell whether the cycle model knows this kind of code."""
    return code.kind is not Kind.CONVOLUTIONAL


def bits_per_cycle(code: Code, build: Build) -> float:
    """Predict the information bits a cycle, with the default iterations and no early stop."""
    return code.k / cycles_per_frame(Frames(code, Options(stop=StopRule.NONE)), build)


def at_every_rate(codes: Sequence[Code]) -> Iterator[Code]:
    """Yield each code and its punctured forms, which take longer windows and overlaps."""
    for code in codes:
        yield code
        for rate in code.puncturing if code.rate is None else ():
            with suppress(UdecError):  # Not every size has every rate.
                yield code.at_rate(rate)


def steps(key: str) -> Sequence[Any]:
    """Return the values that a build's key may have, from the smallest."""
    (allowed,) = (each.metadata["values"] for each in fields(Build) if each.name == key)
    if isinstance(allowed, range):
        return allowed
    if key == "acs_network":
        return ("reduced", "full")
    powers = []
    for exponent in range(16):
        with suppress(UdecError):
            powers.append(allowed(key, 1 << exponent))
    return powers


class _Fitter:
    """Sizes builds for the few codes that set a limit, since a family may have thousands."""

    def __init__(self, codes: Sequence[Code]) -> None:
        for code in codes:  # This refuses a code that no hardware decodes.
            RULES[code.kind].settings(code, _DEFAULTS, DEFAULT_BUILD)
        self._codes = sorted(at_every_rate(codes), key=lambda code: (-code.mother_n, -code.k))
        self._hardest = self._codes[:1]
        # A build with a ring takes no quasi-cyclic code from a table, unless it is told to.
        taken = {(code.mode, _mode(code)) for code in codes}
        self._modes = frozenset(
            {mode for _, mode in taken} - {own for own, mode in taken if own != mode}
        )
        roomy = _roomiest(self._modes, asips=steps("asips")[0])
        turbos = (code for code in self._codes if isinstance(code, TurboCode))
        self._window = max((turbo.settings(c, _DEFAULTS, roomy).window for c in turbos), default=0)

    def fewest_asips(self) -> int:
        """Return the fewest ASIPs that can hold the codes, or raise `UdecError`."""
        refusals = []
        for asips in steps("asips"):
            roomy = _roomiest(self._modes, asips)
            if not (code := self._misfit(roomy)):
                return int(asips)
            refusals.append((why_it_does_not_fit(code, _DEFAULTS, roomy), code.name, asips))
        # The shortest names the fewest limits.
        reasons, name, asips = min(refusals, key=lambda refusal: len(refusal[0]))
        raise UdecError(
            f"no build holds {name}: with {asips} ASIPs and every limit at its highest, {reasons}"
        )

    def sized(self, asips: int, **speeds: Any) -> Build:
        """Return the smallest such build, or raise `UdecError` if there is none."""
        roomy = replace(_roomiest(self._modes, asips), **speeds)
        while self._serves(build := roomy):
            for key in SIZES:
                build = _least(build, key, self._serves)
            if not (code := self._misfit(build)):
                # Only a table's packets collide enough to be worth routers.
                return build if build.table_rows else replace(build, topology="crossbar")
            self._hardest.append(code)
        raise UdecError(f"no build of {asips} ASIPs holds these codes")

    def _serves(self, build: Build) -> bool:
        held = (holds(code, _DEFAULTS, build) for code in self._hardest)
        return build.max_window >= self._window and all(held)

    def _misfit(self, build: Build) -> Code | None:
        return next((code for code in self._codes if not holds(code, _DEFAULTS, build)), None)


def _mode(code: Code) -> str:
    """A quasi-cyclic code that no ring holds is taken as any matrix."""
    if code.mode != "qc-ldpc":
        return code.mode
    rings = (_roomiest(frozenset([code.mode]), asips) for asips in steps("asips")[::-1])
    fits = any(holds(code, _DEFAULTS, ring) for ring in rings)
    return code.mode if fits else code.with_table().mode


def _roomiest(modes: frozenset[str], asips: int) -> Build:
    keys = {key: steps(key)[-1] for key in SIZES} | {key: steps(key)[0] for key in _SPEEDS}
    keys["symbol_rows"] = min(keys["symbol_rows"], MAX_TABLE_SYMBOLS // asips)
    keys["column_slots"] = min(keys["column_slots"], MAX_COLUMNS // (asips * BANKS))
    return replace(
        DEFAULT_BUILD,
        name="fitted",
        modes=modes,
        asips=asips,
        topology="kautz",
        check_nodes=frozenset(["two-min"]),
        **keys,
    )


def _least(build: Build, key: str, serves: Callable[[Build], bool]) -> Build:
    """Lower one key of a build that serves, as far as it still does."""

    def still_serves(value: Any) -> bool:
        try:
            return serves(replace(build, **{key: value}))
        except UdecError:  # The keys disagree.
            return False

    values = steps(key)
    # The least is tried apart, since table_rows has a gap above it.
    now = 0 if still_serves(values[0]) else values.index(getattr(build, key))
    return replace(build, **{key: values[bisect_left(values, True, hi=now, key=still_serves)]})
