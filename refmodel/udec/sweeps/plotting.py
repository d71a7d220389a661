"""Draws FER and BER against Eb/N0 or Es/N0. Matplotlib loads only when it is needed."""

import io
import os
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import cycle
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from udec.decoders import Algorithm
from udec.errors import UdecError
from udec.options import CheckNode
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
_THROUGHPUT = "Throughput, bits a symbol"
_INTERVALS = {"fer": fer_interval, "ber": ber_interval}
_DECODERS = {"model": "fixed point", "rtl": "RTL", "float": "floating point"}
_MARKERS = "osD^P<>"
_REFERENCE_MARKERS = "x+1234"
_USUAL_COLOURS = 10  # Matplotlib's, after which they repeat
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
    esn0: bool = False,
) -> None:
    """Write the picture that `draw` makes, as PNG, SVG or PDF."""
    check_picture(path)
    picture = _encoded(draw(points, references, title, esn0), Path(path).suffix[1:].lower())
    write_file(Path(path), picture)


def draw(
    points: Iterable[Point],
    references: Iterable[Reference] = (),
    title: str | None = None,
    esn0: bool = False,
) -> "Figure":
    """Return a figure of FER and BER with their 95 % intervals, and under HARQ the throughput.

    A point with no errors is an open triangle, at the upper end of its FER's interval.
    """
    require("matplotlib", "plot")
    from matplotlib.figure import Figure  # noqa: PLC0415

    ours = _by_curve(points, esn0)
    outside = [_beside(reference, ours, esn0) for reference in references]
    if not ours and not outside:
        raise UdecError("there are no points to draw")
    curves = [each.curve for each in ours]
    names = list(dict.fromkeys(curve.name for curve in curves))
    shared = [part for curve in curves[:1] for part in curve.name_parts]
    shared = [
        part for part in shared if title is None and all(part in c.name_parts for c in curves)
    ]
    short = {c.name: ", ".join(p for p in c.name_parts if p not in shared) for c in curves}
    panels = [*_TITLES, *["throughput"] * any("harq" in curve.link for curve in curves)]
    entries = len(ours) + sum(not each.is_threshold for each in outside) + 1
    figure = Figure(figsize=(10, 4.2 + 0.1 * entries), layout="constrained")
    for axes, rate in zip(figure.subplots(1, len(panels), sharex=True), panels, strict=True):
        for index, curve in enumerate(curves):
            # Several links have a colour each; a single one leaves the colours to its decoders.
            colour = names.index(curve.name) if len(names) > 1 else index
            kin = sum(other.name == curve.name for other in curves[:index])
            label = _label(curve, curves, short[curve.name])
            style = (_colour(colour), _MARKERS[kin % len(_MARKERS)])
            _draw_ours(axes, rate, ours[index], label, *style)
        if rate == "fer" and not all(p.count.frame_errors for c in ours for p in c.points.values()):
            axes.plot([], [], "v", color="0.4", fillstyle="none", label="no errors: upper bound")
        axes.set(xlabel=f"{_axis_name(esn0)}, dB", ylabel=_TITLES.get(rate, _THROUGHPUT))
        if rate in _TITLES:
            _draw_references(axes, rate, outside, short)
            axes.set_yscale("log")
            axes.set_ylim(top=min(1.2, axes.get_ylim()[1]))
        axes.grid(which="major", alpha=0.5)
        axes.grid(which="minor", alpha=0.15)
    figure.suptitle(_plain(title or ", ".join(shared)))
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


class _Line(NamedTuple):
    """A curve's points, by their rising place on the axis."""

    curve: Description
    points: dict[float, Point]


def _axis_name(esn0: bool) -> str:
    return "Es/N0" if esn0 else "Eb/N0"


def _colour(index: int) -> str:
    return f"C{index}" if index != _USUAL_COLOURS else "black"


def _by_curve(points: Iterable[Point], esn0: bool) -> list[_Line]:
    """Group the points. Of two counts of the same point, the one with more frames stays."""
    lines: list[_Line] = []
    for point in points:
        if not (line := next((each for each in lines if each.curve == point.curve), None)):
            lines.append(line := _Line(point.curve, {}))
        place = point.esn0 if esn0 else point.ebn0
        if point.count.frames >= line.points.get(place, point).count.frames:
            line.points[place] = point
    return [_Line(curve, dict(sorted(known.items()))) for curve, known in lines]


