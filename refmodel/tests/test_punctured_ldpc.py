"""Block columns that are never sent, from a code file or from AFF3CT's QC format."""

import numpy as np
import pytest

import udec
from udec.sweeps import FixedPoint
from udec.sweeps.curve import describe

ROWS = "2 5 1 0 -1 -1\n4 -1 3 0 0 -1\n-1 1 6 -1 0 0\n"
QC = f"6 3 7\n\n{ROWS}\n1 0 1 1 1 1\n"
CODE_FILE = 'version = 1\nfamily = "qc-ldpc"\nz = 7\nmatrix_file = "h.txt"\n'


@pytest.fixture
def code_of(tmp_path):
    def read(name, text, matrix=ROWS):
        (tmp_path / "h.txt").write_text(matrix)
        (tmp_path / name).write_text(text)
        return udec.get_code(tmp_path / name)

    return read


@pytest.mark.parametrize(
    "files",
    [
        ("c.qc", QC),
        ("c.dat", QC),
        ("c.qc", QC.replace("2 5 1", "9 5 15")),
        ("c.toml", CODE_FILE, QC),
        ("c.toml", f"{CODE_FILE}punctured_columns = [1]"),
    ],
)
def test_every_form_gives_the_same_code(code_of, files):
    code = code_of(*files)
    assert (code.k, code.n, code.punctured) == (21, 42, tuple(range(7, 14)))
    assert code.full_base == tuple(tuple(map(int, row.split())) for row in ROWS.splitlines())


def test_the_channel_erases_the_column_and_the_decoder_finds_it(code_of):
    code, bits = code_of("c.qc", QC), np.random.default_rng(1).integers(0, 2, (50, 21))
    llrs = udec.awgn(code, code.encode(bits), 12, rng=1)
    assert np.flatnonzero(~llrs.any(axis=0)).tolist() == [*range(7, 14)]
    assert np.abs(llrs[:, 14:]).mean() == pytest.approx(4 * 21 / 35 * 10**1.2, rel=0.02)
    assert (udec.decode(code, llrs).bits == bits).all()

    sent = code.at_rate("3/5")
    assert (sent.encode(bits) == np.delete(code.encode(bits), np.s_[7:14], axis=1)).all()
    assert (udec.decode(sent, np.delete(llrs, np.s_[7:14], axis=1)).bits == bits).all()


def test_a_capture_without_the_column_is_told_the_rate(code_of, refusal, tmp_path):
    code_of("c.qc", QC)
    assert "or give --rate 3/5" in refusal("decode", tmp_path / "c.qc", "-", stdin="-4 " * 35)


def test_a_sweep_tells_the_puncturings_apart(code_of):
    codes = [code_of("c.qc", text) for text in (QC, f"6 3 7\n{ROWS}")]
    assert len({describe(FixedPoint(code)).digest for code in codes}) == 2


@pytest.mark.parametrize(
    ("files", "message"),
    [
        (("c.qc", QC[7:]), r"c\.qc:1: a QC file starts with its columns"),
        (("c.toml", CODE_FILE, QC[7:]), r"h\.txt:5: this looks like a puncturing pattern"),
        (("c.toml", CODE_FILE.replace("7", "8"), QC), "Z is 7 here, but the code file has z = 8"),
        (("c.qc", QC.replace("6 3", "6 5")), "says 5 rows of 6 shifts, but 4 rows of 6 follow"),
        (("c.qc", QC.replace("6 3", "6 2")), "says 2 rows"),
        (("c.qc", QC.replace("1 0 1 1 1 1", "1 2 1 1 1 1")), r"c\.qc:7: only a puncturing pattern"),
        (("c.toml", f"{CODE_FILE}punctured_columns = [6]"), r"c\.toml:5: a punctured column must"),
        (("c.toml", f"{CODE_FILE}punctured_columns = [0, 1, 2, 3]"), "fewer than k bits are sent"),
    ],
)
def test_what_could_be_another_code_is_refused(code_of, files, message):
    with pytest.raises(udec.UdecError, match=message):
        code_of(*files)
