"""A user's code file: read properly, or refused with the file and the line."""

import json
from pathlib import Path

import numpy as np
import pytest
from scipy.io import savemat

from udec.codes import LdpcCode, get_code

HEAD = 'version = 1\nfamily = "qc-ldpc"\nz = 12\n'
BASE = [[3, 11, 0, -1], [1, -1, 2, 0]]
CODE = LdpcCode.from_base("mine", 12, BASE)


@pytest.fixture
def code_file(tmp_path):
    def write(text, matrix=None):
        if matrix is not None:
            data = matrix.encode() if isinstance(matrix, str) else matrix
            (tmp_path / "h.txt").write_bytes(data)
        (tmp_path / "mine.toml").write_text(text)
        return tmp_path / "mine.toml"

    return write


@pytest.mark.parametrize(
    "matrix",
    [
        "3 11 0 -1\n1 -1 2 0",
        "# mine\r\n\r\n3,11,0,-1,\r\n,,,,\r\n1,-1,2,0,\r\n".encode("utf-8-sig"),
        "3\t11\t0\t\N{MINUS SIGN}1\r\n1\t\N{EN DASH}\t2\t0\r\n".encode("utf-16"),
        '"3";"11";"0";"-1"\n+1;-;2.0;0',
        "[3, 11, 0, -1],\n[1, -1, 2, 0],",
        "3.000e+00 1.100e+01 0.000e+00 -1.000e+00\n1 -1 2E+00 0",
        "Rate 1/2, 2024-03-12\n\na b c d\n3 11 0 -1\n1 -1 2 0",
        "% mine\n[3 11 0 -1; # first\n 1 -1 2 0];",
        ",0,1,2,3\n0,3,11,0,-1\n1,1,-1,2,0",
        "layer,0,1,2,3\n0,3,11,0,-1\n1,1,-1,2,0",
        "Row;A;B;C;D\n1;3,0;11,0;0,0;-1,0\n2;1,0;-1,0;2,0;0,0",
        "Matrice étendue\n;3;11;0;-1\n;1;-1;2;0".encode("cp1252"),
    ],
    ids=lambda matrix: repr(matrix[:12]),
)
def test_ordinary_matrix_files(code_file, matrix):
    assert get_code(code_file(HEAD + 'matrix_file = "h.txt"', matrix)) == CODE


def test_a_first_column_that_counts_up_is_kept(code_file):
    path = code_file(HEAD + 'matrix_file = "h.txt"', "c0,c1,c2\n0,0,-1\n1,-1,0")
    assert get_code(path).full_base == ((0, 0, -1), (1, -1, 0))


def test_a_matrix_from_numpy_or_matlab(code_file, refusal, tmp_path):
    np.save(tmp_path / "h.npy", BASE)
    savemat(tmp_path / "h.mat", {"z": 12.0, "H": np.array(BASE, float)})
    for name in ("h.npy", "h.mat"):
        assert get_code(code_file(f'{HEAD}matrix_file = "{name}"')) == CODE
    savemat(tmp_path / "h.mat", {"G": BASE, "H": BASE})
    assert "h.mat: there are several variables" in refusal("encode", tmp_path / "mine.toml", "-")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_code_file_from_windows(tmp_path, encoding):
    text = f"# à moi\n{HEAD}matrix = {BASE}".replace("\n", "\r\n")
    (tmp_path / "mine.toml").write_bytes(text.encode(encoding))
    assert get_code(tmp_path / "mine.toml") == CODE


def test_several_diagonals_in_a_block(code_file):
    expected = LdpcCode.from_base("mine", 12, [[[3, 7], 11, 0, -1], [1, [0, 2, 5], 2, 0]])
    assert expected.edges[:3].tolist() == [[0, 0, 3], [0, 0, 7], [0, 1, 11]]
    inline = HEAD + "matrix = [[[7, 3], [11], 0, -1], [1, [0, 2, 5], 2, 0]]"
    assert get_code(code_file(inline)) == expected
    for matrix in ("7+3 11 0 -\n1 0+2+5 2 0", "3+7,11,0,-1\n1,0+2+5,2,0"):
        assert get_code(code_file(HEAD + 'matrix_file = "h.txt"', matrix)) == expected


def test_an_inline_matrix_with_its_information_last(code_file):
    path = code_file(f"{HEAD}matrix = {BASE}\ninformation_columns = [2, 3]")
    assert get_code(str(path)) == LdpcCode.from_base("mine", 12, BASE, [2, 3])


