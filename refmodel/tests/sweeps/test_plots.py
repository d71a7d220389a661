"""Pictures, and the outside curves in them."""

import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from udec import Decoder, sweeps
from udec.codes import get_code
from udec.errors import UdecError
from udec.options import Options
from udec.sweeps import (
    ErrorCount,
    FixedPoint,
    FloatingPoint,
    Reference,
    ReferencePoint,
    published_references,
    read_reference,
    references,
)
from udec.sweeps.curve import describe

VERSION_1 = Path(__file__).with_name("version-1.jsonl")
PUBLISHED = references._published()  # noqa: SLF001
POINT = "ber cc-wifi-1000 --ebn0 2 --errors 3"


def lines_of(axes):
    return {line.get_label(): line.get_xydata().tolist() for line in axes.get_lines()}


@pytest.fixture
def drawn(monkeypatch):
    """What each picture is asked to show. Rendering is slow, so it is left out."""
    calls = []
    monkeypatch.setattr(sweeps, "plot", lambda *arguments: calls.append(arguments))
    return calls


def test_the_figure_shows_the_counts_their_intervals_and_the_references(alone):
    *seen, clean = alone
    shallow = replace(alone[0], count=ErrorCount(1, 1, 40, 1, 6, 1))
    other = replace(
        alone[0], curve=describe(FixedPoint(get_code("lte-turbo-40"), Options(scale=9)))
    )
    outside = Reference("paper", (ReferencePoint(1, 0.3, None), ReferencePoint(2, 0.1, 0.01)))
    fer, ber = sweeps.draw([*alone[::-1], shallow, other], [outside]).axes
    for axes, rate, interval in (
        (fer, "fer", sweeps.fer_interval),
        (ber, "ber", sweeps.ber_interval),
    ):
        ours = lines_of(axes)["fixed point max-log, 6 it., scale 12"]
        assert ours == [[point.ebn0, getattr(point.count, rate)] for point in seen]
        bars = [tuple(ends[:, 1]) for ends in axes.collections[0].get_segments()]
        assert bars == [interval(point.count) for point in seen]
        assert axes.get_yscale() == "log"
    assert [[4, sweeps.fer_interval(clean.count).high]] in lines_of(fer).values()
    assert lines_of(fer)["paper"] == [[1, 0.3], [2, 0.1]]
    assert lines_of(ber)["paper"] == [[2, 0.01]]


def test_the_legend_tells_min_sums_apart_and_a_published_curve_ends_near_ours(alone):
    code = get_code("wifi-ldpc-648-5/6")
    options = [Options(scale=s, rounding=r) for s, r in ((16, -16), (12, 0), (14, -16), (16, -32))]
    curves = [describe(FloatingPoint(code, each)) for each in options]
    points = [replace(alone[0], curve=curve, ebn0=ebn0) for curve in curves for ebn0 in (3, 3.25)]
    fer, _ = sweeps.draw(points, published_references(curves)).axes
    *ours, (_, published) = lines_of(fer).items()
    assert [label.removeprefix("floating point ") for label, _ in ours] == [
        "offset min-sum, 10 it., rounding -16",
        "min-sum \N{MULTIPLICATION SIGN} 0.75, 10 it.",
        "offset min-sum \N{MULTIPLICATION SIGN} 0.875, 10 it.",
        "offset min-sum, 10 it., rounding -32",
    ]
    assert [ebn0 for ebn0, _ in published] == [2.9, 3, 3.1, 3.2, 3.3]


def test_the_legend_names_the_engines_check_node(alone):
    curve = describe(Decoder(get_code("nr-ldpc-bg2-8")))
    fer, _ = sweeps.draw([replace(alone[0], curve=curve)], []).axes
    assert list(lines_of(fer)) == ["fixed point three-min, 10 it."]


def test_ber_writes_a_picture_with_the_published_curve(udec, tmp_path):
    picture = tmp_path / "my curve.svg"
    assert udec(f"{POINT} --title $_$ --plot", picture)[:2] == udec(POINT)[:2]
    assert "IT++ 4.3.1: viterbi" in picture.read_text()


def test_a_sweep_with_no_errors_still_has_a_picture(udec, tmp_path):
    picture = tmp_path / "clean.PNG"
    assert udec("ber lte-turbo-40 --ebn0 9 --max-frames 5 --plot", picture).status == 0
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_saved_results_are_drawn_without_simulating(udec, drawn, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    udec(f"{POINT} --results a.jsonl --plot a.png")
    Path("paper.csv").write_text("ebn0,fer\n2,0.5\n")
    monkeypatch.setattr(sweeps, "sweep", None)
    udec("plot a.jsonl -o a.png")
    assert drawn[1] == drawn[0]

    result = udec("plot --published none --reference paper.csv -o b.pdf a.jsonl", VERSION_1)
    points, _, outside, *_ = drawn[2]
    assert (len(points), outside) == (7, [Reference("paper", ((2, 0.5, None),))])
    assert "1 of the points had not reached a limit" in result.err


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        (f"{POINT} --plot a.txt", "ends in .png or .svg or .pdf"),
        (f"{POINT} --plot nowhere/a.png", "there is no folder nowhere"),
        (f"{POINT} --plot a.png --results ./a.png", "would overwrite"),
        (f"{POINT} --plot a.png --results a.jsonl --reference none.csv", "cannot read none.csv"),
        ("plot none.jsonl -o a.png", "cannot read none.jsonl"),
    ],
)
def test_a_picture_that_cannot_be_made_is_refused_first(
    refusal, tmp_path, monkeypatch, line, reason
):
    monkeypatch.chdir(tmp_path)
    assert reason in refusal(line)
    assert not list(tmp_path.iterdir())


