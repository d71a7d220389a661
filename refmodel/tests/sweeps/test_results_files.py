"""Results files: what they record, how a sweep goes on from one, and what it refuses."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from udec.sweeps import read_results, runner, workers
from udec.sweeps.revision import revision

ROOT = Path(__file__).parents[3]
VERSION_1 = Path(__file__).with_name("version-1.jsonl")
SWEEP = "ber lte-turbo-40 --ebn0 1,2,4 --errors 60 --max-frames 1500"  # the fixture small_sweep
SHORT = "ber lte-turbo-40 --ebn0 0,1 --errors 20 --max-frames 200"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "my results.jsonl"


@pytest.fixture
def decoded(monkeypatch):
    """The Eb/N0 and first frame of each task that runs in this process."""
    starts, run = [], workers.Task.run
    monkeypatch.setattr(
        workers.Task, "run", lambda self: starts.append((self.ebn0, self.numbers[0])) or run(self)
    )
    return starts


def test_the_file_has_the_command_seed_revision_and_counts(udec, path):
    out = udec(f"{SHORT} --seed 5 --json --results", path).out
    saved = read_results(path)
    (run,) = saved.runs
    assert run.command == f"udec {SHORT} --seed 5 --json --results '{path}'"
    assert (saved.seed, run.revision) == (5, revision())
    for point, printed in zip(saved.points, map(json.loads, out.splitlines()), strict=True):
        assert (point.ebn0, point.count.ber, point.done) == (printed["ebn0"], printed["ber"], True)


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a checkout")
def test_the_revision_of_a_checkout_is_its_commit():
    head = subprocess.check_output(["git", "rev-parse", "HEAD"], cwd=ROOT, text=True)
    assert revision()[:12] == head[:12]


# Saves after every task, and then stands still in the middle of the second point.
STALLING = """
import sys, time
from udec.cli import ber, main
from udec.sweeps import runner

def stall(bar, point, *_):
    if point.ebn0 == 2 and point.count.frames:
        print("stalled", flush=True)
        time.sleep(600)