@pytest.mark.parametrize(
    ("matrix", "reason"),
    [
        ("", "h.txt: the matrix has no rows"),
        ("3 11 0 -1\n\n1 -1 2", "h.txt:3: this row has 3 entries, but the first has 4"),
        ("3 12 0 -1", "h.txt:1: entry 2 is '12', but with z = 12"),
        ("3 -2 0 -1", "entry 2 is '-2'"),
        ("3 1.5 0 -1", "entry 2 is '1.5'"),
        ("3,,0,-1", "entry 2 is empty"),
        ("3 1+ 0 -1", "entry 2 is '1+'"),
        ("3 1+12 0 -1", "h.txt:1: entry 2: with z = 12, a shift must be"),
        ("3 4+4 0 -1", "h.txt:1: entry 2: a block repeats a shift"),
        ("x 11 0 -1\n1 -1 2 0", "h.txt:1: entry 1 is 'x'"),
        ("x x 0 -1\n1 -1 2 0", "h.txt:1: this is a title or a spoilt row"),
        ("a b c d", "h.txt:1: there are no rows of numbers"),
        ("layer,c0,c1,c2\n0,3,11,0\n1,1,2,0", "h.txt:2: the first column looks like row numbers"),
        pytest.param("0 " * 513, "h.txt:1: a base matrix has at most 512", id="wide"),
        pytest.param("0 0\n" * 513, "h.txt:513: a base matrix has at most 512", id="tall"),
        ("0,1,2,3\n3,11,0,-1", "h.txt:1: these look like column numbers"),
        ("3 11 0 -1\n-1 -1 -1 0", "h.txt:2: a row needs at least 2"),
        ("3 1\n11 2\n0 2", "transposed"),
        (b"\x00\x01", "h.txt:1: this is not text"),
    ],
)
def test_bad_matrix_files_are_refused(refusal, code_file, matrix, reason):
    assert reason in refusal("encode", code_file(HEAD + 'matrix_file = "h.txt"', matrix), "-")


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("", "mine.toml: a code file starts with the line: version = 1"),
        ("3 11 0 -1", "a code file starts with"),
        ("version = 2", "mine.toml:1: unknown version 2"),
        ('version = 1\nfamily = "turbo"', 'mine.toml:2: a code file needs the line: family = "qc'),
        (HEAD.replace("z = 12", ""), "the size of its circulants"),
        (HEAD.replace("z", "Z"), "mine.toml:3: unknown key 'Z' (did you mean z?)"),
        (HEAD.replace("12", '"12"'), "mine.toml:3: z must be a whole number"),
        (HEAD, "either matrix or matrix_file"),
        (HEAD + 'matrix = [[0, 0]]\nmatrix_file = "h.txt"', "mine.toml:5: give either"),
        (HEAD + 'matrix_file = "absent.txt"', "mine.toml:4: there is no matrix file"),
        (HEAD + 'matrix_file = "codes\\new.txt"', "written with /"),
        (HEAD + 'matrix_file = "codes\\h.txt"', "write a path with /"),
        (HEAD + "matrix_file = “h.txt”", "write '“' as the plain ASCII quote"),
        pytest.param(HEAD + f'matrix_file = "{"h" * 300}"', "no matrix file", id="long name"),
        pytest.param(HEAD + "matrix = " + "[" * 5000, "nested too deeply", id="deep"),
        pytest.param(HEAD + "matrix = " + "9" * 5000, "number too long", id="long number"),
        pytest.param(HEAD + "#" * (4 << 20), "over the limit of 4 MiB", id="huge"),
        (HEAD + 'matrix = "h.txt"', "a path goes in matrix_file"),
        (HEAD + "matrix = [\n[0, 1, 2],\n[0, 1", "not valid TOML"),
        (HEAD + "matrix = [\n[0, 1, 2],  # [a]\n\n[0, 1, 12]]", "mine.toml:7: entry 3 is '12'"),
        (HEAD + "matrix = [\n[[0, 5], 1],\n[0, [1, -1]]]", "mine.toml:6: entry 2 is '1+-1'"),
        (HEAD + "matrix = [[0, [], 1]]", "mine.toml:4: entry 2 is empty"),
        (HEAD + "matrix = [[0, true]]", "mine.toml:4: entry 2 is 'True'"),
        (HEAD + "matrix = [[0, 1]]\ninformation_columns = 1", "mine.toml:5: information_columns"),
        (HEAD + "matrix = [[0, 1]]\ninformation_columns = [2]", "mine.toml:5: an information col"),
        (HEAD + "matrix = [[0, 1, -1]]", "mine.toml: this code cannot be encoded"),
    ],
)
def test_bad_code_files_are_refused(refusal, code_file, text, reason):
    assert reason in refusal("encode", code_file(text), "-")


def test_a_missing_code_file_is_named(refusal, tmp_path):
    assert "absent.toml: No such file" in refusal("encode", tmp_path / "absent.toml", "-")


def test_a_code_that_no_build_holds_is_refused_with_the_highest_limit(refusal, code_file):
    path = code_file(HEAD.replace("12", "4000") + f"matrix = {BASE}")
    assert "max_lifting of 384" in refusal("ber --ebn0 1", path)


def test_the_example_code_corrects_errors(udec):
    example = Path(__file__).parents[2] / "examples" / "codes" / "my-code.toml"
    out = udec("ber --ebn0 0,5 --max-frames 200 --json", example).out
    assert [json.loads(line)["frame_errors"] for line in out.splitlines()] == [100, 0]