def test_without_matplotlib(refusal, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert 'pip install ".[plot]"' in refusal(f"{POINT} --plot", tmp_path / "a.png")


def test_the_library_and_the_command_load_no_extra():
    script = "import sys, udec, udec.sweeps, udec.cli.arguments; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", script], text=True).split())
    assert "udec.sweeps.plotting" in loaded
    assert not loaded & {"matplotlib", "dask", "distributed", "loky", "tqdm"}


@pytest.mark.parametrize(
    ("curve", "label"),
    [
        (FixedPoint(get_code("lte-turbo-6144")), "AFF3CT, published: int8 max-log, 6 it."),
        (FloatingPoint(get_code("lte-turbo-6144")), "AFF3CT, published: max-log, 6 it."),
        (FixedPoint(get_code("dvb-rcs-1504")), "AFF3CT 3.0.2: max-log, 6 it."),
        (FixedPoint(get_code("dvb-rcs-1504", "3/4")), None),
        (
            FloatingPoint(get_code("wifi-ldpc-648-5/6"), Options(iterations=18), "sum-product"),
            "AFF3CT, published: sum-product, 20 it.",
        ),
    ],
)
def test_the_nearest_published_curve_of_the_same_code(curve, label):
    found = published_references([describe(curve)] * 2)
    assert [reference.label for reference in found] == ([label] if label else [])


def test_the_published_points_are_their_sources(outside_data):
    curves = json.loads((outside_data / "vectors/reference_curves.json").read_text())["curves"]
    keys = ("ebn0_db", "fer", "ber", "frame_errors")
    theirs = [
        (curve["code"], curve["n"], [[point[key] for key in keys] for point in curve["points"]])
        for curve in curves
    ]
    # DVB-S2's curves, and those of other links, are not in that file.
    ours = [each for each in PUBLISHED if not (each["code"].startswith("dvb-s2") or "link" in each)]
    assert len(ours) == len(theirs) - 1  # which lacks a puncturing of LTE that UDec does not have
    for entry in ours:
        assert (entry["code"], entry["n"], entry["points"]) in theirs


@pytest.mark.parametrize(
    "text",
    [
        "ebn0,fer,ber\n1.5,0.25,\n2,1e-2,1e-4\n",
        '\ufeffFigure 3\r\n\r\n"Eb/N0 (dB)";BLER;BER;n\r\n2;0,01;1,0E-04;9\r\n;;;\r\n1,5;0,25;;9',
        "BER\tEbNo\tFER\n\t1.5\t0.25\n0.0001\t2\t0.01\n",
        "# Eb/N0 [dB]  FER  BER\n# from a paper\n1.5 0.25 NaN\n2   0.01 0.0001\n",
    ],
)
def test_a_users_curve_as_people_save_it(tmp_path, text):
    (tmp_path / "Smith 2004.csv").write_text(text, encoding="utf-8", newline="")
    expected = Reference("Smith 2004", ((1.5, 0.25, None), (2, 0.01, 1e-4)))
    assert read_reference(tmp_path / "Smith 2004.csv") == expected


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("1,0.5\n", "expected a heading"),
        ("snr,fer\n1,0.5\n", "expected a heading"),
        ("ebn0,fer\n", "holds no points"),
        ("ebn0,fer,fer\n1,0.5,0.4\n", ":1: there are 2 fer columns"),
        ("ebn0,fer\n1,0.5\n2,50\n", ":3: fer must be from 0 to 1, not '50'"),
        ("ebn0,fer\n1,#DIV/0!\n", ":2: fer must be"),
        ("ebn0,fer\n1,0,5\n", ":2: expected 2 values"),
        ("ebn0 fer ber\n1 0.5\n", ":2: expected 3 values"),
    ],
)
def test_a_broken_curve_is_refused_with_its_line(tmp_path, text, reason):
    (tmp_path / "a.csv").write_text(text)
    with pytest.raises(UdecError, match=reason):
        read_reference(tmp_path / "a.csv")


def test_the_python_example_of_the_docs(tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[3] / "docs/sweeps.md").read_text()
    assert [name for name in sweeps.__all__ if f"`{name}" not in page] == []
    monkeypatch.chdir(tmp_path)
    exec(page.partition("```python\n")[2].partition("```")[0], {})
    assert capsys.readouterr().out.count("Interval(low=") == 6
    assert len(sweeps.read_results("lte.jsonl").points) == 6
    assert Path("lte.png").read_bytes().startswith(b"\x89PNG")


def test_a_reference_may_have_a_row_of_units_and_a_fence(tmp_path):
    (tmp_path / "a.csv").write_text("```\nebn0,fer\ndB,-\n1.5,0.25\n```\n")
    assert sweeps.read_reference(tmp_path / "a.csv").points == ((1.5, 0.25, None),)


def test_the_order_of_its_settings_does_not_split_a_curve(alone):
    first, second, _ = alone
    turned = replace(second.curve, settings=dict(reversed(second.curve.settings.items())))
    fer, _ = sweeps.draw([first, replace(second, curve=turned)]).axes
    assert [len(line.get_xdata()) for line in fer.lines] == [2]
