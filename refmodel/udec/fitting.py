"""Finds the smallest build that holds some codes.

For each LDPC engine that is the fewest ASIPs, and then the least memory. An estimate of their
areas decides between the two.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import fields, replace
from statistics import geometric_mean
from typing import Any

from udec.builds import BANKS, DEFAULT_BUILD, MAX_COLUMNS, MAX_TABLE_SYMBOLS, RING_LIMITS, Build
from udec.codes import Code, Kind, ParityCheckCode, TurboCode
from udec.codes.block_form import has_block_form
from udec.errors import UdecError
from udec.host.reconfiguration import Frames, cycles_per_frame
from udec.options import RULES, Options, StopRule, holds, turbo, why_it_does_not_fit

# Where one key can stand in for another, the dearer comes first.
SIZES = (
    *("max_constraint", "max_outputs", "max_states", "max_parities", "acs_network"),
    *("column_slots", "max_lifting", "max_rounds", "max_circulants", "max_degree"),
    *("max_edges", "table_rows"),
    *("max_window", "max_windows", "survivor_rows", "symbol_rows"),
)
"""The keys that decide what a build holds."""

_SPEEDS = ("ldpc_lanes", "degree", "beat_bytes")
# The cycle model runs for each of these, so not every number is tried.
_ASIPS_FOR_SPEED = (3, 4, 5, 6, 8, 10, 12, 16, 20, 24, 28, 32)
_WORTHWHILE = 0.95  # of the best speed: the rest is not worth more hardware
_DEFAULTS = Options()
_RING: dict[str, Any] = {"ldpc_engine": "ring"}
_ENGINE: dict[str, Any] = {"ldpc_engine": "block-parallel", "posterior_bits": 9, "message_bits": 7}
_GATES_A_BIT = 0.25  # of a RAM


def smallest_build(codes: Sequence[Code], timed: Sequence[Code] = (), wish: float = 0) -> Build:
    """Return a build that holds the codes at each of their rates, with the default options.

    It decodes each of `timed` at `wish` bits a cycle, or else about as near to that as any does.
    Word widths and turbo windows are not cut, since that would cost error rate.
    """
    found, refusals = [], []
    for engine in (_RING, _ENGINE) if any(map(_is_quasi_cyclic, codes)) else (_RING,):
        try:
            found.append(_smallest(_Fitter(codes, engine), timed, wish))
        except UdecError as refusal:
            refusals.append(refusal)
    if not found:
        raise refusals[0]
    merits = {build: _merit(build, timed, wish) if wish and timed else 1 for build in found}
    enough = _enough(max(merits.values()))
    return min((build for build in found if merits[build] >= enough), key=_ldpc_area)


def _merit(build: Build, timed: Sequence[Code], wish: float) -> float:
    return geometric_mean(min(bits_per_cycle(code, build) / wish, 1) for code in timed)


def _enough(best: float) -> float:
    return 1 if best == 1 else _WORTHWHILE * best


def _ldpc_area(build: Build) -> float:
    """Estimate, in gates, all that differs between two builds for the same codes."""
    gates = build.asips * (5000 if build.modes == {"qc-ldpc"} else 65_000)
    if build.has_engine:
        lanes = build.asips * build.engine_lanes
        gates += 2200 * lanes
        bits = 33 * build.max_columns + 12 * build.max_rounds + 2 * build.max_circulants
    else:
        lanes = build.max_lifting * ("qc-ldpc" in build.modes)
        gates += 4000 * build.asips * build.ldpc_lanes * bool(lanes)
        bits = 44 * build.max_columns + 15 * build.asips * build.max_rounds
    of_tables = build.asips * (32 * build.table_rows + 24 * build.max_edges)
    return gates + _GATES_A_BIT * (lanes * bits + of_tables)


def _smallest(fitter: "_Fitter", timed: Sequence[Code], wish: float) -> Build:
    fewest = fitter.fewest_asips()
    if not (wish and timed):
        return fitter.sized(asips=fewest)

    def merit(shape: dict[str, int]) -> float:
        try:
            build = fitter.sized(**shape)
        except UdecError:
            return 0
        return _merit(build, timed, wish)

    fastest = {key: steps(key)[-1] for key in _SPEEDS}
    merits = {}
    for asips in (fewest, *(each for each in _ASIPS_FOR_SPEED if each > fewest)):
        merits[asips] = merit(fastest | {"asips": asips})
        if merits[asips] == 1:
            break
    enough = _enough(max(merits.values()))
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

    def __init__(self, codes: Sequence[Code], engine: dict[str, Any]) -> None:
        self._engine = engine
        for code in codes:  # This refuses a code that no hardware decodes.
            RULES[code.kind].settings(code, _DEFAULTS, DEFAULT_BUILD)
        self._codes = sorted(at_every_rate(codes), key=lambda code: (-code.mother_n, -code.k))
        self._hardest = self._codes[:1]
        # A build with a ring takes no quasi-cyclic code from a table, unless it is told to.
        taken = {(code.mode, _mode(code, engine)) for code in codes}
        by_table = {own for own, mode in taken if own == "qc-ldpc" != mode}
        self._modes = frozenset({mode for _, mode in taken} - by_table)
        roomy = _roomiest(self._modes, steps("asips")[0], engine)
        turbos = (code for code in self._codes if isinstance(code, TurboCode))
        self._window = max((turbo.settings(c, _DEFAULTS, roomy).window for c in turbos), default=0)

    def fewest_asips(self) -> int:
        """Return the fewest ASIPs that can hold the codes, or raise `UdecError`."""
        refusals = []
        for asips in steps("asips"):
            roomy = _roomiest(self._modes, asips, self._engine)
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
        roomy = replace(_roomiest(self._modes, asips, self._engine), **speeds)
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


def _is_quasi_cyclic(code: Code) -> bool:
    return isinstance(code, ParityCheckCode) and has_block_form(code)


def _mode(code: Code, engine: dict[str, Any]) -> str:
    """A quasi-cyclic code that no ring holds is taken as any matrix."""
    if engine is _ENGINE and _is_quasi_cyclic(code):
        return "qc-ldpc"
    if code.mode != "qc-ldpc":
        return code.mode
    rings = (_roomiest(frozenset([code.mode]), asips, engine) for asips in steps("asips")[::-1])
    fits = any(holds(code, _DEFAULTS, ring) for ring in rings)
    return code.mode if fits else code.with_table().mode


def _roomiest(modes: frozenset[str], asips: int, engine: dict[str, Any]) -> Build:
    keys = {key: steps(key)[-1] for key in SIZES} | {key: steps(key)[0] for key in _SPEEDS}
    keys |= engine | (RING_LIMITS if engine is _RING else {})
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
