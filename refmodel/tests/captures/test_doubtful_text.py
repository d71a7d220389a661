"""Text in which something other than LLRs could pass for them, or LLRs for something else."""

import io

import numpy as np
import pytest

from udec.captures import read_llrs
from udec.codes import get_code
from udec.errors import UdecError

NOISE = np.random.default_rng(2).normal(0, 4, (2, 132)).round(2)
TIME = np.arange(132) / 1e6


def read(rows, length, **options):
    text, warnings = "".join(f"{','.join(map(str, row))}\n" for row in rows), []
    batches = read_llrs(io.BytesIO(text.encode()), length, warn=warnings.append, **options)
    return np.concatenate([*batches]).tolist(), warnings


@pytest.mark.parametrize(
    ("table", "length", "options"),
    [
        (np.c_[TIME, NOISE.T], 132, {}),
        (np.c_[TIME, NOISE.T], 44, {}),
        (np.c_[TIME, NOISE.T], 50, {"any_length": True}),
        (np.c_[(TIME * 1e6 // 3) - 20, NOISE[0]], 132, {}),
        (np.vstack([TIME, NOISE]), 132, {}),
    ],
    ids=["columns", "several frames", "a stream", "a coarse clock", "rows"],
)
def test_a_time_beside_the_samples_is_named(table, length, options):
    with pytest.raises(UdecError, match="only rises, like a time"):
        read(table, length, **options)


def test_a_layout_says_that_what_rises_is_a_frame():
    table = np.c_[TIME, NOISE.T]
    assert read(table, 132, layout="columns", scale=1)[0] == table.T.tolist()


def test_what_is_taken_for_numbering_is_dropped_with_a_word():
    frames = NOISE[:, :8].tolist()
    found, (warning,) = read([range(8), *frames], 8)
    assert (found, warning) == (frames, "<stream>:1: taking this line for column numbers")
    found, (warning,) = read([[at, *frames[0]] for at in (1, 2, 3)], 8)
    assert found == 3 * frames[:1]
    assert warning == "<stream>:1: taking the first column for row numbers"


def test_a_first_frame_of_plus_ones_is_not_taken_for_bits():
    frames = np.vstack([np.ones(132), np.sign(NOISE)])
    assert read(frames, 132, scale=1) == (frames.tolist(), [])


@pytest.mark.parametrize("heading", ["j,pi", "step;value", "n\tp"])
def test_steps_with_no_values_are_not_the_identity(tmp_path, heading):
    lines = [heading, *(f"{step}{heading.strip('aeijlnpstuv')}" for step in range(40))]
    (tmp_path / "pi.csv").write_text("\n".join(lines))
    (tmp_path / "c.toml").write_text(
        'version = 1\nfamily = "binary-turbo"\npermutation_file = "pi.csv"'
    )
    with pytest.raises(UdecError, match=r"pi\.csv:2: an empty field"):
        get_code(tmp_path / "c.toml")