runner.SECONDS_BETWEEN_SAVES, ber._show = 0, stall
main(sys.argv[1:])
"""


@pytest.mark.long
def test_a_killed_sweep_resumes_with_the_same_counts(udec, refusal, path, alone, decoded):
    command = [sys.executable, "-c", STALLING, *SWEEP.split(), "--workers=2", "--results", path]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as process:
        try:
            assert b"stalled\n" in iter(process.stdout.readline, b"")
            children = psutil.Process(process.pid).children()
            assert "another sweep is writing" in refusal(f"{SWEEP} --results", path)
        finally:
            process.kill()
        # The workers share this pipe, so its end shows that none has outlived the sweep.
        process.communicate(timeout=120)
    assert len(children) >= 2
    assert [point.done for point in read_results(path).points] == [True, False]

    assert udec(f"{SWEEP} --workers 1 --results", path).status == 0
    assert read_results(path).points == alone
    assert decoded[0] == (2, 128)


def test_ctrl_c_saves_the_point_in_hand(small_sweep, alone, path):
    def interrupt(point):
        if point.ebn0 == 2 and point.count.frames == 256:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        list(small_sweep(results=path, workers=1, progress=interrupt))
    assert read_results(path).points[-1].count.frames == 256
    assert list(small_sweep(results=path, workers=1)) == alone


def test_a_file_cut_in_any_line_resumes(udec, path, monkeypatch):
    monkeypatch.setattr(runner, "SECONDS_BETWEEN_SAVES", 0)
    line = "ber cc-gsm-8 --ebn0 0,3 --errors 9 --max-frames 200 --workers 1 --results"
    expected, whole, points = udec(line, path), path.read_bytes(), read_results(path).points
    ends = [at + 1 for at, byte in enumerate(whole) if byte == ord("\n")]
    assert len(ends) == 5
    for length in (0, 1, *(end - short for end in ends for short in (0, 1, 2, 60))):
        path.write_bytes(whole[:length])
        assert udec(line, path) == expected, length
        assert read_results(path).points == points


def test_a_finished_sweep_prints_again_and_decodes_nothing(udec, path, decoded):
    first, before = udec(f"{SHORT} --results", path), path.read_bytes()
    decoded.clear()
    assert udec(f"{SHORT} --iterations 6 --results", path) == first
    assert (decoded, path.read_bytes()) == ([], before)


def test_more_points_and_higher_limits_go_on_from_the_file(udec, path, alone, decoded):
    udec(f"{SHORT} --ebn0 1,2 --results", path)
    before = read_results(path).points
    decoded.clear()
    udec(f"{SWEEP} --workers 1 --results", path)
    assert read_results(path).points == alone
    assert decoded[0] == (1, before[0].count.frames)


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        (f"{SHORT} --seed 2", "seed 1, not 2"),
        (f"{SHORT} --iterations 4", "iterations 6, not 4"),
        (f"{SHORT} --stop crc24a", "stop none, not crc24a"),
        (f"{SHORT} --build examples/builds/narrow.toml --input-shift 0", "channel_bits 6, not 4"),
        (f"{SHORT} --noise numpy", "noise splitmix, not numpy"),
        (f"{SHORT} --modulation qpsk", "modulation bpsk, not qpsk"),
        (f"{SHORT} --length 132", "length None, not 132"),
        (f"{SHORT} --backend float", "backend model, not float"),
        (f"{SHORT} --backend model,float", "1 curve(s), not 2"),
        (f"{SHORT} --errors 19", "errors 20, which is more than 19"),
        (f"{SHORT} --max-frames 199", "max_frames 200, which is more than 199"),
        (SHORT.replace("lte", "umts"), "code lte-turbo-40, not umts-turbo-40"),
    ],
)
def test_other_settings_leave_the_file_alone(udec, refusal, path, monkeypatch, other, reason):
    monkeypatch.chdir(ROOT)
    udec(f"{SHORT} --results", path)
    before = path.read_bytes() + b'{"curve": 0, "eb'
    path.write_bytes(before)
    assert reason in refusal(f"{other} --results", path)
    assert path.read_bytes() == before


@pytest.mark.parametrize(
    ("code", "numbers", "old", "new"),
    [
        ("my-turbo.toml", "my-permutation.txt", "140  12", " 12 140"),
        ("my-code.toml", "my-code.txt", "28  23", "27  23"),
    ],
)
def test_an_edited_code_file_is_another_code(udec, refusal, path, code, numbers, old, new):
    folder = shutil.copytree(ROOT / "examples/codes", path.parent / "codes")
    words = ("ber --ebn0 1 --max-frames 2 --results", path, folder / code)
    assert udec(*words).status == udec(*words).status == 0
    (folder / numbers).write_text((folder / numbers).read_text().replace(old, new))
    assert "another definition of the code" in refusal(*words)


@pytest.mark.parametrize(
    "content", [b"my notes", b"1,2\n3,4\n", b'{"ebn0": 1}\n', b"\x89PNG\r\n\0"]
)
def test_a_file_of_something_else_is_not_overwritten(refusal, path, content):
    path.write_bytes(content)
    assert "is not a results file" in refusal(f"{SHORT} --results", path)
    assert path.read_bytes() == content


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ('"version": 2', '"version": 3', "unknown version 3; this release reads 1 and 2"),
        ('"efficiency": ', '"efficiency": -', ":1: this line is damaged: efficiency cannot be"),
        ('"noise"', '"harq"', ":1: this line is damaged: harq cannot be 'splitmix'"),
        ('"retransmissions": 0', '"retransmissions": 1', ":3: this line is damaged: its counts"),
        ('"k": 40', '"k": "forty"', ":1: this line is damaged: k cannot be 'forty'"),
        ('{"run"', '"run"', ":2: this line is damaged: it is not a JSON object"),
        ('"bit_errors"', '"bit errors"', ":3: this line is damaged: it has no bit_errors"),
        ('"curve": 0', '"curve": 7', ":3: this line is damaged: it belongs to no curve"),
        ('"frames": ', '"frames": 1', ":3: this line is damaged: its counts contradict"),
    ],
)
def test_a_damaged_file_is_refused_with_its_line(udec, refusal, path, old, new, reason):
    udec(f"{SHORT} --results", path)
    damaged = path.read_text().replace(old, new, 1)
    path.write_text(damaged)
    assert reason in refusal(f"{SHORT} --results", path)
    assert path.read_text() == damaged


def test_a_place_that_cannot_be_written(refusal, path, decoded):
    assert "No such file" in refusal(f"{SHORT} --results", path / "deeper.jsonl")
    assert "not an ordinary file" in refusal(f"{SHORT} --results", path.parent)
    assert not decoded


def test_a_file_that_a_windows_editor_saved_resumes(udec, path):
    udec(f"{SHORT} --ebn0 0 --results", path)
    path.write_bytes(b"\xef\xbb\xbf" + path.read_bytes().replace(b"\n", b"\r\n\r\n"))
    assert udec(f"{SHORT} --results", path) == udec(SHORT)
    assert [point.ebn0 for point in read_results(path).points] == [0, 1]


def test_a_version_1_file_still_resumes(udec, path, decoded):
    """The fixture was interrupted in its last point, and its model's digest is of no release."""
    line = "ber lte-turbo-40 nr-ldpc-bg2-4 cc-gsm-40 --backend model,float --ebn0 3 --errors 20"
    shutil.copy(VERSION_1, path)
    assert [point.done for point in read_results(path).points] == [True] * 5 + [False]
    resumed = udec(f"{line} --workers 1 --results", path)
    assert decoded[0] == (3, 128)
    assert "whose decoders or codes may differ" in resumed.err
    assert "has nr-ldpc-bg2-4 with earlier defaults" in resumed.err
    assert "has the noise numpy, and goes on with that" in resumed.err
    assert udec(f"{line} --results", path).out == resumed.out
    line += " --noise numpy"
    first = "--build large --scale 16 --rounding -16 --input-shift 1 --input-limit 0"
    each = [
        line.replace("lte-turbo-40 nr-ldpc-bg2-4 cc-gsm-40", code)
        for code in ("lte-turbo-40", f"nr-ldpc-bg2-4 {first}", "cc-gsm-40")
    ]
    fresh = [row.split()[:5] for one in each for row in udec(one).out.splitlines()]
    assert [row.split()[:5] for row in resumed.out.splitlines()] == fresh


@pytest.mark.parametrize("end", [b"\r\n", b"\r"])
def test_a_file_with_other_line_ends_is_read_alike(tmp_path, end):
    (tmp_path / "a.jsonl").write_bytes(VERSION_1.read_bytes().replace(b"\n", end))
    assert read_results(tmp_path / "a.jsonl") == read_results(VERSION_1)
