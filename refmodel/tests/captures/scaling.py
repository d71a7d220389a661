"""Prints the CPU time and the peak memory of `udec decode` on a capture and one ten times longer.

Run it with Python, on Linux.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import savemat

from udec.decoders.simd import FEWEST_FRAMES

N, SHORT = 132, 8000  # enough frames to fill every buffer of the reader

# The first decode loads the decoder, which is left out of the time but not of the memory.
MEASURE = """
import pathlib, re, sys, time
from udec.cli import main

for file in sys.argv[1:]:
    start = time.process_time()
    assert main(["decode", "lte-turbo-40", file, "--iterations", "1"]) == 0
peak = re.search(r"VmHWM:\\s*(\\d+)", pathlib.Path("/proc/self/status").read_text())[1]
print(f"{time.process_time() - start:.2f} {int(peak) >> 10}", file=sys.stderr)
"""


def text(path, rows):
    path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows.tolist()))


WRITERS = {
    "rows.csv": text,
    "column.csv": lambda path, frames: path.write_text(
        "\n".join(map(str, frames.ravel().tolist()))
    ),
    "columns.csv": lambda path, frames: text(path, frames.T),
    "rows.npy": np.save,
    "columns.npy": lambda path, frames: np.save(path, frames.T.copy()),
    "raw.f32": lambda path, frames: frames.tofile(path),
    "columns.mat": lambda path, frames: savemat(path, {"x": frames.T}, do_compression=True),
    "rows.mat": lambda path, frames: savemat(path, {"x": frames}, do_compression=True),
}


def measured(folder, name, count):
    frames = np.random.default_rng(1).integers(-40, 40, (count, N)).astype("<f4") / 4
    files = [folder / "first.npy", folder / name]
    np.save(files[0], frames[:FEWEST_FRAMES])
    WRITERS[name](files[1], frames)
    run = subprocess.run([sys.executable, "-c", MEASURE, *files], capture_output=True, check=True)
    assert run.stdout.count(b"\n") == FEWEST_FRAMES + count
    files[1].unlink()
    return run.stderr.decode().split()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        for name in sys.argv[1:] or WRITERS:
            short, long = (measured(Path(scratch), name, count) for count in (SHORT, 10 * SHORT))
            print(f"{name:12} {short[0]} s, {long[0]} s; {short[1]} MiB, {long[1]} MiB", flush=True)
