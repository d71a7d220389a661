"""Lets the command that began a results file under the first release's defaults finish it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from udec.codes import ParityCheckCode, TurboCode
from udec.errors import UdecError
from udec.sweeps.curve import Curve, FixedPoint
from udec.sweeps.results import read_results


def as_begun(curves: Sequence[Curve], path: Path, warn: Callable[[str], None]) -> list[Curve]:
    """Return the curves, with the first defaults for each one that the file has only with those."""
    saved, begun = [], list(curves)
    with suppress(UdecError):  # the journal will say what is wrong with it
        saved = read_results(path).curves if path.is_file() else []
    for index, curve in enumerate(curves):
        if saved and curve.describe() not in saved:
            with suppress(UdecError):
                if (first := _with_first_defaults(curve)).describe() in saved:
                    begun[index] = first
    changed = (new.code.name for new, old in zip(curves, begun, strict=True) if new is not old)
    if names := ", ".join(dict.fromkeys(changed)):
        warn(
            f"{path} has {names} with the first release's defaults, and goes on with those; "
            "for today's, use another file"
        )
    return begun


def _with_first_defaults(curve: Curve) -> Curve:
    code = curve.code
    first: dict[str, Any] = {"input_shift": 1, "start": "zero"}
    if isinstance(code, ParityCheckCode):
        scale, rounding = (14, 8) if code.family == "dvb-s2-ldpc" else (16, -16)
        first = {"input_shift": 1, "input_limit": 0, "scale": scale, "rounding": rounding}
    elif isinstance(code, TurboCode):
        longest = curve.chosen_build.max_window if isinstance(curve, FixedPoint) else 32
        first = {"input_shift": 0, "iterations": 6, "window": min(32, longest)}
    left = {name: value for name, value in first.items() if getattr(curve.options, name) is None}
    return replace(curve, options=replace(curve.options, **left))
