"""docs/results.md: its commands made its files, and its curves are those of today's decoders."""

import re
import shlex
import shutil
from pathlib import Path

import numpy as np
import pytest

from udec import sweeps
from udec.sweeps import published_references, read_results, workers

FOLDER = Path(__file__).parents[3] / "docs/results"
PAGE = FOLDER.with_suffix(".md").read_text()
COMMANDS = [shlex.split(line) for line in re.findall(r"(?m)^udec .*", PAGE.replace("\\\n", ""))]
SWEEPS = {words[words.index("--results") + 1]: words for words in COMMANDS if words[1] == "ber"}


def ebn0_at_one_percent(points):
    ebn0s, fers = zip(*reversed(points), strict=True)
    assert fers[0] <= 0.01 <= fers[-1]
    return np.interp(np.log(0.01), np.log(fers), ebn0s)


@pytest.fixture
def pictures(tmp_path, monkeypatch):
    """The names of the pictures that are asked for. Rendering is slow, so it is left out."""
    names = []
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sweeps, "plot", lambda _, name, *__: names.append(name))
    return names


def test_the_commands_find_their_files_finished_and_draw_every_picture(udec, pictures, monkeypatch):
    monkeypatch.setattr(workers.Task, "run", lambda _: pytest.fail("a point is missing"))
    for name, words in SWEEPS.items():
        assert shlex.split(read_results(FOLDER / name).runs[-1].command) == words
        shutil.copy(FOLDER / name, name)
    for words in COMMANDS:
        result = udec(*words[1:])
        assert result.status == 0, result.err
    assert pictures == re.findall(r"!\[.*\]\(results/(.*)\)", PAGE)
    assert {file.name for file in FOLDER.iterdir()} == {*SWEEPS, *pictures}


@pytest.mark.parametrize(
    ("name", "index"),
    [
        ("lte-turbo.jsonl", 1),
        ("dvb-rcs.jsonl", 1),
        ("wimax-ldpc-scaled.jsonl", 0),
        ("wifi-ldpc.jsonl", 2),
        ("dvb-s2-ldpc.jsonl", 1),
        ("cc-wifi.jsonl", 1),
    ],
)
def test_floating_point_lies_on_the_outside_curve_of_its_algorithm(name, index):
    results = read_results(FOLDER / name)
    curve = results.curves[index]
    ours = [(point.ebn0, point.count.fer) for point in results.points if point.curve == curve]
    (outside,) = published_references([curve])
    theirs = ebn0_at_one_percent([point[:2] for point in outside.points])
    assert curve.backend == "float"
    assert ebn0_at_one_percent(ours) == pytest.approx(theirs, abs=0.05)


@pytest.mark.parametrize("name", ["qam.jsonl", "fading.jsonl"])
def test_on_real_links_fixed_point_is_near_floating_point(name):
    results = read_results(FOLDER / name)

    def esn0_at_ten_percent(curve):
        points = [point for point in reversed(results.points) if point.curve == curve]
        return np.interp(
            np.log(0.1), np.log([p.count.fer for p in points]), [p.esn0 for p in points]
        )

    needed = np.reshape([*map(esn0_at_ten_percent, results.curves)], (2, 2))
    assert (abs(needed[:, 0] - needed[:, 1] - 0.1) < 0.1).all(), needed


@pytest.mark.long
@pytest.mark.usefixtures("pictures")
@pytest.mark.parametrize("name", SWEEPS)
def test_the_first_point_of_each_curve_is_counted_the_same_today(udec, name):
    saved = read_results(FOLDER / name).points
    words, noise = SWEEPS[name][1:], saved[0].curve.link.get("noise", "numpy")
    axis = "esn0" if "--esn0" in words else "ebn0"
    first = getattr(saved[0], axis)
    assert udec(*words, f"--{axis}", first, "--noise", noise).status == 0
    assert read_results(name).points == [each for each in saved if getattr(each, axis) == first]
