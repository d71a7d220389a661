"""Files as people save them: each is read properly or refused, never misread."""

import numpy as np
import pytest

from udec.cli.frame_files import read_bits, read_llrs
from udec.codes import get_code

CODE = get_code("lte-turbo-40")
VALUES = [-1.5, 2.0, 0.25, -np.inf] * 33
CELLS = [str(value) for value in VALUES]
LINE = " ".join(CELLS)


@pytest.mark.parametrize(
    "data",
    [
        LINE.encode(),
        f"{LINE}\r\n".encode("utf-8-sig"),
        f"{LINE}\r\n".encode("utf-16"),
        f"# a capture\r\r  {LINE}  \r \r".encode(),
        f",,,\n{','.join(CELLS)},\n".encode(),
        " , ".join(CELLS).encode(),
        ";".join(CELLS).encode(),
        "\t".join(CELLS).encode(),
        ",".join(f'"{cell}"' for cell in CELLS).encode(),
        str(VALUES).encode(),
        ("\N{MINUS SIGN}1.5E+00 +2. .25 -Infinity " * 33).encode(),
    ],
    ids=lambda data: repr(data[:16]),
)
def test_ordinary_llr_files(tmp_path, data):
    (tmp_path / "llrs").write_bytes(data)
    assert read_llrs(str(tmp_path / "llrs"), CODE).tolist() == [VALUES]


@pytest.mark.parametrize("separator", ["", " ", ",", "\t", ".0 ", ".000e+00,"])
def test_ordinary_bit_files(tmp_path, separator):
    (tmp_path / "bits").write_text(f"\ufeff{separator.join('0111' * 10)}\r\n\r\n", "utf-8")
    assert read_bits(str(tmp_path / "bits"), CODE).tolist() == [[0, 1, 1, 1] * 10]


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("", "<stdin> holds no frames"),
        ("\n \n", "<stdin> holds no frames"),
        (f"{LINE}\n\n{LINE} 1", "<stdin>:3: lte-turbo-40 takes 132 LLRs a line, but found 133"),
        (LINE.replace("2.0", "NaN"), ":1: value 2 is 'NaN'"),
        (LINE.replace("2.0", "2_0"), "value 2 is '2_0'"),
        (LINE.replace("-1.5", "#N/A"), "value 1 is '#N/A'"),
        (",," + ",".join(CELLS), "value 1 is empty"),
        ("1,5 " * 66, "decimal commas"),  # these would split into exactly 132 numbers
        ("1,5;" * 66, "decimal commas"),
        (",".join(map(str, range(132))) + "\n" + LINE, "column numbers"),
        ("01" * 66, "a codeword, not LLRs"),
        (np.array(VALUES, np.float32).tobytes(), ":1: this is not text"),
    ],
    ids=lambda value: repr(value[:16]),
)
def test_doubtful_llr_files_are_refused(refusal, data, reason):
    assert reason in refusal("decode lte-turbo-40 -", stdin=data)


@pytest.mark.parametrize(
    ("data", "reason"),
    [
        ("0" * 41, "takes 40 bits a line, but found 41"),
        ("0" * 39 + "2", "but found '2'"),
        ("1.01 " * 40, "but found '.'"),
    ],
)
def test_doubtful_bit_files_are_refused(refusal, data, reason):
    assert reason in refusal("encode lte-turbo-40 -", stdin=data)


def test_unreadable_files_are_refused(refusal, tmp_path):
    assert "absent.txt: No such file" in refusal("decode lte-turbo-40", tmp_path / "absent.txt")
    assert "Is a directory" in refusal("encode lte-turbo-40", tmp_path)


def test_bits_in_place_of_llrs_get_one_warning(udec):
    status, _, err = udec("decode lte-turbo-40 -", stdin=f"{LINE}\n" + ("0 1 " * 66 + "\n") * 2)
    assert (status, err.count("\n")) == (0, 1)
    assert "<stdin>:2: these values look like bits" in err
