"""Draws FER and BER against Eb/N0. Matplotlib loads only when it is needed."""

import io
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import asdict, replace
from itertools import chain, cycle
from pathlib import Path
from typing import TYPE_CHECKING

from udec.decoders import Algorithm
from udec.errors import UdecError
from udec.support.extras import require
from udec.support.text import printable
from udec.support.writing import write_file
from udec.sweeps.curve import Description, Point, ber_interval, fer_interval
from udec.sweeps.references import Reference

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

SUFFIXES = (".png", ".svg", ".pdf")
_TITLES = {"fer": "Frame error rate", "ber": "Bit error rate"}
_INTERVALS = {"fer": fer_interval, "ber": ber_interval}
_DECODERS = {"model": "fixed point", "rtl": "RTL", "float": "floating point"}
_MARKERS = "osD^P<>"
_REFERENCE_MARKERS = "x+1234"
_UNIT_SCALE = 16
_DPI = 100


def check_picture(path: str | os.PathLike[str]) -> None:
    """Raise `UdecError` now, not after the sweep, if `plot` could not write this file."""
    file = Path(path)
    if file.suffix.lower() not in SUFFIXES:
        raise UdecError(f"cannot draw {file}: a picture's name ends in {' or '.join(SUFFIXES)}")
    if not file.parent.is_dir():
        raise UdecError(f"cannot write {file}: there is no folder {file.parent}")
    place = Path(os.path.realpath(file))
    # The new picture is drafted beside the old.
    needed = [place.parent] * (place.is_file() or not place.exists()) + [place] * place.exists()
    if file.is_dir() or not all(os.access(each, os.W_OK) for each in needed):
        raise UdecError(f"cannot write {file}: it is a folder, or it or its folder is read-only")
    require("matplotlib", "plot")


def plot(
    points: Iterable[Point],
    path: str | os.PathLike[str],
    references: Iterable[Reference] = (),
    title: str | None = None,
) -> None:
    """Write the picture that `draw` makes, as PNG, SVG or PDF."""
    check_picture(path)
    picture = _encoded(draw(points, references, title), Path(path).suffix[1:].lower())
    write_file(Path(path), picture)


def draw(
    points: Iterable[Point], references: Iterable[Reference] = (), title: str | None = None
) -> "Figure":
    """Return a figure with FER on the left and BER on the right, and their 95 % intervals.

    A point with no errors is an open triangle, at the upper end of its FER's interval.
    """
    require("matplotlib", "plot")
    from matplotlib.figure import Figure  # noqa: PLC0415

    ours = _by_curve(points)
    outside = [_beside(reference, ours) for reference in references]
    if not ours and not outside:
        raise UdecError("there are no points to draw")
    curves = [each[0].curve for each in ours]
    codes = list(dict.fromkeys(curve.code_and_rate for curve in curves))
    entries = len(ours) + len(outside) + 1
    figure = Figure(figsize=(10, 4.2 + 0.1 * entries), layout="constrained")
    for axes, rate in zip(figure.subplots(1, 2, sharex=True), _TITLES, strict=True):
        for index, curve in enumerate(curves):
            # Several codes have a colour each; a single code leaves the colours to its decoders.
            colour = codes.index(curve.code_and_rate) if len(codes) > 1 else index
            kin = sum(other.code_and_rate == curve.code_and_rate for other in curves[:index])
            label = _label(curve, curves, with_code=len(codes) > 1 or title is not None)
            _draw_ours(axes, rate, ours[index], label, f"C{colour}", _MARKERS[kin % len(_MARKERS)])
        if rate == "fer" and not all(point.count.frame_errors for point in chain(*ours)):
            axes.plot([], [], "v", color="0.4", fillstyle="none", label="no errors: upper bound")
        _draw_references(axes, rate, outside, codes)
        axes.set(yscale="log", xlabel="Eb/N0, dB", ylabel=_TITLES[rate])
        axes.set_ylim(top=min(1.2, axes.get_ylim()[1]))
        axes.grid(which="major", alpha=0.5)
        axes.grid(which="minor", alpha=0.15)
    figure.suptitle(_plain(title or (codes[0] if len(codes) == 1 else "")))
    handles, labels = figure.axes[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=2, fontsize=9, frameon=False)
    return figure


def _encoded(figure: "Figure", kind: str) -> bytes:
    from PIL import Image  # noqa: PLC0415  # It comes with Matplotlib.

    picture = io.BytesIO()
    figure.savefig(picture, format=kind, dpi=_DPI)
    if kind == "png":  # A palette makes the file a third of the size.
        image, picture = Image.open(picture).convert("RGB"), io.BytesIO()
        image.quantize().save(picture, "png")
    return picture.getvalue()


