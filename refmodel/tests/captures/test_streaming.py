"""A long capture needs no more memory than a short one, and its results flow as it is read."""

import io
import os
import sys
import tracemalloc
from types import SimpleNamespace

import numpy as np
import pytest
from scipy.io import savemat

from udec.captures import framing, read_llrs, source
from udec.cli import main
from udec.support.text import CHUNK_BYTES

N = 132


def capture(frames):
    return np.random.default_rng(frames).integers(2, 9, (frames, N)) * 1.0


def column(file, frames, first=""):
    file.write((first + "".join(map("{:.0f}\n".format, frames.flat))).encode())


WRITERS = {
    "rows": lambda file, frames: np.savetxt(file, frames, "%d"),
    "column": column,
    "pandas column": lambda file, frames: column(file, frames, "0\n"),
    "npy": np.save,
    "npy columns": lambda file, frames: np.save(file, frames.T.copy()),
    "npz": np.savez,
    "mat": lambda file, frames: savemat(file, {"x": frames.T}, do_compression=True),
    "raw.f32": lambda file, frames: frames.astype("<f4").tofile(file),
}


@pytest.mark.parametrize("name", [name for name in WRITERS if name != "mat"])  # it is read whole
def test_ten_times_the_frames_take_the_same_memory(tmp_path, monkeypatch, name):
    """The buffers are shrunk, so that a short capture already fills them."""
    for module in [each for key, each in sys.modules.items() if key.startswith("udec.captures")]:
        for constant, size in (
            ("CHUNK_BYTES", 512),
            ("VALUES_IN_MEMORY", 512),
            ("_CELLS_IN_A_RUN", 64),
        ):
            if hasattr(module, constant):
                monkeypatch.setattr(module, constant, size)

    def peak(count):
        frames, done = capture(count), 0
        with (tmp_path / name).open("wb") as file:
            WRITERS[name](file, frames)
        tracemalloc.start()
        try:
            for batch in read_llrs(tmp_path / name, N, batch_size=4, warn=str):
                assert np.array_equal(batch, frames[done : done + 4])
                done += len(batch)
            assert done == count
            return tracemalloc.get_traced_memory()[1]
        finally:
            tracemalloc.stop()

    # To keep even one byte for each further value would show.
    assert -peak(16) + peak(160) < 144 * N


@pytest.mark.parametrize("name", ["rows", "column", "npy", "mat"])
def test_the_first_batch_comes_after_a_few_chunks(name):
    WRITERS[name](file := io.BytesIO(), capture(1500))
    file.seek(0)
    batches = read_llrs(file, N)
    assert len(next(batches)) == 128
    assert file.tell() <= (1 if name == "rows" else 3) * CHUNK_BYTES + 136


def test_a_batch_of_long_frames_is_smaller():
    length = framing.VALUES_IN_MEMORY // 2
    raw = io.BytesIO(bytes([7]) * 5 * length)
    assert [len(batch) for batch in read_llrs(raw, length, form="int8", scale=1)] == [2, 2, 1]


@pytest.mark.parametrize(
    ("line", "frame"),
    [
        ("encode lte-turbo-40 -", b"01" * 20 + b"\n"),
        ("decode lte-turbo-40 -", b"4.0 " * N + b"\n"),
        ("decode lte-turbo-40 -", b"4.0\n" * N),
        ("decode lte-turbo-40 - --format float32", np.full(N, 4, "<f4").tobytes()),
    ],
    ids=["bits", "rows", "column", "raw"],
)
def test_a_live_pipe_gets_each_result_before_it_sends_more(monkeypatch, line, frame):
    """Half of the next frame is always under way. A read that would wait for ever ends the file."""
    reader, writer = os.pipe()
    os.set_blocking(reader, False)
    halves = [frame[: len(frame) // 2], frame[len(frame) // 2 :]]
    unsent, flushed = [halves[1], halves[1] + halves[0]], []

    class Output(io.StringIO):
        def flush(self):
            flushed.append(self.getvalue().count("\n"))
            if unsent:
                os.write(writer, unsent.pop())

    os.write(writer, frame + halves[0])
    monkeypatch.setattr(source, "_PAUSE_SECONDS", 0)
    with os.fdopen(reader, "rb") as stdin, os.fdopen(writer, "wb"):
        monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=stdin))
        monkeypatch.setattr(sys, "stdout", Output())
        assert main(line.split()) == 0
    assert flushed[:3] == [1, 2, 3]


def test_a_late_fault_leaves_the_earlier_batches_printed(udec):
    status, out, err = udec("decode lte-turbo-40 -", stdin=("4 " * N + "\n") * 130 + "NaN")
    assert (status, out.count("\n")) == (2, 128)
    assert err.startswith("udec: <stdin>:131: value 1 is 'NaN'")