def _beside(reference: Reference, ours: list[_Line], esn0: bool) -> Reference:
    """Put an outside curve on our axis. Cut its long tail, which would squash ours."""
    kin = [each for each in ours if reference.code == each.curve.name]
    if reference.esn0 != esn0:
        shifts = {each.curve.esn0_less_ebn0 * (1 if esn0 else -1) for each in kin or ours}
        if len(shifts) != 1:
            raise UdecError(
                f"{reference.label} is against {_axis_name(reference.esn0)}, and the picture, "
                f"against {_axis_name(esn0)}, has no one rate by which to convert it"
            )
        moved = (point._replace(ebn0=point.ebn0 + min(shifts)) for point in reference.points)
        reference = replace(reference, points=tuple(moved), esn0=esn0)
    if not (places := [place for each in kin for place in each.points]):
        return reference
    below = sum(point.ebn0 < min(places) for point in reference.points)
    within = sum(point.ebn0 <= max(places) for point in reference.points)
    return replace(reference, points=reference.points[max(0, below - 1) : within + 1])


def _label(curve: Description, curves: Sequence[Description], name: str) -> str:
    """Name the decoder, and the settings that tell it from others like it."""

    def told_by(each: Description) -> dict[str, object]:
        unnamed = {"blocks": each.link.get("blocks"), "noise": each.link.get("noise", "numpy")}
        return {**each.settings, **unnamed}

    words = [_decoder_name(curve)]
    if "iterations" in curve.settings:
        words.append(f"{curve.settings['iterations']} it.")
    kind = (curve.name, _decoder_name(curve))
    alike = [told_by(each) for each in curves if (each.name, _decoder_name(each)) == kind]
    words += [
        f"{key} {value}"
        for key, value in told_by(curve).items()
        if key != "iterations" and any(other.get(key) != value for other in alike)
    ]
    return _plain(f"{name}: " * bool(name) + ", ".join(words))


def _decoder_name(curve: Description) -> str:
    """Min-sum's variants lie tenths of a decibel apart, so its name says which this is."""
    algorithm = curve.algorithm
    scale, rounding = curve.settings.get("scale"), curve.settings.get("rounding")
    if curve.settings.get("check_node") == CheckNode.THREE_MIN:
        algorithm = CheckNode.THREE_MIN
    elif algorithm == Algorithm.MIN_SUM and isinstance(scale, int) and isinstance(rounding, int):
        if rounding < 0:
            algorithm = f"offset {algorithm}"
        if rounding >= 0 or scale != _UNIT_SCALE:
            algorithm += f" \N{MULTIPLICATION SIGN} {scale / _UNIT_SCALE}"
    return f"{_DECODERS.get(curve.backend, curve.backend)} {algorithm}"


def _draw_ours(axes: "Axes", rate: str, line: _Line, label: str, colour: str, marker: str) -> None:
    is_rate, floating = rate in _TITLES, line.curve.backend == "float"
    seen = {
        at: point for at, point in line.points.items() if point.count.frame_errors or not is_rate
    }
    axes.plot(
        list(seen),
        [getattr(point.count if is_rate else point, rate) for point in seen.values()],
        label=label,
        color=colour,
        linestyle="--" if floating else "-",
        linewidth=1.3,
        marker=marker,
        markersize=6 if floating else 4,
        fillstyle="none" if floating else "full",
        zorder=3 if floating else 4,  # The hardware's curve stays in sight where others match it.
    )
    if seen and is_rate:
        lows, highs = zip(*(_INTERVALS[rate](point.count) for point in seen.values()), strict=True)
        axes.vlines(list(seen), lows, highs, color=colour, linewidth=1)
    bounds = {at: fer_interval(p.count).high for at, p in line.points.items() if at not in seen}
    if bounds and rate == "fer":
        axes.plot(list(bounds), list(bounds.values()), "v", color=colour, fillstyle="none")


def _draw_references(
    axes: "Axes", rate: str, references: list[Reference], names: dict[str, str]
) -> None:
    """`names` has each of our links, and what the legend calls it."""
    explained: set[str] = set()
    for reference, marker in zip(references, cycle(_REFERENCE_MARKERS)):
        known = [point for point in reference.points if getattr(point, rate)]
        colour, label = "0.15", reference.label
        if len(names) > 1 and reference.code in names:
            colour, name = _colour(list(names).index(reference.code)), names[reference.code]
            label = f"{name}: " * bool(name) + label
        if reference.is_threshold:
            axes.axvline(reference.points[0].ebn0, color=colour, linestyle="-.", linewidth=1)
            if reference.label not in explained:
                axes.plot([], [], "-.", color="0.4", linewidth=1, label=_plain(reference.label))
            explained.add(reference.label)
            continue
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