def _by_curve(points: Iterable[Point]) -> list[list[Point]]:
    """Group the points. Of two counts of the same point, the one with more frames stays."""
    curves: dict[str, dict[float, Point]] = {}
    for point in points:
        known = curves.setdefault(json.dumps(asdict(point.curve), sort_keys=True), {})
        if point.count.frames >= known.get(point.ebn0, point).count.frames:
            known[point.ebn0] = point
    return [[known[ebn0] for ebn0 in sorted(known)] for known in curves.values()]


def _beside(reference: Reference, ours: list[list[Point]]) -> Reference:
    """Cut a code's outside curve one point beyond ours, which its long tail would squash."""
    ebn0s = [each.ebn0 for each in chain(*ours) if each.curve.code_and_rate == reference.code]
    if not ebn0s:
        return reference
    below = sum(point.ebn0 < min(ebn0s) for point in reference.points)
    within = sum(point.ebn0 <= max(ebn0s) for point in reference.points)
    return replace(reference, points=reference.points[max(0, below - 1) : within + 1])


def _label(curve: Description, curves: Sequence[Description], *, with_code: bool) -> str:
    """Name the decoder, and the settings that tell it from others like it."""
    words = [_decoder_name(curve)]
    if "iterations" in curve.settings:
        words.append(f"{curve.settings['iterations']} it.")
    kind = (curve.code_and_rate, _decoder_name(curve))
    alike = [each for each in curves if (each.code_and_rate, _decoder_name(each)) == kind]
    words += [
        f"{name} {value}"
        for name, value in curve.settings.items()
        if name != "iterations" and any(other.settings.get(name) != value for other in alike)
    ]
    return _plain(f"{curve.code_and_rate}: " * with_code + ", ".join(words))


def _decoder_name(curve: Description) -> str:
    """Min-sum's variants lie tenths of a decibel apart, so its name says which this is."""
    algorithm = curve.algorithm
    scale, rounding = curve.settings.get("scale"), curve.settings.get("rounding")
    if algorithm == Algorithm.MIN_SUM and isinstance(scale, int) and isinstance(rounding, int):
        if rounding < 0:
            algorithm = f"offset {algorithm}"
        if rounding >= 0 or scale != _UNIT_SCALE:
            algorithm += f" \N{MULTIPLICATION SIGN} {scale / _UNIT_SCALE}"
    return f"{_DECODERS.get(curve.backend, curve.backend)} {algorithm}"


def _draw_ours(
    axes: "Axes", rate: str, points: list[Point], label: str, colour: str, marker: str
) -> None:
    seen = [point for point in points if point.count.frame_errors]
    ebn0s = [point.ebn0 for point in seen]
    floating = points[0].curve.backend == "float"
    axes.plot(
        ebn0s,
        [getattr(point.count, rate) for point in seen],
        label=label,
        color=colour,
        linestyle="--" if floating else "-",
        linewidth=1.3,
        marker=marker,
        markersize=6 if floating else 4,
        fillstyle="none" if floating else "full",
        zorder=3 if floating else 4,  # The hardware's curve stays in sight where others match it.
    )
    if seen:
        lows, highs = zip(*(_INTERVALS[rate](point.count) for point in seen), strict=True)
        axes.vlines(ebn0s, lows, highs, color=colour, linewidth=1)
    clean = [point for point in points if not point.count.frame_errors]
    if clean and rate == "fer":
        bounds = [fer_interval(point.count).high for point in clean]
        axes.plot([point.ebn0 for point in clean], bounds, "v", color=colour, fillstyle="none")


def _draw_references(
    axes: "Axes", rate: str, references: list[Reference], codes: list[str]
) -> None:
    for reference, marker in zip(references, cycle(_REFERENCE_MARKERS)):
        known = [point for point in reference.points if getattr(point, rate)]
        colour, label = "0.15", reference.label
        if len(codes) > 1 and reference.code in codes:
            colour, label = f"C{codes.index(reference.code)}", f"{reference.code}: {label}"
        axes.plot(
            [point.ebn0 for point in known],
            [getattr(point, rate) for point in known],
            label=_plain(label),
            color=colour,
            linestyle=":",
            linewidth=1.1,
            marker=marker,
        )


def _plain(text: str) -> str:
    """Matplotlib takes dollars for formulas, and hides a label that starts with an underscore."""
    lines = "\n".join(map(printable, text.split("\n")))
    return (" " if text.startswith("_") else "") + lines.replace("$", r"\$")
