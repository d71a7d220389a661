"""Lets the command that began a results file under the first release's defaults finish it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from udec.codes import Kind
from udec.errors import UdecError
from udec.sweeps.curve import Curve, describe
from udec.sweeps.results import read_results


def as_begun(curves: Sequence[Curve], path: Path, warn: Callable[[str], None]) -> list[Curve]:
    """Return the curves, with the first defaults for each one that the file has only with those."""
    saved, begun = [], list(curves)
    with suppress(UdecError):  # the journal will say what is wrong with it
        saved = read_results(path).curves if path.is_file() else []
    for index, curve in enumerate(curves):
        if saved and describe(curve) not in saved:
            with suppress(UdecError):
                if describe(first := _with_first_defaults(curve)) in saved:
                    begun[index] = first
    changed = (new.code.name for new, old in zip(curves, begun, strict=True) if new is not old)
    if names := ", ".join(dict.fromkeys(changed)):
        warn(
            f"{path} has {names} with the first release's defaults, and goes on with those; "
            "for today's, use another file"
        )
    return begun


def _with_first_defaults(curve: Curve) -> Curve:
    code, window = curve.code, min(32, curve.build.max_window) if curve.build else 32
    scale, rounding = (14, 8) if code.family == "dvb-s2-ldpc" else (16, -16)
    first: dict[Kind, dict[str, Any]] = {
        Kind.TURBO: {"input_shift": 0, "iterations": 6, "window": window},
        Kind.LDPC: {"input_shift": 1, "input_limit": 0, "scale": scale, "rounding": rounding},
        Kind.CONVOLUTIONAL: {"input_shift": 1, "start": "zero"},
    }
    left = {key: v for key, v in first[code.kind].items() if getattr(curve.options, key) is None}
    return Curve(code, curve.options, curve.build, curve.backend, curve.algorithm, **left)
